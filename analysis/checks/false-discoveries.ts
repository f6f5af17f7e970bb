/** The false discovery rate that surrogates imply, for every threshold on an analysis's score. */
import { bisectLeft } from 'd3-array';

export interface Threshold {
  score: number;
  /** Pairs with at least that score: in the data, and in a surrogate on average. */
  observed: number;
  expected: number;
  /** The least rate of this threshold and any lower one, as a q-value is (Storey, 2002). */
  fdr: number;
}

/**
 * One is added to the surrogates' count, so that finding none in a few of them does not pass for a rate of zero.
 * @returns One for each distinct score, highest first. Pairs with no score are left out.
 */
export function thresholdsOf(scores: Float64Array, surrogates: readonly Float64Array[]): Threshold[] {
  const [own, ...others] = [scores, ...surrogates].map((all) =>
    all.filter((score) => !Number.isNaN(score)).sort(),
  );
  const thresholds: Threshold[] = [];
  let least = 1;
  for (const [rank, score] of own.entries()) {
    if (score === own[rank - 1]) continue;
    const count = others.reduce((sum, other) => sum + other.length - bisectLeft(other, score), 0);
    least = Math.min(least, (count + 1) / others.length / (own.length - rank));
    thresholds.push({ score, observed: own.length - rank, expected: count / others.length, fdr: least });
  }
  return thresholds.reverse();
}
