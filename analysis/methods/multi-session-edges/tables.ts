/** The result's tables, and the rows that one test adds to them. */
import normalQuantile from '@stdlib/stats-base-dists-normal-quantile';
import type { Tables } from '../../contract/analysis.ts';
import { EDGES } from '../../contract/standard-tables.ts';
import { TableBuilder } from '../../contract/table.ts';
import type { TableSpec } from '../../contract/table.ts';
import { binOf } from '../../data/times.ts';
import type { Outcome } from './algorithm.ts';
import type { Prepared } from './prepare.ts';

const HISTOGRAM_BARS = 30;

const { source, target, group } = EDGES;
const session = { type: 'text', help: 'Session name' } as const;

export const TABLES = {
  edges: {
    ...EDGES,
    weight: { type: 'number', help: 'Partial correlation of the binned counts, averaged over sessions' },
    score: { type: 'number', help: 'The size of the test statistic' },
    q: { type: 'number', help: 'p-value adjusted for the chance of any false edge among the pairs tested' },
    low: { type: 'number', help: 'Lower end of an interval for the weight that holds for all pairs at once' },
    high: { type: 'number', help: 'Upper end of that interval' },
  },
  tests: {
    group,
    sessions: { type: 'number', help: 'Sessions combined' },
    units: { type: 'number', help: 'Units matched across them' },
    pairs: { type: 'number', help: 'Pairs tested' },
    statistic: { type: 'number', help: 'The largest score' },
    critical: { type: 'number', help: 'The score that an edge must exceed' },
    p: { type: 'number', help: 'p-value of there being no edge at all among the pairs' },
    rejected: { type: 'flag', help: 'Whether there is at least one edge' },
  },
  'session-edges': {
    source,
    target,
    group,
    session,
    weight: { type: 'number', help: 'Partial correlation in this session' },
    low: { type: 'number', help: 'Lower end of its interval, for this pair and session alone' },
    high: { type: 'number', help: 'Upper end of that interval' },
  },
  sessions: {
    group,
    session,
    trials: { type: 'number', help: 'Trials used, or pieces that stood in for them' },
    bins: { type: 'number', help: 'Bins in each' },
    band: { type: 'number', help: 'Earlier bins on which each bin was found to depend' },
    temporalFactor: { type: 'number', help: 'How many bins are worth one independent bin' },
  },
  bootstrap: {
    group,
    from: { type: 'number', help: 'Lower end of a range of the largest score under no edges' },
    to: { type: 'number', help: 'Upper end of that range' },
    draws: { type: 'number', help: 'Draws in the range' },
  },
} as const satisfies Record<string, TableSpec>;

export interface GroupTest extends Prepared {
  group: string | null;
  outcome: Outcome;
}

export function tablesOf(tests: readonly GroupTest[], alpha: number): Tables<typeof TABLES> {
  const edges = new TableBuilder(TABLES.edges);
  const sets = new TableBuilder(TABLES.tests);
  const sessionEdges = new TableBuilder(TABLES['session-edges']);
  const sessionRows = new TableBuilder(TABLES.sessions);
  const bootstrap = new TableBuilder(TABLES.bootstrap);
  const reach = normalQuantile(1 - alpha / 2, 0, 1);

  for (const { group, units, sessions, sources, pairs, outcome } of tests) {
    const { statistic, critical, p, maxima } = outcome;
    const sizes = { sessions: sessions.length, units: units.length, pairs: pairs.length };
    sets.add({ group, ...sizes, statistic, critical, p, rejected: statistic > critical });
    for (const [pair, edge] of outcome.edges.entries()) {
      const ends = { source: units[pairs[pair][0]].name, target: units[pairs[pair][1]].name, group };
      edges.add({ ...ends, ...edge, directed: false, lag: null });
      for (const [at, { weight, standardError }] of edge.sessions.entries()) {
        const margin = reach * standardError;
        sessionEdges.add({
          ...ends,
          session: sessions[at],
          weight,
          low: weight - margin,
          high: weight + margin,
        });
      }
    }
    for (const [at, { band, temporalFactor }] of outcome.fits.entries()) {
      const { segments, length, bin } = sources[at];
      sessionRows.add({
        group,
        session: sessions[at],
        trials: segments.length,
        bins: binOf(length, bin),
        band,
        temporalFactor,
      });
    }
    const width = (maxima[maxima.length - 1] - maxima[0]) / HISTOGRAM_BARS;
    const bars = Map.groupBy(maxima, (draw) =>
      Math.min(HISTOGRAM_BARS - 1, Math.floor((draw - maxima[0]) / width)),
    );
    for (let bar = 0; bar < HISTOGRAM_BARS; bar++) {
      const from = maxima[0] + bar * width;
      bootstrap.add({ group, from, to: from + width, draws: bars.get(bar)?.length ?? 0 });
    }
  }
  return {
    edges: edges.finish(),
    tests: sets.finish(),
    'session-edges': sessionEdges.finish(),
    sessions: sessionRows.finish(),
    bootstrap: bootstrap.finish(),
  };
}
