/** The likelihood ratio for "an event's rate does not depend on the source's state", and what keeps its p-value honest. */
import gammaincinv from '@stdlib/math-base-special-gammaincinv';
import { logRatio } from '../independence/contingency.ts';
import { chiSquareEvidence, fisherEvidence } from '../numerics/tails.ts';

/** One kind of event under one value of the conditions, by the source's state. An exposure is a time, or the count that a baseline predicts. */
export interface Comparison {
  counts: number[];
  exposures: number[];
}

/** How many times its Poisson variance a count has, and from how many blocks that is known. */
export interface Dispersion {
  factor: number;
  blocks: number;
}

const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** States that were never visited, and conditions with no event, give no degree of freedom. NaN if none is left. */
export function ratioEvidence(comparisons: readonly Comparison[], dispersion?: Dispersion): number {
  let [statistic, degrees] = [0, 0];
  for (const { counts, exposures } of comparisons) {
    const rate = total(counts) / total(exposures);
    if (!(rate > 0 && rate < Infinity)) continue;
    degrees--;
    for (const [state, exposure] of exposures.entries()) {
      if (!(exposure > 0)) continue;
      statistic += 2 * logRatio(counts[state], rate * exposure);
      degrees++;
    }
  }
  if (degrees === 0) return NaN;
  return dispersion
    ? fisherEvidence(statistic / degrees / dispersion.factor, degrees, Math.max(1, dispersion.blocks - 1))
    : chiSquareEvidence(statistic, degrees);
}

/** The logarithm of the rate while the source is raised over that while it is not, across the conditions. Half an event keeps it finite. */
export function logRateRatio(comparisons: readonly Comparison[]): number {
  let [raised, predicted, all] = [0, 0, 0];
  for (const { counts, exposures } of comparisons) {
    const [events, exposure] = [total(counts), total(exposures)];
    if (!(exposures[0] > 0 && exposures[0] < exposure)) continue;
    raised += events - counts[0];
    predicted += events * (1 - exposures[0] / exposure);
    all += events;
  }
  return Math.log(((raised + 0.5) / (predicted + 0.5)) * ((all - predicted + 0.5) / (all - raised + 0.5)));
}

/**
 * Events that come in bursts or spells vary more than a Poisson count. This is the variance between blocks of the
 * contrast between one state of the source and the others, over the Poisson one (Rao and Scott, 1981). NaN without events.
 * @param blocks By block: the count and exposure in that state, then in all states.
 */
export function designEffect(blocks: Float64Array): number {
  const sums = [0, 0, 0, 0];
  for (let at = 0; at < blocks.length; at++) sums[at % 4] += blocks[at];
  const [count, exposure, otherCount, otherExposure] = [
    sums[0],
    sums[1],
    sums[2] - sums[0],
    sums[3] - sums[1],
  ];
  const [share, rate, otherRate] = [exposure / sums[3], count / exposure, otherCount / otherExposure];
  let squares = 0;
  for (let at = 0; at < blocks.length; at += 4) {
    const inside = blocks[at] - rate * blocks[at + 1];
    const outside = blocks[at + 2] - blocks[at] - otherRate * (blocks[at + 3] - blocks[at + 1]);
    squares += ((1 - share) * inside - share * outside) ** 2;
  }
  return squares / ((1 - share) ** 2 * count + share ** 2 * otherCount);
}

/** The central 95% of a gamma law for a rate. Poisson's exact interval takes a shape of n for its lower end and n + 1 for its upper. */
export function gammaInterval(
  lowShape: number,
  highShape: number,
  time: number,
): { low: number; high: number } {
  return {
    low: lowShape > 0 ? gammaincinv(0.025, lowShape, false) / time : 0,
    high: gammaincinv(0.975, highShape, false) / time,
  };
}
