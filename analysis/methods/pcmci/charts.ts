import { range } from 'd3-array';
import type { Chart, Layer, PlotChart, Tone } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { focusedSlice, unitPhrase } from '../../pairs/focus.ts';
import { seriesMembers } from '../../series/parameters.ts';
import { duration, rounded } from '../../wording.ts';
import { isLinear } from './declaration.ts';
import type { Parameters, PcmciTables } from './declaration.ts';

type Input = ChartInput<Parameters, PcmciTables>;
type Links = PcmciTables['links'];

const MOST_IN_GRID = 5;
const MOST_UNROLLED = 8;
const VARIANT_NAMES = {
  mci: 'MCI',
  full: 'FullCI',
  pc: 'PC',
  pc1: 'PC₁',
  bivariate: 'given own past',
  pairwise: 'given nothing',
};

function valueLabel({ test, variant }: Parameters): string {
  if (test === 'gpdc') return 'Distance correlation';
  if (!isLinear({ test })) return 'Mutual information (nats)';
  return variant === 'pairwise' ? 'Correlation' : 'Partial correlation';
}

/** The focused pair, and then the ends of the clearest edges. */
function nearFocus({ tables: { edges }, focus }: Input, most: number): string[] {
  const rows = [...edges.source.keys()].filter((row) => edges.group[row] === focus.group);
  const clearest = rows.sort((a, b) => edges.score[b] - edges.score[a] || 0).slice(0, most * most);
  const ends = [focusedEdge(edges, focus), ...clearest].flatMap((row) => [
    edges.source[row],
    edges.target[row],
  ]);
  return [...new Set(ends.flatMap((name) => name ?? []))].slice(0, most);
}

/** The three measures along some rows, broken where a row is −1, and dots on the links that each finds. */
function lagLayers(
  links: Links,
  rows: number[],
  x: number[],
  yOf: (value: number, at: number) => number,
  parameters: Parameters,
): Layer[] {
  const curves: [Float64Array, string, Tone, (row: number) => boolean][] = [
    [links.pairwise, 'given nothing', 'muted', () => false],
    [links.full, 'FullCI', 1, () => false],
    [links.value, VARIANT_NAMES[parameters.variant], 'ink', (row) => links.significant[row] === true],
  ];
  return curves
    .filter(
      ([values, label]) =>
        rows.some((row) => Number.isFinite(values[row])) &&
        (values === links.value || label !== VARIANT_NAMES[parameters.variant]),
    )
    .flatMap(([values, label, tone, isMarked]): Layer[] => {
      const y = rows.map((row, at) => (row < 0 ? NaN : yOf(values[row], at)));
      const dots = (['excitation', 'inhibition'] as const).flatMap((own, side): Layer[] => {
        const marked = [...rows.keys()].filter(
          (at) => isMarked(rows[at]) && Number(values[rows[at]] < 0) === side,
        );
        const points = { x: marked.map((at) => x[at]), y: marked.map((at) => y[at]) };
        return marked.length > 0
          ? [{ mark: 'points', tone: own, label: signsOf(parameters)[side], ...points }]
          : [];
      });
      const byPoints = rows.length === 2 || parameters.lags === 1;
      return [{ mark: byPoints ? 'points' : 'line', tone, label, x, y }, ...dots];
    });
}

/** The rows from one series to another, by lag. That of lag zero may have its ends the other way round. */
function rowsBetween(links: Links, rows: readonly number[], source: string, target: string): number[] {
  const joins = (row: number, from: string, to: string): boolean =>
    links.source[row] === from && links.target[row] === to;
  return rows
    .filter((row) => joins(row, source, target) || (links.lag[row] === 0 && joins(row, target, source)))
    .sort((a, b) => links.lag[a] - links.lag[b]);
}

function pairChart(
  { tables: { links }, parameters, focus }: Input,
  rows: number[],
  [source, target]: string[],
): PlotChart {
  const forward = rowsBetween(links, rows, source, target);
  const backward = rowsBetween(links, rows, target, source)
    .filter((row) => links.lag[row] > 0)
    .reverse();
  const x = [
    ...backward.map((row) => -1000 * links.lag[row]),
    ...forward.map((row) => 1000 * links.lag[row]),
  ];
  return {
    kind: 'plot',
    id: 'pair',
    scope: 'pair',
    title: titleIn(`${unitTitle(source)} and ${unitPhrase(target)}`, focus.group),
    caption:
      'A direct link keeps its peak once the parents of both ends (MCI) or the whole past (FullCI) are allowed for. An indirect one loses it.',
    x: { label: `Lag of ${unitPhrase(target)} after ${unitPhrase(source)} (ms)` },
    y: { label: valueLabel(parameters), fromZero: true },
    layers: [
      { mark: 'rule', axis: 'y', at: 0, tone: 'muted' },
      ...lagLayers(links, [...backward, ...forward], x, (value) => value, parameters),
    ],
  };
}

/** Small lag functions, laid in the cells of one plot. */
function gridChart(
  { tables: { links }, parameters, focus }: Input,
  all: number[],
  names: string[],
): PlotChart {
  const reach = parameters.lags * Number(parameters.bin);
  const cells = names.flatMap((source, line) =>
    names.map((target, column) => ({
      rows: rowsBetween(links, all, source, target),
      column,
      height: names.length - 1 - line,
      isOwn: line === column,
    })),
  );
  const sizes = cells
    .flatMap(({ rows, isOwn }) => (isOwn ? [] : rows))
    .flatMap((row) => [links.value[row], links.pairwise[row]]);
  const most = Math.max(0, ...sizes.map((value) => Math.abs(value) || 0)) || 1;
  const placed = cells.flatMap((cell) => [...cell.rows, -1].map((row) => ({ ...cell, row })));
  const x = placed.map(({ row, column }) => column - 0.4 + 0.8 * (row < 0 ? 1 : links.lag[row] / reach));
  const yOf = (value: number, at: number): number =>
    placed[at].height + 0.42 * Math.max(-1, Math.min(1, value / most));
  const floors: Layer = {
    mark: 'line',
    tone: 'muted',
    dashed: true,
    x: cells.flatMap(({ column }) => [column - 0.4, column + 0.4, column + 0.4]),
    y: cells.flatMap(({ height }) => [height, height, NaN]),
  };
  return {
    kind: 'plot',
    id: 'lag-functions',
    scope: 'group',
    title: titleIn('Lag functions', focus.group),
    caption: `Around the clearest links. Each cell runs from lag 0 to ${duration(reach)}, and is cut off at ±${rounded(most, 2)} about its dashed zero.`,
    x: { label: 'Target', categories: names },
    y: { label: 'Source', categories: names.toReversed() },
    layers: [
      floors,
      ...lagLayers(
        links,
        placed.map(({ row }) => row),
        x,
        yOf,
        parameters,
      ),
    ],
  };
}

/** The reported links into the present. The same ones lead into every other step. */
function unrolledChart(
  { tables: { links }, parameters, focus }: Input,
  all: number[],
  names: string[],
): PlotChart {
  const heightOf = (name: string | null): number => names.length - 1 - names.indexOf(String(name));
  const steps = range(-parameters.lags, 1).map((step) => 1000 * step * Number(parameters.bin));
  const drawn = all.filter(
    (row) => links.significant[row] && links.lag[row] > 0 && links.source[row] !== links.target[row],
  );
  const [rises, falls] = signsOf(parameters);
  const lines = (tone: Tone, label: string, rows: number[]): Layer[] =>
    rows.length === 0
      ? []
      : [
          {
            mark: 'line',
            tone,
            label,
            x: rows.flatMap((row) => [-1000 * links.lag[row], 0, 0]),
            y: rows.flatMap((row) => [heightOf(links.source[row]), heightOf(links.target[row]), NaN]),
          },
        ];
  return {
    kind: 'plot',
    id: 'unrolled',
    scope: 'group',
    title: titleIn('The graph in time', focus.group),
    caption:
      'Each line runs from a source in the past to its target in the present, around the clearest links.',
    x: { label: 'Time before the present (ms)', domain: [steps[0] * 1.08, -steps[0] * 0.08] },
    y: { label: parameters.source === 'signal' ? 'Channel' : 'Unit', categories: names.toReversed() },
    layers: [
      ...lines(
        'excitation',
        rises,
        drawn.filter((row) => links.value[row] > 0),
      ),
      ...lines(
        'inhibition',
        falls,
        drawn.filter((row) => links.value[row] < 0),
      ),
      ...names.map((name): Layer => ({
        mark: 'points',
        tone: 'muted',
        x: steps,
        y: steps.map(() => heightOf(name)),
      })),
    ],
  };
}

const signsOf = (parameters: Parameters): [string, string] =>
  isLinear(parameters) ? ['raises', 'lowers'] : ['drives, with no sign', 'drives'];

export function pcmciCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const { edges, links } = tables;
  const weightLabel = valueLabel(parameters);
  const members = seriesMembers(focusedSlice(slices, focus), parameters);
  const [map, matrix] = networkCharts(
    edges,
    members,
    focus,
    { weightLabel, signs: signsOf(parameters) },
    (row) => ({
      label: rounded(1000 * edges.lag[row]),
    }),
  );
  const units = where(tables.units, { group: focus.group });
  const memory = map.nodes.map(({ name }) => Math.abs(units.memory[units.unit.indexOf(name)]) || 0);
  const strongest = map.edges.reduce((most, { weight }) => Math.max(most, Math.abs(weight)), 0);
  const width =
    strongest > 0
      ? `Line width: ${weightLabel.toLowerCase()}, up to ${rounded(strongest, 2)}`
      : 'No link is reported';
  const key = `${width}. Shade: the link from its own past, up to ${rounded(Math.max(0, ...memory), 2)}`;
  const graph = {
    ...map,
    title: titleIn('Connections', focus.group),
    remark: 'Numbers are lags in ms.',
    shading: { label: 'Own past', values: memory, key },
  };
  const names = nearFocus(input, MOST_UNROLLED);
  if (names.length < 2) return [graph];
  const shown = new Set<string | null>(names);
  const rows: number[] = [];
  for (let row = 0; row < links.lag.length; row++)
    if (shown.has(links.target[row]) && shown.has(links.source[row]) && links.group[row] === focus.group)
      rows.push(row);
  return [
    graph,
    pairChart(input, rows, names),
    gridChart(input, rows, names.slice(0, MOST_IN_GRID)),
    unrolledChart(input, rows, names),
    { ...matrix, ...(parameters.source === 'signal' && { nodeLabel: 'Channel' }) },
  ];
}
