/** GPDC (Runge et al., 2019, §S4.2): Gaussian-process regression, then the distance correlation of the residuals' ranks. */
import { bisectLeft, range } from 'd3-array';
import { evidenceOf } from '../../independence/test.ts';
import type { IndependenceTest } from '../../independence/test.ts';
import {
  choleskyInPlace,
  exponentiateInPlace,
  solveLowerInPlace,
  withKernelArrays,
} from '../../numerics/dense.ts';
import type { Random } from '../../numerics/random.ts';
import { ranksOf } from './ranks.ts';
import type { Columns } from './ranks.ts';

/** Of the logarithms of the length scale and the noise variance. */
const BOUND = 9;
const FINEST_STEP = 0.2;
/** A step must gain this much log-likelihood. */
const LEAST_GAIN = 0.05;

/** Eqs. S8 and S9 for two rankings of the same rows, whose distance variances are equal. */
export function distanceCorrelation(x: ArrayLike<number>, y: ArrayLike<number>): number {
  const count = x.length;
  const partner = new Int32Array(count);
  for (let row = 0; row < count; row++) partner[x[row]] = y[row];
  const meanDistance = (rank: number): number =>
    (rank * (rank + 1) + (count - rank) * (count - rank - 1)) / (2 * count);
  let [products, rows, ownRows] = [0, 0, 0];
  for (let rank = 0; rank < count; rank++) {
    for (let lower = 0; lower < rank; lower++)
      products += (rank - lower) * Math.abs(partner[rank] - partner[lower]);
    rows += meanDistance(rank) * meanDistance(partner[rank]);
    ownRows += meanDistance(rank) ** 2;
  }
  const grand = ((count * count - 1) / (3 * count)) ** 2;
  const covariance = (2 * products) / count ** 2 - (2 * rows) / count + grand;
  const variance = (count * count - 1) / 6 - (2 * ownRows) / count + grand;
  return Math.sqrt(Math.max(0, covariance) / variance);
}

/** Ascending. It depends on the number of rows alone. */
export function independentDistances(rows: number, draws: number, random: Random): Float64Array {
  const [ranks, others] = [range(rows), range(rows)];
  return new Float64Array(draws).map(() => distanceCorrelation(ranks, random.shuffle(others))).sort();
}

/** What a radial-basis kernel with white noise leaves, at the scale and noise of highest marginal likelihood. */
export function processResiduals(values: Float64Array, given: readonly Float64Array[]): Float64Array {
  const count = values.length;
  return withKernelArrays((allocate) => {
    const [squares, kernel, solved] = [count * count, count * count, count].map(allocate);
    for (const column of given) {
      for (let row = 0; row < count; row++)
        for (let other = 0; other < row; other++)
          squares[row * count + other] += (column[row] - column[other]) ** 2;
    }
    const likelihood = ([scale, noise]: number[]): number => {
      const rate = -0.5 * Math.exp(-2 * scale);
      for (let cell = 0; cell < kernel.length; cell++) kernel[cell] = Math.max(-100, rate * squares[cell]);
      exponentiateInPlace(kernel);
      for (let row = 0; row < count; row++) kernel[row * (count + 1)] += Math.exp(noise);
      solved.set(values);
      solveLowerInPlace(choleskyInPlace(kernel, count), count, solved);
      return solved.reduce(
        (sum, value, row) => sum - (value * value) / 2 - Math.log(kernel[row * (count + 1)]),
        0,
      );
    };
    let best = [0.5 * Math.log(4 * given.length), -0.5];
    let highest = likelihood(best);
    for (let step = 1; step >= FINEST_STEP; step /= 2) {
      for (const axis of [1, 0]) {
        for (const direction of [-step, step]) {
          const from = best;
          for (
            let next;
            Math.abs((next = best.with(axis, best[axis] + direction))[axis]) < BOUND;
            best = next
          ) {
            const reached = likelihood(next);
            if (!(reached > highest + LEAST_GAIN)) break;
            highest = reached;
          }
          if (best !== from) break;
        }
      }
    }
    likelihood(best);
    // y − K(K + σ²I)⁻¹y is σ²(K + σ²I)⁻¹y.
    return Float64Array.from(
      solveLowerInPlace(kernel, count, solved, true),
      (value) => value * Math.exp(best[1]),
    );
  });
}

/** @param independent From `independentDistances`. */
export function gpdcTest(columns: Columns, independent: Float64Array): IndependenceTest {
  const known = new Map<string, Int32Array>();
  const residualRanks = (variable: number, given: readonly number[]): Int32Array => {
    const key = `${variable}|${given.toSorted().join()}`;
    const values = columns(variable);
    const ranks =
      known.get(key) ?? ranksOf(given.length > 0 ? processResiduals(values, given.map(columns)) : values);
    known.set(key, ranks);
    return ranks;
  };
  return (source, target, given) => {
    const value = distanceCorrelation(residualRanks(source, given), residualRanks(target, given));
    const reached = independent.length - bisectLeft(independent, value);
    return { value, evidence: evidenceOf((1 + reached) / (1 + independent.length)) };
  };
}
