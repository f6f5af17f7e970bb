/** Lets a test by shuffled trials allow for counts that resemble those of the trials before. */
import { mean, sum } from 'd3-array';
import type { Segment } from '../../data/slice.ts';
import { serialInflations } from '../../pairs/serial.ts';

/** By run, then the first unit's trial and the second's: the spikes of each that are near one of the other's. */
export type Pairings = number[][][][];

/**
 * Shuffles break up each unit's own drift, and so vary too little. This widens the part of each pairing that the two trials' counts
 * explain, until its variance is what Bartlett's formula gives. What is due to timing stays as it is.
 */
export function widenForDrift(
  near: Pairings,
  runs: readonly number[][],
  trials: readonly Segment[],
  counts: number[][],
): Pairings {
  const inOrder = [...trials.keys()].sort((a, b) => trials[a].start - trials[b].start);
  const runOf = new Map(runs.flatMap((run, at) => run.map((trial) => [trial, at])));
  const [, inflation] = serialInflations(
    Float64Array.from(counts.flatMap((own) => inOrder.map((trial) => own[trial]))),
    inOrder.map((trial) => Number(runOf.get(trial))),
    inOrder.map((trial) => trials[trial].stratum),
  );
  const products = runs.map((run) => {
    const [first, second] = counts.map((own) =>
      run.map((trial) => own[trial] - Number(mean(run, (other) => own[other]))),
    );
    return first.map((own) => second.map((other) => own * other));
  });
  const overPairings = (term: (product: number, run: number, own: number, other: number) => number): number =>
    sum(
      products,
      (rows, run) =>
        sum(rows, (row, own) => sum(row, (product, other) => term(product, run, own, other))) /
        Math.max(1, rows.length - 1),
    );
  const slopes = [0, 1].map(
    (side) =>
      overPairings((product, run, own, other) => product * near[run][own][other][side]) /
        overPairings((product) => product ** 2) || 0,
  );
  const added = Math.sqrt(inflation) - 1;
  return near.map((rows, run) =>
    rows.map((row, own) =>
      row.map((sides, other) =>
        sides.map((count, side) => count + added * slopes[side] * products[run][own][other]),
      ),
    ),
  );
}
