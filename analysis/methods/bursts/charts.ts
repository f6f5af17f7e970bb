import type { Chart } from '../../charts/chart.ts';
import { titleIn } from '../../charts/network.ts';
import { trialRaster, unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { cutIntoPieces, observedSegments, segmentSeconds, spikeCount } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import type { Unit } from '../../data/session.ts';
import { EDGE_TOLERANCE, timesIn } from '../../data/times.ts';
import { unitPoints } from '../../firing/unit-points.ts';
import { focusedSlice } from '../../pairs/focus.ts';
import { duration } from '../../wording.ts';
import type { Results, Settings } from './declaration.ts';

const ROWS = 12;
const SPIKES_A_ROW = 100;

/** The start of a recording without trials, folded into rows short enough to show single spikes. */
function folded(slice: Slice, unit: Unit): Slice {
  const observed = observedSegments(slice, [unit]);
  const seconds = segmentSeconds(observed);
  const longest = observed.reduce((most, { start, stop }) => Math.max(most, stop - start), 0);
  const wanted = Math.min(seconds / ROWS, (SPIKES_A_ROW * seconds) / spikeCount(unit.spikes, observed));
  const length = Math.min(longest, Number(wanted.toPrecision(1)));
  const segments = cutIntoPieces(observed, length).slice(0, ROWS);
  return { ...slice, segments, window: [0, length], alignedTo: 'start of row' };
}

function burstRaster(slice: Slice, unit: Unit, bursts: Results['bursts']): Chart {
  const zeros = new Map(slice.segments.map(({ trial, zero }) => [trial === null ? NaN : trial + 1, zero]));
  const times = Array.from(bursts.start).flatMap((start, row) => {
    const zero = zeros.get(bursts.trial[row]) ?? 0;
    return [...timesIn(unit.spikes, zero + start, zero + bursts.stop[row] + 2 * EDGE_TOLERANCE)];
  });
  const shown = slice.window ? slice : folded(slice, unit);
  const blocks = [
    { ...shown, group: 'All spikes' },
    { ...shown, group: 'In bursts', units: [{ ...unit, spikes: Float64Array.from(times).sort() }] },
  ];
  return {
    ...trialRaster(blocks, unit.name),
    id: 'bursts',
    scope: 'unit-and-group',
    title: titleIn(`${unitTitle(unit.name)}: bursts`, slice.group),
    ...(!slice.window && {
      rowLabel: 'Row',
      caption: `The first ${duration(segmentSeconds(shown.segments))} of the selected time, row after row.`,
    }),
  };
}

export function burstCharts({ tables, slices, focus }: ChartInput<Settings, Results>): Chart[] {
  const slice = focusedSlice(slices, focus);
  const units = where(tables.units, { group: slice.group });
  const unit = slice.units.find(({ name }) => name === focus.unit && units.unit.includes(name));
  const inPercent = (shares: Float64Array): Float64Array => shares.map((share) => 100 * share);
  return [
    ...(unit
      ? [burstRaster(slice, unit, where(tables.bursts, { unit: unit.name, group: slice.group }))]
      : []),
    {
      kind: 'plot',
      id: 'shares',
      scope: 'group',
      title: titleIn('Bursting of all units', slice.group),
      caption: 'Each unit, and a simulated Poisson train of its rate.',
      x: { label: 'Rate (spikes/s)', fromZero: true },
      y: { label: 'Spikes in bursts (%)', fromZero: true },
      layers: [
        unitPoints(units.rate, inPercent(units.byChance), 'muted', 'Poisson'),
        unitPoints(units.rate, inPercent(units.inBursts), 0, 'Units'),
      ],
    },
  ];
}
