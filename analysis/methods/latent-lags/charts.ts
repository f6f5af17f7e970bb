import type { Chart, Layer, NetworkChart, PlotChart } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { focusedSlice, unitPhrase } from '../../pairs/focus.ts';
import { columnCharts, curveLayers, stabilityChart } from '../../selection/charts.ts';
import { seriesMembers } from '../../series/parameters.ts';
import type { LatentTables, Parameters } from './declaration.ts';

type Input = ChartInput<Parameters, LatentTables>;

const LABELS: Pick<NetworkChart, 'weightLabel' | 'signs'> = {
  weightLabel: 'Coefficient',
  signs: ['excites', 'suppresses'],
};
const ERROR = { label: 'Squared error over the variance' };
const inMilliseconds = (seconds: Float64Array): Float64Array => seconds.map((time) => 1000 * time);

function pairChart({ tables, focus }: Input): PlotChart[] {
  const row = focusedEdge(tables.edges, focus);
  if (row < 0) return [];
  const [source, target] = [tables.edges.source[row], tables.edges.target[row]].map(String);
  const own = where(tables.covariances, { source, target, group: focus.group });
  return [
    {
      kind: 'plot',
      id: 'pair',
      scope: 'pair',
      title: titleIn(`${unitTitle(source)} to ${unitPhrase(target)}`, focus.group),
      caption: 'The model says nothing of the shortest lags.',
      x: { label: `Lag of ${unitPhrase(target)} after ${unitPhrase(source)} (ms)` },
      y: { label: 'Correlation', fromZero: true },
      layers: curveLayers(inMilliseconds(own.lag), [
        ['observed', own.observed],
        ['implied by the model', own.implied],
      ]),
    },
  ];
}

function modelCharts({ tables, parameters, focus: { group } }: Input): PlotChart[] {
  const [delays, tuning] = [where(tables.delays, { group }), where(tables.tuning, { group })];
  const [forecasts, orders] = [where(tables.forecasts, { group }), where(tables.orders, { group })];
  const width = 1000 * Number(parameters.bin);
  const plot = (id: string, title: string): Pick<PlotChart, 'kind' | 'id' | 'scope' | 'title'> => ({
    kind: 'plot',
    id,
    scope: 'group',
    title: titleIn(title, group),
  });
  const bars = (isIdentified: boolean): Layer[] =>
    delays.identified.includes(isIdentified)
      ? [
          {
            mark: 'bars',
            tone: isIdentified ? 'ink' : 'muted',
            label: isIdentified ? 'identified' : 'by convention',
            edges: [...delays.delay, 0].map((_, at) => (at - 0.5) * width),
            y: Array.from(delays.share, (share, at) =>
              delays.identified[at] === isIdentified ? share : NaN,
            ),
          },
        ]
      : [];
  const charts: PlotChart[] = [
    {
      ...plot('delays', 'Distribution of the delay'),
      x: { label: 'Delay (ms)' },
      y: { label: 'Share', fromZero: true },
      layers: [...bars(false), ...bars(true)],
    },
    {
      ...plot('forecasts', 'Held-out forecasts'),
      x: { label: 'Horizon (ms)' },
      y: ERROR,
      layers: curveLayers(inMilliseconds(forecasts.horizon), [
        ['hidden states', forecasts.error],
        ['Granger lasso', forecasts.granger],
        ['sparse plus low-rank', forecasts.lowRank],
      ]),
    },
    {
      ...plot('longest-delay', 'Prediction by longest delay'),
      x: { label: 'Longest delay (ms)' },
      y: ERROR,
      layers: curveLayers(
        tuning.delay.map((bins) => bins * width),
        [
          ['hidden states', tuning.error],
          ['Granger lasso', tuning.granger],
        ],
      ),
    },
    {
      ...plot('orders', 'Singular values for each order'),
      caption: 'Past the true longest delay, a further order adds only values at the level of noise.',
      x: { label: 'Rank', whole: true },
      y: { label: 'Singular value', log: true },
      layers: [...new Set(orders.order)].map((order, tone): Layer => {
        const own = where(orders, { order });
        return {
          mark: 'line',
          tone,
          label: `k = ${order}`,
          x: [...own.rank],
          y: Array.from(own.value, (value) => (value > 1e-7 ? value : NaN)),
        };
      }),
    },
  ];
  return charts.filter(({ layers }) => layers.length > 0);
}

export function latentCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const { edges } = tables;
  const members = seriesMembers(focusedSlice(slices, focus), parameters);
  const [map, matrix] = networkCharts(edges, members, focus, LABELS);
  if (map.nodes.length === 0) return [map];
  const baselines = [
    ['granger', 'Granger lasso', edges.granger],
    ['low-rank', 'Sparse plus low-rank', edges.lowRank],
  ] as const;
  return [
    map,
    ...pairChart(input),
    matrix,
    ...(parameters.compare
      ? baselines.map(
          ([id, title, weights]) => columnCharts(edges, weights, members, focus, { ...LABELS, id, title })[1],
        )
      : []),
    ...stabilityChart(edges, members, focus),
    ...modelCharts(input),
  ];
}
