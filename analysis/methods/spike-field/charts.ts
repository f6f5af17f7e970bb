import { least } from 'd3-array';
import type { Axis, Chart, HeatChart, Layer, PlotChart } from '../../charts/chart.ts';
import { titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import type { Slice } from '../../data/slice.ts';
import { focusedSlice } from '../../pairs/focus.ts';
import { FREQUENCY_AXIS, frequencySpan } from '../../spectral/plan.ts';
import { probability } from '../../wording.ts';
import type { Results, Settings } from './declaration.ts';

/** For each unit, the row of its pair with most evidence. */
function clearestPairs({ unit, p }: Results['pairs']): Map<string | null, number> {
  const rows = Map.groupBy(unit.keys(), (row) => unit[row]);
  return new Map([...rows].map(([name, own]) => [name, least(own, (row) => p[row]) ?? own[0]]));
}

function pairCharts(
  tables: Results,
  { group, signal }: Slice,
  unit: string,
  channel: string | null,
  q: number,
): PlotChart[] {
  const own = where(tables.coherence, { unit, channel, group });
  const average = where(tables.averages, { unit, channel, group });
  const x = [...own.frequency];
  const measure = signal?.channels.find(({ name }) => name === channel)?.unit;
  const plot = (
    id: string,
    what: string,
    caption: string,
    axes: { x: Axis; y: Axis },
    layers: Layer[],
  ): PlotChart => ({
    kind: 'plot',
    id,
    scope: 'unit-and-group',
    title: titleIn(`${unitTitle(unit)} and channel ${channel}: ${what}`, group),
    caption,
    ...axes,
    layers,
  });
  const shifted: Layer[] = own.shifted.some(Number.isFinite)
    ? [{ mark: 'line', tone: 1, label: 'field of the trial before', x, y: [...own.shifted] }]
    : [];
  const drawn = [
    plot(
      'coherence',
      'coherence',
      `Of this unit’s channels, the one with most evidence: ${probability(q, 'q')}.`,
      { x: FREQUENCY_AXIS, y: { label: 'Squared coherence', fromZero: true } },
      [
        ...shifted,
        { mark: 'line', tone: 'ink', label: 'coherence', x, y: [...own.coherence] },
        { mark: 'rule', tone: 'muted', label: 'pointwise 95% level', axis: 'y', at: own.level[0] },
      ],
    ),
    average.lag.length > 0 &&
      plot(
        'average',
        'triggered average',
        `Mean of ${average.spikes[0]} spikes. A strong rhythm shows here even without locking, so judge by the coherence.`,
        { x: { label: 'Time from spike (ms)' }, y: { label: measure ? `Signal (${measure})` : 'Signal' } },
        [
          { mark: 'rule', tone: 'muted', axis: 'x', at: 0 },
          {
            mark: 'line',
            tone: 'ink',
            x: Array.from(average.lag, (lag) => 1000 * lag),
            y: [...average.mean],
          },
        ],
      ),
    own.ppc.some(Number.isFinite) &&
      plot(
        'consistency',
        'phase consistency',
        'Unlike coherence, it does not grow with the firing rate.',
        { x: FREQUENCY_AXIS, y: { label: 'Pairwise phase consistency', fromZero: true } },
        [
          { mark: 'rule', tone: 'muted', axis: 'y', at: 0 },
          { mark: 'line', tone: 'ink', x, y: [...own.ppc] },
        ],
      ),
  ];
  return drawn.filter((chart) => chart !== false);
}

function overview(
  all: Results['coherence'],
  channels: Map<string | null, string | null>,
  group: string | null,
): HeatChart[] {
  if (channels.size < 2) return [];
  const rows = [...all.unit.keys()].filter(
    (row) => all.group[row] === group && channels.get(all.unit[row]) === all.channel[row],
  );
  const byUnit = Map.groupBy(rows, (row) => all.unit[row]);
  const ordered = [...channels.keys()].map((unit) => byUnit.get(unit) ?? []);
  const values = ordered
    .flat()
    .map((row) => Number(Math.max(0, all.coherence[row] - all.bias[row]).toPrecision(3)));
  return [
    {
      kind: 'heat',
      id: 'all-units',
      scope: 'group',
      title: titleIn('All units', group),
      caption: 'Each unit with the channel that gives most evidence.',
      x: { label: FREQUENCY_AXIS.label, domain: frequencySpan(ordered[0].map((row) => all.frequency[row])) },
      y: { label: 'Unit', units: [...channels.keys()].map(String) },
      columns: ordered[0].length,
      values: values.map((value) => (Number.isNaN(value) ? null : value)),
      valueLabel: 'Squared coherence less its bias',
    },
  ];
}

export function spikeFieldCharts({ tables, slices, focus }: ChartInput<Settings, Results>): Chart[] {
  const slice = focusedSlice(slices, focus);
  const pairs = where(tables.pairs, { group: slice.group });
  const clearest = clearestPairs(pairs);
  const row = clearest.get(focus.unit);
  return [
    ...(row === undefined ? [] : pairCharts(tables, slice, focus.unit, pairs.channel[row], pairs.q[row])),
    ...overview(
      tables.coherence,
      new Map([...clearest].map(([unit, own]) => [unit, pairs.channel[own]])),
      slice.group,
    ),
  ];
}
