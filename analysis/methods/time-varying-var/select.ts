/** Stage 2 (§3.2): the weighted group lasso for one target, along λ₂. */
import { greatest, mean, range } from 'd3-array';
import { Curves, rootMeanSquare } from './curves.ts';
import type { LocalMoments } from './kernel.ts';
import type { Tuning } from './local-lasso.ts';

export interface Selecting {
  moments: LocalMoments;
  /** Stage 1's levels by target, predictor, then time. */
  pilot: Float64Array;
  /** λ₂ / √n. */
  penalty: number | null;
}

export interface Selection {
  /** Ĵ, and each one's level over time in the unpenalised refit. */
  selected: number[];
  levels: Float64Array[];
  /** The share of the target's variance that the refit explains. */
  explained: number;
  /** Ĵ′. */
  varying: number[];
  /** Of the other series' predictors that were left out, the nearest to entering. */
  runnerUp?: number;
  tuning: Tuning;
  converged: boolean;
}

const SCAD = 3.7;
const STEP = 0.87;
const MOST_STEPS = 70;
/** The path ends once it holds this many more predictors than the best fit, or this many steps after it holds all. */
const PATIENCE = 5;
/** In the gain of log likelihood. */
const TOLERANCE = 1e-4;

export const scadSlope = (size: number, penalty: number): number =>
  size <= penalty ? penalty : Math.max(0, SCAD * penalty - size) / (SCAD - 1);

/** ‖α̃ⱼ‖ for each level and then D̃ⱼ for each slope, over √n. */
export function pilotSizes({ moments: { cells }, pilot }: Selecting, target: number): Float64Array {
  const [predictors, times] = [cells.series * cells.lags, cells.places.length];
  const sizes = new Float64Array(2 * predictors);
  for (let predictor = 0; predictor < predictors; predictor++) {
    const from = (target * predictors + predictor) * times;
    const curve = pilot.subarray(from, from + times);
    sizes[predictor] = rootMeanSquare(curve);
    sizes[predictors + predictor] = Math.sqrt(Math.max(0, sizes[predictor] ** 2 - Number(mean(curve)) ** 2));
  }
  return sizes;
}

/** The levels of the unpenalised local linear fit on these predictors. */
export function refit(curves: Curves, predictors: readonly number[]): Float64Array[] {
  const slopes = predictors.map((predictor) => predictor + curves.values.length / 2);
  return curves.leastSquares([...predictors, ...slopes]).slice(0, predictors.length);
}

/** The mean square of the residuals of eq. 3.6. */
function meanError(
  { cells: { series, lags, places, bins }, grams }: LocalMoments,
  target: number,
  predictors: readonly number[],
  levels: readonly Float64Array[],
): number {
  const [width, times] = [series * (lags + 1), places.length];
  const variables = [target, ...predictors.map((predictor) => series + predictor)];
  const weights = [new Float64Array(times).fill(-1), ...levels];
  let total = 0;
  for (const [row, left] of weights.entries()) {
    for (const [column, right] of weights.entries()) {
      const from = (variables[row] * width + variables[column]) * times;
      for (let time = 0; time < times; time++) total += left[time] * right[time] * grams[from + time];
    }
  }
  return Math.max(1e-12, total / bins.length);
}

/**
 * The criterion is n log(error) of the unpenalised refit, plus for each curve 2 log(n pd) for its place and 2 for each
 * degree of freedom beyond a constant. Of the penalties that select the best set, the least is taken.
 */
export function selectCurves(problem: Selecting, target: number): Selection {
  const { moments, penalty: given } = problem;
  const { series, lags, bins, freedom } = moments.cells;
  const [predictors, samples] = [series * lags, freedom * bins.length];
  const { perCurve } = moments;
  const charge = 2 * Math.log(samples * predictors) + 2 * (perCurve - 1);
  const [curves, sizes] = [new Curves(moments, target), pilotSizes(problem, target)];
  const largest = Math.max(...sizes, ...curves.pulls.map((pull) => 2 * rootMeanSquare(pull)));
  const tuning: Tuning = { penalties: [], criteria: [], chosen: 0 };
  let best: Selection = { selected: [], levels: [], explained: 0, varying: [], tuning, converged: true };
  const variance = meanError(moments, target, [], []);
  let [last, error, full] = ['', variance, 0];
  let levels: Float64Array[] = [];
  for (let step = 0; step < (given === null ? MOST_STEPS : 1) && full < PATIENCE; step++) {
    const penalty = given ?? largest * STEP ** step;
    const weights = sizes.map((size) => scadSlope(size, penalty));
    const converged = curves.solve(weights, (TOLERANCE * error) / samples);
    const support = curves.support();
    const selected = support.filter((term) => term < predictors);
    if (step > 0 && selected.length * perCurve > samples / 2) break;
    if (selected.join() !== last) {
      [last, levels] = [selected.join(), refit(curves, selected)];
      error = meanError(moments, target, selected, levels);
    }
    full += Number(selected.length === predictors);
    tuning.penalties.push(penalty);
    tuning.criteria.push(samples * Math.log(error) + charge * selected.length);
    if (tuning.criteria[step] <= tuning.criteria[tuning.chosen]) {
      tuning.chosen = step;
      const others = range(predictors).filter((term) => term % series !== target && !selected.includes(term));
      best = {
        selected,
        levels,
        explained: 1 - error / variance,
        varying: support.flatMap((term) => (term < predictors ? [] : term - predictors)),
        runnerUp: greatest(others, (term) => rootMeanSquare(curves.pulls[term])),
        tuning,
        converged,
      };
    } else if (selected.length > 1.25 * best.selected.length + PATIENCE) break;
  }
  return best;
}
