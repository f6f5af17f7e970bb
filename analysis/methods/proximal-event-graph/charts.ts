import { range } from 'd3-array';
import type { Chart, PlotChart } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { splitList } from '../../contract/parameters.ts';
import { where } from '../../contract/table.ts';
import { countsUnder, pairCorrelogram } from '../../independence/charts.ts';
import { focusedSlice, unitPhrase } from '../../pairs/focus.ts';
import { timeStep } from '../../pairs/lag-bins.ts';
import { duration, rounded } from '../../wording.ts';
import { hasP } from './declaration.ts';
import type { EventGraphTables, Parameters } from './declaration.ts';

type Input = ChartInput<Parameters, EventGraphTables>;

const CORRELOGRAM_BINS = 50;
const MOST_STATES = 8;

function profileChart({ tables, focus }: Input): PlotChart[] {
  const { edges } = tables;
  const row = focusedEdge(edges, focus);
  const own = where(tables.profiles, {
    source: edges.source[row],
    target: edges.target[row],
    group: focus.group,
  });
  if (own.window.length < 2) return [];
  const curve = { tone: 'ink' as const, x: [...own.window].map((window) => 1000 * window), y: [...own.gain] };
  return [
    {
      kind: 'plot',
      id: 'window',
      scope: 'pair',
      title: titleIn(
        `Window from ${unitPhrase(String(edges.source[row]))} to ${unitPhrase(String(edges.target[row]))}`,
        focus.group,
      ),
      caption: 'With this one parent.',
      x: { label: 'Window (ms)', log: true },
      y: { label: 'Gain in log-likelihood', fromZero: true },
      layers: [
        { mark: 'line', ...curve },
        { mark: 'points', ...curve },
        { mark: 'rule', axis: 'x', at: 1000 * edges.lag[row], tone: 'muted', label: 'chosen' },
      ],
    },
  ];
}

function stateCharts({ tables, focus: { unit, group } }: Input): PlotChart[] {
  const own = where(tables.states, { unit, group });
  if (own.unit.length === 0) return [];
  const rows = range(own.unit.length)
    .sort((a, b) => own.seconds[b] - own.seconds[a])
    .slice(0, MOST_STATES)
    .sort((a, b) => a - b);
  const pick = (column: Float64Array): number[] => rows.map((row) => column[row]);
  const nameOf = (row: number): string =>
    splitList(own.recent[row] ?? 'none')
      .map((name) => (name === unit ? 'itself' : name))
      .join(' + ');
  const [x, places] = [
    { label: 'Parents that fired within their windows', categories: rows.map(nameOf) },
    range(rows.length),
  ];
  const shared = { kind: 'plot', scope: 'unit-and-group', x } as const;
  return [
    {
      ...shared,
      id: 'rates',
      title: titleIn(`${unitTitle(unit)}: rate in each state`, group),
      caption:
        own.unit.length > MOST_STATES ? `The ${MOST_STATES} states that it spends most time in.` : undefined,
      y: { label: 'Rate (spikes/s)', fromZero: true },
      layers: [
        {
          mark: 'points',
          tone: 'ink',
          label: 'rate and 95% Poisson interval',
          x: places,
          y: pick(own.rate),
          low: pick(own.low),
          high: pick(own.high),
        },
        {
          mark: 'points',
          tone: 'muted',
          label: 'baseline',
          x: places.map((place) => place + 0.12),
          y: pick(own.baseline),
        },
      ],
    },
    {
      ...shared,
      id: 'time-in-states',
      title: titleIn(`${unitTitle(unit)}: time in each state`, group),
      y: { label: 'Time (s)', log: true },
      layers: [{ mark: 'points', tone: 'ink', x: places, y: pick(own.seconds) }],
    },
  ];
}

/** Only thresholds stricter than the search's own, since it keeps nothing beyond that. */
function thresholdChart({ tables, parameters, focus: { group } }: Input): PlotChart[] {
  const units = where(tables.units, { group }).unit.length;
  if (units === 0) return [];
  const { edges } = tables;
  const inGroup = (flags: (boolean | null)[]): number[] =>
    [...flags.keys()].filter((row) => flags[row] && edges.group[row] === group);
  const scores = inGroup(edges.kept).map((row) => edges.score[row]);
  const byInfluence = parameters.tester === 'influence';
  const { x, y } = byInfluence
    ? countsUnder(
        scores.map((score) => 1 / score),
        2,
        1 / Math.max(1e-4, Math.min(0.4, parameters.influence)),
      )
    : countsUnder(
        scores.map((score) => Math.exp(-score)),
        1e-6 * parameters.level,
        parameters.level,
      );
  return [
    {
      kind: 'plot',
      id: 'parents',
      scope: 'group',
      title: titleIn('Parents at each threshold', group),
      caption: 'Other units only, before false discoveries are controlled.',
      x: {
        label: byInfluence ? 'Least influence' : hasP(parameters) ? 'Level of each test' : 'Nominal level',
        log: true,
      },
      y: { label: 'Parents a unit', fromZero: true },
      layers: [
        {
          mark: 'line',
          tone: 'ink',
          label: 'this search',
          x: byInfluence ? x.map((level) => 1 / level) : x,
          y: y.map((count) => count / units),
        },
        { mark: 'rule', axis: 'y', tone: 1, label: 'BIC', at: inGroup(edges.bic).length / units },
      ],
    },
  ];
}

export function eventGraphCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const { edges } = tables;
  const slice = focusedSlice(slices, focus);
  const [map, matrix] = networkCharts(
    edges,
    slice.units,
    focus,
    { weightLabel: 'Log of the factor on the rate', signs: ['excites', 'inhibits'] },
    (row) => ({
      label: rounded(1000 * edges.lag[row], 2),
      dashed: edges.effect[row] === 'mixed',
    }),
  );
  const step = timeStep(slice) || 1e-6;
  const width = step * Math.max(1, Math.round(parameters.longest / CORRELOGRAM_BINS / step));
  const bins = { width, side: Math.ceil((1.1 * parameters.longest) / width), grid: 0 };
  const pair = pairCorrelogram(edges, slice, focus, bins, (row) => [
    {
      mark: 'rule',
      axis: 'x',
      at: 1000 * edges.lag[row],
      tone: 'ink',
      label: `window, ${duration(edges.lag[row])}`,
    },
  ]);
  const remark = `Numbers are windows in ms.${map.edges.some(({ dashed }) => dashed) ? ' Dashed links have mixed effects.' : ''}`;
  return [
    { ...map, remark },
    ...pair,
    ...profileChart(input),
    ...stateCharts(input),
    matrix,
    ...thresholdChart(input),
  ];
}
