/** How far opposite halves of the data agree, and how often each edge comes back. */
import { mean, range, sum } from 'd3-array';
import type { Chart, NetworkNode } from '../charts/chart.ts';
import type { Focus, Tables } from '../contract/analysis.ts';
import { EDGES } from '../contract/standard-tables.ts';
import { TableBuilder } from '../contract/table.ts';
import type { TableSpec } from '../contract/table.ts';
import { counted, percent } from '../wording.ts';
import { verdictMap } from './charts.ts';
import { isAmong, keysOf, reportedRows, reportedWeights, testedRows, weightsOf } from './edge-sets.ts';
import type { Edges } from './edge-sets.ts';

export const TABLES = {
  edges: {
    ...EDGES,
    stability: {
      type: 'number',
      help: 'The share of the random halves that report it, and not with the other sign',
    },
    early: { type: 'number', help: 'Its weight in the earlier half' },
    late: { type: 'number', help: 'Its weight in the later half' },
  },
  splits: {
    split: { type: 'text', help: 'random, or early and late' },
    first: { type: 'number', help: 'Edges that one half reports' },
    second: { type: 'number', help: 'Edges that the other reports' },
    agreement: {
      type: 'number',
      help: 'The share of those that the opposite half reports too (Dice). Null if neither has any',
    },
    chance: { type: 'number', help: 'The same for as many edges placed at random among the tested pairs' },
    correlation: { type: 'number', help: 'Between the halves’ weights, over all pairs that both test' },
  },
} as const satisfies Record<string, TableSpec>;

type HalvesTables = Tables<typeof TABLES>;

const STABLE = 0.5;

/** A half's weights, in the rows of the whole. */
function weightsIn(half: Edges | undefined, edges: Edges): Float64Array {
  const own = half && weightsOf(half, range(half.source.length));
  return edges.weight.map((_, row) => own?.get(keysOf(edges, row)[0]) ?? NaN);
}

/** How many of a half's edges the other would have, were they placed at random among the pairs of their group that both test. */
function repeatedByChance(half: Edges, other: Edges): number {
  const [tested, reported] = [weightsOf(other, testedRows(other)), reportedWeights(other)];
  const shared = testedRows(half).filter((row) => keysOf(half, row).some((key) => tested.has(key)));
  return sum(Map.groupBy(shared, (row) => half.group[row]).values(), (rows) => {
    const theirs = rows.flatMap((row) =>
      keysOf(half, row)
        .flatMap((key) => reported.get(key) ?? [])
        .slice(0, 1),
    );
    const [positive, negative] = [1, -1].map((sign) => theirs.filter((weight) => sign * weight > 0).length);
    const alike = (weight: number): number =>
      theirs.length - (weight > 0 ? negative : weight < 0 ? positive : 0);
    return sum(rows, (row) => (half.significant[row] ? alike(half.weight[row]) / rows.length : 0));
  });
}

/** Pearson's, over the pairs that have a weight in both. */
function weightCorrelation(x: Float64Array, y: Float64Array): number {
  const rows = [...x.keys()].filter((row) => Number.isFinite(x[row] + y[row]));
  const [a, b] = [x, y].map((own) => {
    const centre = Number(mean(rows, (row) => own[row]));
    return rows.map((row) => own[row] - centre);
  });
  const moment = (u: number[], v: number[]): number => Number(mean(u, (value, at) => value * v[at]));
  return rows.length > 2 ? moment(a, b) / Math.sqrt(moment(a, a) * moment(b, b)) : NaN;
}

/** @param outcomes Two for each split, that by time last. */
export function agreementTables(edges: Edges, outcomes: readonly (Edges | undefined)[]): HalvesTables {
  const splits = new TableBuilder(TABLES.splits);
  const reported = outcomes.map((half) => half && reportedWeights(half));
  for (let at = 0; at < outcomes.length; at += 2) {
    const [one, other] = outcomes.slice(at, at + 2);
    if (!one || !other) continue;
    const [first, second] = [one, other].map((half) => reportedRows(half).length);
    const repeated = (half: Edges, opposite: number): number =>
      reportedRows(half).filter((row) => isAmong(reported[opposite] ?? new Map(), half, row)).length;
    splits.add({
      split: at < outcomes.length - 2 ? 'random' : 'early and late',
      first,
      second,
      agreement: (repeated(one, at + 1) + repeated(other, at)) / (first + second),
      chance: (repeatedByChance(one, other) + repeatedByChance(other, one)) / (first + second),
      correlation: weightCorrelation(weightsIn(one, edges), weightsIn(other, edges)),
    });
  }
  const random = reported.slice(0, -2).flatMap((own) => own ?? []);
  return {
    edges: {
      ...edges,
      stability: edges.weight.map(
        (_, row) => random.filter((own) => isAmong(own, edges, row)).length / random.length,
      ),
      early: weightsIn(outcomes.at(-2), edges),
      late: weightsIn(outcomes.at(-1), edges),
    },
    splits: splits.finish(),
  };
}

export function summariseAgreement(title: string, { edges, splits }: HalvesTables): string {
  const rows = reportedRows(edges);
  const found = `${title} reports ${rows.length ? counted(rows.length, 'edge') : 'no edge'}`;
  if (edges.stability.every(Number.isNaN)) return `${found}, and no half was finished.`;
  const stable = rows.filter((row) => edges.stability[row] >= STABLE).length;
  const [agreement, chance] = [splits.agreement, splits.chance].map((own) =>
    mean(own, (value, row) => (splits.split[row] === 'random' ? value : undefined)),
  );
  const whole = (share: number): string => percent(Number(share.toFixed(2)));
  return [
    rows.length
      ? `${found}, of which ${stable || 'none'} ${stable > 1 ? 'come' : 'comes'} back in at least half of the halves.`
      : `${found}.`,
    agreement === undefined
      ? 'No two opposite halves have edges to compare.'
      : `Of one half’s edges, the other half has ${whole(agreement)}; chance would give ${whole(Number(chance))}.`,
  ].join(' ');
}

/** More would hide each other. */
const MOST_POINTS = 3000;

export function agreementCharts({ edges }: HalvesTables, nodes: NetworkNode[], focus: Focus): Chart[] {
  const kinds = [
    { label: 'in half or more of the halves', tone: 'ink' as const },
    { label: 'in fewer', tone: 1 },
  ];
  const rows = [...edges.source.keys()].filter((row) => edges.group[row] === focus.group);
  const reported = rows
    .filter((row) => edges.significant[row])
    .sort((a, b) => edges.score[b] - edges.score[a]);
  const others = rows
    .filter((row) => !edges.significant[row])
    .filter((_, at, all) => at % Math.ceil(all.length / MOST_POINTS) === 0);
  const points = (own: number[]): { mark: 'points'; x: number[]; y: number[] } => ({
    mark: 'points',
    x: own.map((row) => edges.early[row]),
    y: own.map((row) => edges.late[row]),
  });
  const stability: Chart = {
    kind: 'plot',
    id: 'stability',
    scope: 'group',
    title: 'Stability of each reported edge',
    caption: 'A half has less power, so a true edge near the threshold comes back in few.',
    x: { label: 'Edge, highest score first', domain: [0, reported.length + 1] },
    y: { label: 'Share of halves', domain: [0, 1] },
    layers: [
      {
        mark: 'points',
        tone: 'ink',
        x: range(1, reported.length + 1),
        y: reported.map((row) => edges.stability[row]),
      },
    ],
  };
  const drift: Chart = {
    kind: 'plot',
    id: 'weights',
    scope: 'group',
    title: 'Weights, early and late',
    square: true,
    x: { label: 'In the earlier half' },
    y: { label: 'In the later half' },
    layers: [
      { ...points(others), tone: 'muted', label: 'other pairs' },
      { ...points(reported), tone: 0, label: 'reported' },
    ],
  };
  return [
    verdictMap(edges, nodes, focus, kinds, (row) => Number(!(edges.stability[row] >= STABLE))),
    ...(reported.length > 0 ? [stability] : []),
    ...(rows.some((row) => Number.isFinite(edges.early[row] + edges.late[row])) ? [drift] : []),
  ];
}
