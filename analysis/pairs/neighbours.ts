/** Shared drift links units across a session, but hardly across a few neighbouring trials. So trials are compared with those. */
import { sum } from 'd3-array';
import type { Segment } from '../data/slice.ts';
import { runsOfAbout } from '../data/strata.ts';

/** Trials of one condition that are taken to share a level. Its mean costs one of them. */
export const NEIGHBOURS = 5;
/** With fewer trials to spare, no pairing of them is rare enough to test by. */
const FEWEST_FREE = 7;

/** The places of the trials, in runs of about five of one condition. Null if too few could change places. */
export function neighbourRuns(trials: readonly Segment[]): number[][] | null {
  const inOrder = [...trials.keys()].sort((a, b) => trials[a].start - trials[b].start);
  const runs = [...Map.groupBy(inOrder, (trial) => trials[trial].stratum).values()].flatMap((own) =>
    runsOfAbout(own, NEIGHBOURS),
  );
  return trials.length - runs.length < FEWEST_FREE ? null : runs;
}

/**
 * A sum over trials, with its mean and variance over all pairings of two units' trials within their runs (Hoeffding, 1951).
 * @param term Of the first unit's trial and the second's.
 */
export function pairingMoments(
  runs: readonly number[][],
  term: (first: number, second: number) => number,
): { seen: number; mean: number; variance: number } {
  const moments = { seen: 0, mean: 0, variance: 0 };
  for (const run of runs) {
    const size = run.length;
    const terms = run.map((first) => run.map((second) => term(first, second)));
    const rows = terms.map((row) => sum(row) / size);
    const columns = run.map((_, column) => sum(terms, (row) => row[column]) / size);
    const level = sum(rows) / size;
    moments.seen += sum(terms, (row, at) => row[at]);
    moments.mean += size * level;
    moments.variance +=
      sum(terms, (row, at) =>
        sum(row, (value, column) => (value - rows[at] - columns[column] + level) ** 2),
      ) / Math.max(1, size - 1);
  }
  return moments;
}
