import { mean, range } from 'd3-array';
import type { Chart, PlotChart } from '../../charts/chart.ts';
import { networkCharts, titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput, Focus } from '../../contract/analysis.ts';
import { repeatCounts } from '../../data/repeats.ts';
import type { Slice } from '../../data/slice.ts';
import { unitPoints } from '../../firing/unit-points.ts';
import { focusedPair, focusedSlice, pairTitle } from '../../pairs/focus.ts';
import { probability, rounded } from '../../wording.ts';
import type { Results, Settings } from './declaration.ts';
import { compared, scoresOf } from './run.ts';

type Edges = Results['edges'];

const NOISE = 'Noise correlation';
const BINS = 80;
const SIGNAL_BINS = 8;
const MOST_POINTS = 2000;

const binIn = (correlation: number, bins: number): number =>
  Math.min(bins - 1, Math.floor(((correlation + 1) * bins) / 2));

function distribution({ weight, significant }: Edges, rows: number[], group: string | null): PlotChart {
  const [all, reported] = [new Array<number>(BINS).fill(0), new Array<number>(BINS).fill(0)];
  for (const row of rows) {
    all[binIn(weight[row], BINS)]++;
    if (significant[row]) reported[binIn(weight[row], BINS)]++;
  }
  const [from, to] = [
    Math.min(BINS / 2 - 4, all.findIndex(Boolean)),
    Math.max(BINS / 2 + 4, all.findLastIndex(Boolean) + 1),
  ];
  const edges = range(from, to + 1).map((edge) => (2 * edge - BINS) / BINS);
  return {
    kind: 'plot',
    id: 'distribution',
    scope: 'group',
    title: titleIn('Noise correlations', group),
    x: { label: NOISE },
    y: { label: 'Pairs', whole: true, fromZero: true },
    layers: [
      { mark: 'bars', tone: 'muted', label: 'all pairs', edges, y: all.slice(from, to) },
      { mark: 'bars', tone: 0, label: 'significant', edges, y: reported.slice(from, to) },
      { mark: 'rule', tone: 'ink', axis: 'x', at: 0 },
    ],
  };
}

function againstSignal({ weight, signal }: Edges, all: number[], group: string | null): PlotChart[] {
  const rows = all.filter((row) => !Number.isNaN(signal[row]));
  if (rows.length === 0) return [];
  const every = Math.ceil(rows.length / MOST_POINTS);
  const drawn = rows.filter((_, at) => at % every === 0);
  const bins = [...Map.groupBy(rows, (row) => binIn(signal[row], SIGNAL_BINS))].sort(([a], [b]) => a - b);
  const [x, y] = [signal, weight].map((values) =>
    bins.map(([, own]) => Number(mean(own, (row) => values[row]))),
  );
  return [
    {
      kind: 'plot',
      id: 'signal-and-noise',
      scope: 'group',
      title: titleIn('Noise against signal correlation', group),
      caption: every > 1 ? `One pair in ${every} is drawn. The means are of all.` : 'One point a pair.',
      x: { label: 'Signal correlation', domain: [-1, 1] },
      y: { label: NOISE },
      layers: [
        unitPoints(
          drawn.map((row) => signal[row]),
          drawn.map((row) => weight[row]),
          'muted',
        ),
        { mark: 'line', tone: 0, label: 'mean', x, y },
      ],
    },
  ];
}

function pairChart(edges: Edges, slice: Slice, focus: Focus, settings: Settings): PlotChart[] {
  const picked = focusedPair(edges, slice, focus);
  if (!picked) return [];
  const { row, pair } = picked;
  const { repeats } = compared(slice, settings);
  const { values } = scoresOf(repeatCounts(pair, repeats), repeats);
  const [x, y] = pair.map(({ name }) => ({ label: `${unitTitle(name)}: count (SD from its mean)` }));
  return [
    {
      kind: 'plot',
      id: 'pair',
      scope: 'pair',
      title: titleIn(pairTitle(pair), slice.group),
      caption: `One point a ${repeats.noun}, standardised within its condition: r = ${rounded(edges.weight[row], 2)}${edges.q[row] >= 0 ? `, ${probability(edges.q[row], 'q')}` : ''}.`,
      x,
      y,
      square: true,
      layers: [unitPoints(values.subarray(0, values.length / 2), values.subarray(values.length / 2))],
    },
  ];
}

export function correlationCharts({
  tables: { edges },
  parameters,
  slices,
  focus,
}: ChartInput<Settings, Results>): Chart[] {
  const slice = focusedSlice(slices, focus);
  const rows = range(edges.group.length).filter((row) => edges.group[row] === focus.group);
  const [map, matrix] = networkCharts(edges, slice.units, focus, {
    weightLabel: NOISE,
    signs: ['vary together', 'vary oppositely'],
  });
  return [
    distribution(edges, rows, focus.group),
    ...againstSignal(edges, rows, focus.group),
    { ...matrix, title: titleIn('Correlated pairs', focus.group) },
    { ...map, title: titleIn('Map of correlated pairs', focus.group) },
    ...pairChart(edges, slice, focus, parameters),
  ];
}
