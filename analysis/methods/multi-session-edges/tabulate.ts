/** The rows that the tests give. */
import normalQuantile from '@stdlib/stats-base-dists-normal-quantile';
import { range } from 'd3-array';
import type { Tables } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import type { Row, TableOf, TableSpec } from '../../contract/table.ts';
import type { Match } from '../../data/matching.ts';
import { levelTest, strongestWithin } from './edge-test.ts';
import type { Settings } from './parameters.ts';
import type { GroupTest, Trend } from './run.ts';
import { byDistance, strengths } from './spatial.ts';
import { middleOf, parseLevels } from './stages.ts';
import { TABLES } from './tables.ts';
import { studentised } from './trend.ts';

const HISTOGRAM_BARS = 30;

function tableOf<Spec extends TableSpec>(spec: Spec, rows: readonly Row<NoInfer<Spec>>[]): TableOf<Spec> {
  const table = new TableBuilder(spec);
  for (const row of rows) table.add(row);
  return table.finish();
}

function testRow(
  { group, condition, stage, names, nodes, outcome }: GroupTest,
  alpha: number,
): Row<typeof TABLES.tests> {
  const { edges, statistic, critical } = outcome;
  const [strongestLow, strongestHigh] = strongestWithin(edges, critical);
  const mean = studentised(outcome.mean, alpha);
  return {
    ...outcome,
    group,
    condition,
    stage: stage?.name ?? null,
    time: stage && middleOf(stage),
    sessions: names.length,
    units: nodes.length,
    pairs: edges.length,
    rejected: statistic > critical,
    strongest: strongestWithin(edges, 0)[0],
    strongestLow,
    strongestHigh,
    mean: mean.value,
    meanLow: mean.low,
    meanHigh: mean.high,
  };
}

function histogram({ group, outcome: { maxima } }: GroupTest): Row<typeof TABLES.bootstrap>[] {
  const width = (maxima[maxima.length - 1] - maxima[0]) / HISTOGRAM_BARS;
  const bars = Map.groupBy(maxima, (draw) =>
    Math.min(HISTOGRAM_BARS - 1, Math.floor((draw - maxima[0]) / width)),
  );
  return range(HISTOGRAM_BARS).map((bar) => {
    const from = maxima[0] + bar * width;
    return { group, from, to: from + width, draws: bars.get(bar)?.length ?? 0 };
  });
}

function sessionRows({ group, names, sources, outcome }: GroupTest): Row<typeof TABLES.sessions>[] {
  return sources.map((source, at) => ({
    ...outcome.sessions[at],
    group,
    session: names[at],
    signal: 'signal' in source ? source.signal.name : null,
    trials: source.strata.length,
    bins: source.bins,
    rate: 'signal' in source ? source.signal.rate / source.filter.step : 1 / source.bin,
  }));
}

export function tabulate(
  tests: readonly GroupTest[],
  trends: readonly Trend[],
  match: Match,
  { alpha, levels }: Settings,
): Tables<typeof TABLES> {
  const edges = new TableBuilder(TABLES.edges);
  const sessionEdges = new TableBuilder(TABLES['session-edges']);
  const reach = normalQuantile(1 - alpha / 2, 0, 1);
  for (const { group, pairs, names, outcome } of tests) {
    for (const [pair, edge] of outcome.edges.entries()) {
      const [source, target] = pairs[pair];
      edges.add({ source, target, group, ...edge, directed: false, lag: null });
      for (const [at, { weight, standardError }] of edge.sessions.entries()) {
        const [low, high] = [weight - reach * standardError, weight + reach * standardError];
        sessionEdges.add({ source, target, group, session: names[at], weight, low, high });
      }
    }
  }
  const levelRows = tests.flatMap(({ group, outcome }) =>
    parseLevels(levels).map((level) => {
      const p = levelTest(outcome, level);
      return { group, level, p, rejected: p <= alpha };
    }),
  );
  const channels = tests.flatMap(({ group, nodes, outcome }) =>
    strengths(nodes, outcome.weights).map((strength, at) => {
      const { name, area, position } = nodes[at];
      return { group, channel: name, area, x: position?.x ?? null, y: position?.y ?? null, strength };
    }),
  );
  const distances = tests.flatMap(({ group, nodes, outcome }) =>
    byDistance(nodes, outcome.weights).map((row) => ({ group, ...row })),
  );
  const matching = match.members.map(({ session, name, node, reason }) => ({
    session,
    unit: name,
    channel: node,
    reason,
  }));
  return {
    edges: edges.finish(),
    tests: tableOf(
      TABLES.tests,
      tests.map((test) => testRow(test, alpha)),
    ),
    levels: tableOf(TABLES.levels, levelRows),
    trends: tableOf(
      TABLES.trends,
      trends.map((trend) => ({ ...trend, slope: trend.value })),
    ),
    'session-edges': sessionEdges.finish(),
    channels: tableOf(TABLES.channels, channels),
    distances: tableOf(TABLES.distances, distances),
    matching: tableOf(TABLES.matching, matching),
    sessions: tableOf(TABLES.sessions, tests.flatMap(sessionRows)),
    bootstrap: tableOf(TABLES.bootstrap, tests.flatMap(histogram)),
  };
}
