import type { Chart, Layer, NetworkChart, NetworkNode, PlotChart } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, possibleLayouts, titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput, Tables } from '../../contract/analysis.ts';
import { rowCount, where } from '../../contract/table.ts';
import { unitPhrase } from '../../pairs/focus.ts';
import { percent, probability, rounded } from '../../wording.ts';
import { distanceChart, levelChart, trendCharts } from './summary-charts.ts';
import type { TABLES } from './tables.ts';

export type Input = ChartInput<{ alpha: number }, Tables<typeof TABLES>>;

/** An observed maximum further out than this many times the draws would squeeze them into a line. */
const FARTHEST_SHOWN = 4;

function pairChart({ tables, focus, parameters }: Input): PlotChart {
  const { edges } = tables;
  const row = focusedEdge(edges, focus);
  const [source, target] = [edges.source[row], edges.target[row]];
  const each = where(tables['session-edges'], { source, target, group: focus.group });
  const count = rowCount(each);
  const level = percent(1 - parameters.alpha);
  const tone = !edges.significant[row] ? 'ink' : edges.weight[row] > 0 ? 'excitation' : 'inhibition';
  return {
    kind: 'plot',
    id: 'sessions',
    scope: 'pair',
    title: titleIn(
      `${unitTitle(String(source))} and ${unitPhrase(String(target))} in each session`,
      focus.group,
    ),
    caption: 'Values of opposite sign cancel in the combined test.',
    x: { label: 'Session', categories: [...each.session.map(String), 'Combined'] },
    y: { label: 'Partial correlation', fromZero: true },
    layers: [
      { mark: 'rule', axis: 'y', at: 0, tone: 'muted' },
      {
        mark: 'points',
        x: [...each.weight.keys()],
        y: [...each.weight],
        low: [...each.low],
        high: [...each.high],
        tone: 'muted',
        label: `one session, ${level} interval`,
      },
      {
        mark: 'points',
        x: [count],
        y: [edges.weight[row]],
        low: [edges.low[row]],
        high: [edges.high[row]],
        tone,
        label: `combined, simultaneous ${level} interval`,
        note: probability(edges.q[row], 'adjusted p'),
      },
    ],
  };
}

function bootstrapChart({ tables, focus: { group }, parameters }: Input): PlotChart {
  const { from, to, draws } = where(tables.bootstrap, { group });
  const { statistic, critical, p } = where(tables.tests, { group });
  const edges = [...from, to[to.length - 1]];
  const shown = statistic[0] <= FARTHEST_SHOWN * edges[edges.length - 1];
  const observed: Layer[] = shown
    ? [{ mark: 'rule', axis: 'x', at: statistic[0], tone: 1, label: 'observed', note: probability(p[0]) }]
    : [];
  return {
    kind: 'plot',
    id: 'bootstrap',
    scope: 'group',
    title: titleIn('The strongest pair against chance', group),
    caption: `The largest score observed is ${rounded(statistic[0])} (${probability(p[0])})${shown ? '' : ', far to the right'}.`,
    x: {
      label: 'Largest score over the pairs',
      ...(shown && { domain: [0, 1.1 * Math.max(statistic[0], ...edges)] }),
    },
    y: { label: 'Bootstrap draws', fromZero: true },
    layers: [
      { mark: 'bars', edges, y: [...draws], tone: 'muted', label: 'with no edges' },
      {
        mark: 'rule',
        axis: 'x',
        at: critical[0],
        tone: 'ink',
        label: `threshold at ${percent(parameters.alpha)}`,
      },
      ...observed,
    ],
  };
}

function strengthChart(
  map: NetworkChart,
  nodes: NetworkNode[],
  values: number[],
  group: string | null,
): NetworkChart {
  return {
    ...map,
    id: 'strength',
    title: titleIn('Strength', group),
    nodes,
    layout: possibleLayouts(nodes)[0],
    edges: [],
    picked: null,
    shading: {
      label: 'strength',
      values,
      key: `Shade: summed |partial correlation| within the area, from 0 to ${rounded(Math.max(...values), 2)}`,
    },
  };
}

export function multiSessionCharts(input: Input): Chart[] {
  const { tables, focus } = input;
  if (!tables.tests.group.includes(focus.group)) return [];
  const { channel, area, x, y, strength } = where(tables.channels, { group: focus.group });
  const nodes = channel.map((name, row) => ({
    name: String(name),
    area: area[row],
    position: Number.isNaN(x[row]) ? null : { x: x[row], y: y[row], z: null },
  }));
  const onSignal = tables.sessions.signal[0] !== null;
  const signs: [string, string] = onSignal
    ? ['move together', 'move apart']
    : ['fire together', 'fire apart'];
  const [map, matrix] = networkCharts(tables.edges, nodes, focus, {
    weightLabel: 'Partial correlation',
    signs,
  });
  const [tested] = where(tables.tests, { group: focus.group }).pairs;
  return [
    map,
    {
      ...matrix,
      ...(onSignal && { nodeLabel: 'Channel' }),
      ...(tested < (map.nodes.length * (map.nodes.length - 1)) / 2 && {
        caption: 'Only the chosen pairs were tested.',
      }),
    },
    pairChart(input),
    bootstrapChart(input),
    ...trendCharts(input),
    ...levelChart(input),
    ...distanceChart(input),
    strengthChart(map, nodes, [...strength], focus.group),
  ];
}
