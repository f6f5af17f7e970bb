import { bin, mean, range } from 'd3-array';
import type { Chart, PlotChart } from '../../charts/chart.ts';
import { networkCharts, titleIn } from '../../charts/network.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { observedSegments } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { focusedPair, focusedSlice, pairTitle } from '../../pairs/focus.ts';
import { tileTrain, tilingCoefficient } from './coefficient.ts';
import type { Parameters, TilingTables } from './declaration.ts';

type Input = ChartInput<Parameters, TilingTables>;

const COEFFICIENT = 'Tiling coefficient';
const MOST_POINTS = 5000;
const FEWEST_IN_MEAN = 3;

/** Against distance where there are positions, and as a histogram otherwise. */
function spreadChart({ tables }: Input, { group }: Slice): PlotChart[] {
  const { weight, distance } = where(tables.edges, { group });
  const rows = [...weight.keys()].filter((row) => !Number.isNaN(weight[row]));
  if (rows.length < 2) return [];
  const placed = rows.filter((row) => distance[row] >= 0);
  const frame = { kind: 'plot', id: 'spread', scope: 'group' } as const;
  const bins = (
    values: Float64Array,
    of: number[],
    count: number,
  ): (number[] & { x0?: number; x1?: number })[] =>
    bin<number, number>()
      .value((row) => values[row])
      .thresholds(count)(of);
  if (new Set(placed.map((row) => distance[row])).size < 2) {
    const bars = bins(weight, rows, 25);
    const edges = [...bars.map(({ x0 }) => Number(x0)), Number(bars.at(-1)?.x1)];
    return [
      {
        ...frame,
        title: titleIn('All pairs', group),
        x: { label: COEFFICIENT },
        y: { label: 'Pairs', whole: true, fromZero: true },
        layers: [{ mark: 'bars', tone: 'muted', edges, y: bars.map(({ length }) => length) }],
      },
    ];
  }
  const shown = placed.filter((_, place) => place % Math.ceil(placed.length / MOST_POINTS) === 0);
  const rings = bins(distance, placed, 10).filter(({ length }) => length >= FEWEST_IN_MEAN);
  const [x, y] = [distance, weight].map((values) =>
    rings.map((ring) => Number(mean(ring, (row) => values[row]))),
  );
  return [
    {
      ...frame,
      title: titleIn('Tiling by distance', group),
      x: { label: 'Distance (µm)', fromZero: true },
      y: { label: COEFFICIENT, fromZero: true },
      layers: [
        {
          mark: 'points',
          tone: 'muted',
          label: shown.length < placed.length ? 'a sample of the pairs' : 'pair',
          x: shown.map((row) => distance[row]),
          y: shown.map((row) => weight[row]),
        },
        ...(rings.length > 1 ? [{ mark: 'line', tone: 'ink', label: 'mean', x, y } as const] : []),
      ],
    },
  ];
}

function windowChart({ tables, focus, parameters }: Input, slice: Slice): PlotChart[] {
  const pair = focusedPair(tables.edges, slice, focus)?.pair;
  if (!pair) return [];
  const segments = observedSegments(slice, pair);
  const windows = range(-10, 7).map((step) => parameters.dt * 2 ** (step / 2));
  const y = windows.map((dt) => {
    const [a, b] = pair.map(({ spikes }) => tileTrain(spikes, segments, dt));
    return tilingCoefficient(a, b, dt);
  });
  return [
    {
      kind: 'plot',
      id: 'pair',
      scope: 'pair',
      title: titleIn(pairTitle(pair), slice.group),
      caption:
        'The curve levels off at the time scale of the pair’s correlation. The dashed line is the window that was used.',
      x: { label: 'Synchrony window (ms)', log: true },
      y: { label: COEFFICIENT, fromZero: true },
      layers: [
        { mark: 'rule', tone: 'muted', axis: 'x', at: 1000 * parameters.dt },
        { mark: 'line', tone: 'ink', x: windows.map((dt) => 1000 * dt), y },
      ],
    },
  ];
}

export function tilingCharts(input: Input): Chart[] {
  const slice = focusedSlice(input.slices, input.focus);
  const [map, matrix] = networkCharts(input.tables.edges, slice.units, input.focus, {
    weightLabel: COEFFICIENT,
    signs: ['fire together', 'fire apart'],
  });
  return [matrix, ...spreadChart(input, slice), map, ...windowChart(input, slice)];
}
