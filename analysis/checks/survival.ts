/** Which of the data's edges stand out from those of its surrogates. */
import { max, mean, min } from 'd3-array';
import type { Chart, NetworkNode } from '../charts/chart.ts';
import type { Focus, Tables } from '../contract/analysis.ts';
import { EDGES } from '../contract/standard-tables.ts';
import { TableBuilder } from '../contract/table.ts';
import type { TableSpec } from '../contract/table.ts';
import { counted, percent, rounded } from '../wording.ts';
import { verdictMap } from './charts.ts';
import { reportedRows } from './edge-sets.ts';
import type { Edges } from './edge-sets.ts';
import { thresholdsOf } from './false-discoveries.ts';

export const TABLES = {
  edges: {
    ...EDGES,
    surrogateQ: {
      type: 'number',
      help: 'The false discovery rate that the surrogates imply, if all pairs with this score or more are taken',
    },
    survives: { type: 'flag', help: 'Reported by the analysis, and within the false discovery rate' },
  },
  thresholds: {
    score: { type: 'number', help: 'A threshold on the analysis’s score' },
    observed: { type: 'number', help: 'Pairs that reach it' },
    expected: { type: 'number', help: 'Pairs that reach it in a surrogate, on average' },
    fdr: { type: 'number', help: 'The empirical false discovery rate' },
  },
  surrogates: {
    surrogate: { type: 'number', help: 'Counted from 1' },
    edges: { type: 'number', help: 'That the analysis reports in it' },
  },
} as const satisfies Record<string, TableSpec>;

export interface Outcome {
  reported: number;
  scores: Float64Array;
}

/** Past these, thresholds are listed at ranks that grow by a twentieth. */
const EVERY_RANK = 100;

export function survivalTables(
  edges: Edges,
  outcomes: readonly Outcome[],
  fdr: number,
): Tables<typeof TABLES> {
  const all =
    outcomes.length > 0
      ? thresholdsOf(
          edges.score,
          outcomes.map(({ scores }) => scores),
        )
      : [];
  const rates = new Map(all.map((threshold) => [threshold.score, threshold.fdr]));
  const surrogateQ = edges.score.map((score) => rates.get(score) ?? NaN);
  const [thresholds, surrogates] = [new TableBuilder(TABLES.thresholds), new TableBuilder(TABLES.surrogates)];
  for (let rank = 0; rank < all.length; rank += rank < EVERY_RANK ? 1 : Math.floor(rank / 20))
    thresholds.add(all[rank]);
  for (const [at, { reported }] of outcomes.entries()) surrogates.add({ surrogate: at + 1, edges: reported });
  return {
    edges: {
      ...edges,
      surrogateQ,
      survives: edges.significant.map((is, row) => is === true && surrogateQ[row] <= fdr),
    },
    thresholds: thresholds.finish(),
    surrogates: surrogates.finish(),
  };
}

export function summariseSurvival(
  title: string,
  { edges, surrogates }: Tables<typeof TABLES>,
  fdr: number,
): string {
  const [count, counts] = [reportedRows(edges).length, surrogates.edges];
  const found = `${title} reports ${count ? counted(count, 'edge') : 'no edge'}`;
  if (counts.length === 0) return `${found}; no surrogate was finished.`;
  const kept = edges.survives.filter(Boolean).length;
  const spread = min(counts) === max(counts) ? '' : ` (from ${min(counts)} to ${max(counts)})`;
  const given = `${counted(counts.length, 'surrogate gives', 'surrogates give')} ${max(counts) ? `${rounded(Number(mean(counts)), 2)} on average${spread}` : 'none'}`;
  return `${found}; ${given}.${count ? ` Of the data’s edges, ${kept === count && count > 1 ? 'all' : kept || 'none'} ${kept > 1 ? 'hold' : 'holds'} at an empirical false discovery rate of ${percent(fdr)}.` : ''}`;
}

export function survivalCharts(
  { edges, thresholds, surrogates }: Tables<typeof TABLES>,
  nodes: NetworkNode[],
  focus: Focus,
  fdr: number,
): Chart[] {
  const kinds = [
    { label: 'beyond the surrogates', tone: 'ink' as const },
    { label: 'not beyond them', tone: 1 },
  ];
  const map = verdictMap(edges, nodes, focus, kinds, (row) => Number(!edges.survives[row]));
  if (thresholds.score.length === 0) return [map];
  const [count, plot] = [reportedRows(edges).length, { kind: 'plot', scope: 'result' } as const];
  const taken = { label: 'Pairs taken, highest score first', log: true };
  const reported =
    count > 0
      ? [{ mark: 'rule', axis: 'x', at: count, tone: 'ink', label: 'as many as are reported' } as const]
      : [];
  return [
    map,
    {
      ...plot,
      id: 'counts',
      title: 'Edges in the data and in each surrogate',
      x: { label: 'Surrogate', domain: [0, surrogates.edges.length + 1] },
      y: { label: 'Edges reported', domain: [0, Math.ceil(1.1 * Math.max(4, count, ...surrogates.edges))] },
      layers: [
        { mark: 'rule', axis: 'y', at: count, tone: 'ink', label: 'the data' },
        {
          mark: 'points',
          tone: 1,
          label: 'surrogates',
          x: [...surrogates.surrogate],
          y: [...surrogates.edges],
        },
      ],
    },
    {
      ...plot,
      id: 'fdr',
      title: 'Empirical false discovery rate',
      caption:
        'The surrogates’ pairs over the data’s, at each threshold on the score. The table thresholds has the scores.',
      x: taken,
      y: { label: 'False discovery rate', domain: [0, 1] },
      layers: [
        { mark: 'rule', axis: 'y', at: fdr, tone: 1, label: percent(fdr) },
        ...reported,
        { mark: 'line', tone: 'ink', x: [...thresholds.observed], y: [...thresholds.fdr] },
      ],
    },
  ];
}
