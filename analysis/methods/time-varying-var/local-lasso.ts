/** Stage 1 (§3.1): a local linear lasso for each target at one time. The static lasso is the same search on all rows. */
import { range, sum } from 'd3-array';
import { ActiveSet } from '../../numerics/active-set.ts';
import { withKernelArrays } from '../../numerics/dense.ts';
import { dotAt, submatrix } from '../../numerics/gram.ts';
import { designOf, kernelAt, rowCounts, weightedSum } from './kernel.ts';
import type { LocalMoments } from './kernel.ts';

/** A criterion along a falling penalty. */
export interface Tuning {
  penalties: number[];
  criteria: number[];
  chosen: number;
}

interface Regressions {
  gram: Float64Array;
  /** For each target, its products with the predictors and with itself. */
  targets: { moments: Float64Array; square: number }[];
  samples: number;
  /** What the criterion asks for a coefficient. */
  charge: number;
}

const STEP = 0.75;
const MOST_STEPS = 30;
/** The path ends once it holds this many more coefficients than the best fit. */
const PATIENCE = 5;

/** Minimises the squared error plus λ|a|₁, at the given λ or the one with least BIC. */
function tunedLassos(
  { gram, targets, samples, charge }: Regressions,
  given: number | null,
): { coefficients: Float64Array; tuning: Tuning }[] {
  const size = targets[0].moments.length;
  return withKernelArrays((allocate) => {
    const [lent, fitted] = [allocate(gram.length), allocate(size)];
    lent.set(gram);
    const [solver, weights] = [new ActiveSet(lent, fitted), new Float64Array(size)];
    return targets.map(({ moments, square }) => {
      const largest = 2 * moments.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      const [now, coefficients] = [new Float64Array(size), new Float64Array(size)];
      const tuning: Tuning = { penalties: [], criteria: [], chosen: 0 };
      for (let step = 0, kept = 0; step < (given === null ? MOST_STEPS : 1) && largest > 0; step++) {
        const penalty = given ?? largest * STEP ** step;
        solver.solve(moments, weights.fill(penalty / 2), now);
        let count = 0;
        for (const value of now) if (value !== 0) count++;
        if (step > 0 && count > samples / 2) break;
        const error = square - 2 * dotAt(now, 0, moments, 0, size) + dotAt(now, 0, fitted, 0, size);
        tuning.penalties.push(penalty);
        tuning.criteria.push(samples * Math.log(Math.max(1e-12, error / square)) + charge * count);
        if (tuning.criteria[step] <= tuning.criteria[tuning.chosen]) {
          [tuning.chosen, kept] = [step, count];
          coefficients.set(now);
        } else if (count > 1.25 * kept + PATIENCE) break;
      }
      return { coefficients, tuning };
    });
  });
}

/** Eq. 3.4. Gives the levels α̃ by target, then predictor. BIC counts ΣK / K(0) samples. */
export function localLasso(
  { moments, penalty }: { moments: LocalMoments; penalty: number | null },
  cell: number,
): { levels: Float64Array; tunings: Tuning[] } {
  const { cells, bandwidth, powers } = moments;
  const { predictors, times, matrixOf, entryAt, targetAt } = designOf(moments);
  const terms = 2 * predictors;
  const gram = new Float64Array(terms * terms);
  for (let term = 0; term < terms; term++) {
    for (let other = 0; other <= term; other++)
      gram[term * terms + other] = gram[other * terms + term] = matrixOf(term, other)[
        entryAt(term, other) + cell
      ];
  }
  const targets = range(cells.series).map((target) => ({
    moments: new Float64Array(terms).map((_, term) => matrixOf(term)[targetAt(term, target) + cell]),
    square: powers[0][target * (cells.series + predictors + 1) * times + cell],
  }));
  const kernel = kernelAt(cells.places, bandwidth, cell);
  const samples = cells.freedom * sum(rowCounts(cells), (count, at) => (count * kernel[at]) / kernel[cell]);
  const fits = tunedLassos({ gram, targets, samples, charge: Math.log(Math.max(3, samples)) }, penalty);
  const levels = new Float64Array(cells.series * predictors);
  for (const [target, { coefficients }] of fits.entries())
    levels.set(coefficients.subarray(0, predictors), target * predictors);
  return { levels, tunings: fits.map(({ tuning }) => tuning) };
}

/** Each target's constant coefficients, by an extended BIC. */
export function staticLasso({ cells, grams }: LocalMoments): Float64Array[] {
  const { series, lags, places, bins, freedom } = cells;
  const [width, samples] = [series * (lags + 1), freedom * bins.length];
  const whole = weightedSum(grams, new Float64Array(places.length).fill(1 / bins.length));
  const targets = range(series).map((target) => ({
    moments: whole.slice(target * width + series, (target + 1) * width),
    square: whole[target * (width + 1)],
  }));
  const charge = Math.log(samples) + 2 * Math.log(series * lags);
  return tunedLassos(
    { gram: submatrix(whole, width, range(series, width)), targets, samples, charge },
    null,
  ).map(({ coefficients }) => coefficients);
}
