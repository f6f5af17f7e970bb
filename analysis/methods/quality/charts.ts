import { sum } from 'd3-array';
import type { Chart, GridChart, HeatChart, PlotChart } from '../../charts/chart.ts';
import { RATE_AXIS } from '../../charts/histogram.ts';
import { titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import type { Unit } from '../../data/session.ts';
import { observedSegments } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { timesIn } from '../../data/times.ts';
import { duration, rounded } from '../../wording.ts';
import type { Results, Settings } from './declaration.ts';
import { wholeSessions } from './run.ts';

const BINS = 60;

function verdictGrid(rows: Results['units'], group: string | null): GridChart {
  const cell = (passes: boolean | null, text: string): GridChart['cells'][0][0] => ({
    text,
    state: passes === null ? 'none' : passes ? 'pass' : 'fail',
  });
  const share = (value: number): string => (Number.isNaN(value) ? '–' : `${rounded(100 * value, 2)}%`);
  return {
    kind: 'grid',
    id: 'verdicts',
    scope: 'group',
    title: titleIn('Unit quality', group),
    caption: 'An unshaded cell could not be decided from these spikes.',
    units: rows.unit.map(String),
    columns: ['Contamination', 'Presence', 'First to last third (spikes/s)'],
    cells: rows.unit.map((_, row) => [
      cell(
        rows.isolated[row],
        rows.isolated[row] === null && rows.contamination[row] >= 0
          ? `${share(rows.contaminationLow[row])} to ${share(rows.contaminationHigh[row])}`
          : share(rows.contamination[row]),
      ),
      cell(rows.present[row], share(rows.presence[row])),
      cell(rows.stable[row], `${rounded(rows.firstRate[row], 2)} to ${rounded(rows.lastRate[row], 2)}`),
    ]),
    states: ['Passes', 'Fails'],
  };
}

/** Spikes a second of observed time in equal bins of the clock; NaN where under a tenth of a bin was observed. */
function ratesOver(slice: Slice, unit: Unit, start: number, width: number): number[] {
  const [counts, seconds] = [new Float64Array(BINS), new Float64Array(BINS)];
  for (const segment of observedSegments(slice, [unit])) {
    for (
      let bin = Math.floor((segment.start - start) / width);
      bin < BINS && start + bin * width < segment.stop;
      bin++
    ) {
      const [from, to] = [
        Math.max(segment.start, start + bin * width),
        Math.min(segment.stop, start + (bin + 1) * width),
      ];
      counts[bin] += timesIn(unit.spikes, from, to).length;
      seconds[bin] += to - from;
    }
  }
  return Array.from(counts, (count, bin) => (seconds[bin] > width / 10 ? count / seconds[bin] : NaN));
}

function rateCharts(slice: Slice, name: string): (PlotChart | HeatChart)[] {
  const segments = observedSegments(slice, []);
  const [start, stop] = [segments[0].start, segments[segments.length - 1].stop];
  const width = (stop - start) / BINS;
  const label = slice.clock === 'trials' ? 'Time, with trials laid side by side (s)' : 'Time (s)';
  const x = { label, domain: [start, stop] as [number, number] };
  const caption = `Bins of ${duration(width)}, counting only observed time.`;
  const rates = slice.units.map((unit) => ratesOver(slice, unit, start, width));
  const own = rates[slice.units.findIndex((unit) => unit.name === name)] ?? [];
  const edges = own.flatMap((_, bin) => [start + bin * width, start + (bin + 1) * width]);
  return [
    {
      kind: 'plot',
      id: 'rate',
      scope: 'unit-and-group',
      title: titleIn(`${unitTitle(name)}: rate over the session`, slice.group),
      caption,
      x,
      y: RATE_AXIS,
      layers: [{ mark: 'line', tone: 'ink', x: edges, y: own.flatMap((rate) => [rate, rate]) }],
    },
    {
      kind: 'heat',
      id: 'rates',
      scope: 'group',
      title: titleIn('All units over the session', slice.group),
      caption,
      x,
      y: { label: 'Unit', units: slice.units.map((unit) => unit.name) },
      columns: BINS,
      values: rates.flatMap((row) => {
        const mean = sum(row) / row.filter(Number.isFinite).length;
        return row.map((rate) => (Number.isNaN(rate) ? null : Number((rate / mean || 0).toPrecision(3))));
      }),
      valueLabel: 'Rate over own mean',
      most: 3,
    },
  ];
}

export function qualityCharts({ tables, slices, focus }: ChartInput<Settings, Results>): Chart[] {
  const sessions = wholeSessions(slices);
  const slice = sessions.find(({ group }) => group === focus.group) ?? sessions[0];
  return [
    verdictGrid(where(tables.units, { group: slice.group }), slice.group),
    ...rateCharts(slice, focus.unit),
  ];
}
