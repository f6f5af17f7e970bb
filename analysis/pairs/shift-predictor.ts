/** The correlogram of one unit in a trial with the other in neighbouring trials (Perkel, Gerstein and Moore, 1967). */
import { sum } from 'd3-array';
import type { Segment } from '../data/slice.ts';
import { byStratum, inTimeOrder } from '../data/strata.ts';
import { timesIn } from '../data/times.ts';
import { addLags } from './count-lags.ts';
import { binCount } from './lag-bins.ts';
import type { LagBins } from './lag-bins.ts';

/** In trials of the same condition. Near ones, because they have drifted least. */
const SHIFTS = [1, -1, 2, -2];

export interface Prediction {
  mean: Float64Array;
  /** Of the unshifted count about `mean`. */
  variance: Float64Array;
}

const conditionsOf = (trials: readonly Segment[]): Segment[][] => byStratum(inTimeOrder(trials));

/** How many shifts every condition allows: none without trials, or if one has a single trial. */
export function shiftCount(trials: readonly Segment[]): number {
  if (trials.length === 0 || trials[0].trial === null) return 0;
  return conditionsOf(trials).reduce((least, { length }) => Math.min(least, length - 1), SHIFTS.length);
}

/** Null where no shift is possible. */
export function shiftPredictor(
  source: Float64Array,
  target: Float64Array,
  trials: readonly Segment[],
  bins: LagBins,
): Prediction | null {
  const count = shiftCount(trials);
  if (count === 0) return null;
  const conditions = conditionsOf(trials);
  const shifted = SHIFTS.slice(0, count).map((shift) => {
    const counts = new Float64Array(binCount(bins));
    for (const members of conditions) {
      for (const [place, { start, stop, zero }] of members.entries()) {
        const other = members[(place + shift + members.length) % members.length];
        const apart = other.zero - zero;
        const offset = bins.grid > 0 ? Math.round(apart / bins.grid) * bins.grid : apart;
        addLags(counts, timesIn(source, start, stop), timesIn(target, other.start, other.stop), bins, offset);
      }
    }
    return counts;
  });
  const mean = shifted[0].map((_, bin) => sum(shifted, (counts) => counts[bin]) / count);
  // Bursts make counts vary more than Poisson's law allows, and the shifts show by how much.
  const scatter = sum(shifted, (counts) => sum(counts, (value, bin) => (value - mean[bin]) ** 2));
  const dispersion = Math.max(1, scatter / ((count - 1) * sum(mean)) || 1);
  // Half a count keeps the band open where every shift is empty. The predictor's own noise adds 1 / count.
  return { mean, variance: mean.map((value) => dispersion * (value + 0.5 / count) * (1 + 1 / count)) };
}
