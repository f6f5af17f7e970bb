/** Cross-validation, and the fits that follow from it. */
import { deviation, minIndex, range, sort, sum } from 'd3-array';
import { companionRadius } from '../../numerics/companion.ts';
import { dotAt } from '../../numerics/gram.ts';
import { geometric } from '../../selection/stability.ts';
import { grangerFitter, lowRankFitter } from './baselines.ts';
import { equationsFor, implied, pooled } from './covariances.ts';
import type { Covariances } from './covariances.ts';
import { filtered, forecastErrors, heldOutError } from './predict.ts';
import { publishedFitter } from './published.ts';
import { regressionFitter } from './regression.ts';
import type { Shape, Solution } from './regression.ts';

/** For `low-rank`, `carry` is the price of that part, in units of √p. */
export interface Model extends Shape {
  kind: 'regression' | 'published' | 'granger' | 'low-rank';
}

export interface Tuned extends Model {
  level: number;
  /** For each fold, and comparable between delays: ours are misfits at the lags of the longest. */
  scores: number[];
  /** One bin ahead, over the variance. */
  error: number;
}

const LEVELS = 9;
const PATIENCE = 2;

export function fitterFor(
  covariances: Covariances,
  model: Model,
): (level: number) => Solution & { sparse?: Float64Array } {
  if (model.kind === 'granger') return grangerFitter(covariances, model.delay + 1);
  if (model.kind === 'low-rank')
    return lowRankFitter(covariances, model.carry * Math.sqrt(covariances.series));
  return (model.kind === 'regression' ? regressionFitter : publishedFitter)(covariances, model);
}

const filterOrder = ({ kind, delay }: Model): number =>
  kind === 'regression' || kind === 'published' ? delay + 1 : 0;
const varianceOf = ({ series, lagged }: Covariances): number =>
  sum(range(series), (at) => lagged[0][at * (series + 1)]);
const without = (folds: readonly Covariances[], fold: number): Covariances =>
  pooled(folds.toSpliced(fold, 1));

/** From no edge on. A correlation's standard error is 1/√n. */
function levelsFor({ kind }: Model, rows: number): number[] {
  return kind === 'published'
    ? [0, ...geometric(0.02, 10, LEVELS)]
    : [10, ...geometric(Math.max(0.05, 10 / Math.sqrt(rows)), 0.15 / Math.sqrt(rows), LEVELS)];
}

/** Whether held-out scores exceed the best by no more than so many standard errors of their difference. */
function isNear(scores: readonly number[], best: readonly number[], errors: number): boolean {
  const spread = Number(deviation(scores, (score, fold) => score - best[fold])) * Math.sqrt(scores.length);
  return sum(scores) - sum(best) <= errors * spread;
}

/** The squared misfit of eq. 4, as the product of its residuals on two parts of the data, whose noises then cancel. */
function misfitOf(recursion: Float64Array, tests: readonly Covariances[], delay: number): number {
  return sum(equationsFor(delay), (lag) => {
    const [first, second] = tests.map((test) =>
      implied(test, recursion, lag + 1).map((value, cell) => value - test.lagged[lag + 1][cell]),
    );
    return dotAt(first, 0, second, 0, first.length);
  });
}

/**
 * Takes the sparsest level within a standard error of the best. A baseline is scored by its error one bin ahead. Ours
 * is scored by its misfit: the states are seen through noise, so a wrong A predicts better than the true one.
 */
export function crossValidate(
  { folds, longest }: { folds: Covariances[]; longest: number },
  model: Model,
): Tuned {
  const tests = folds.map((fold, place) =>
    filterOrder(model) > 0 ? [fold, folds[(place + 1) % folds.length]] : [fold],
  );
  const trains = tests.map((own) => pooled(folds.filter((fold) => !own.includes(fold))));
  const fitters = trains.map((train) => fitterFor(train, model));
  const [levels, variance] = [
    levelsFor(
      model,
      sum(folds, ({ rows }) => rows),
    ),
    sum(folds, varianceOf),
  ];
  const errorOf = (recursion: Float64Array, fold: number): number =>
    heldOutError(recursion, trains[fold], folds[fold], filterOrder(model)) / variance;
  const scoreOf = (recursion: Float64Array, fold: number, delay: number): number =>
    filterOrder(model) > 0 ? misfitOf(recursion, tests[fold], delay) / variance : errorOf(recursion, fold);
  const [recursions, scores]: [Float64Array[][], number[][]] = [[], []];
  for (const level of levels) {
    const fits = fitters.map((fit) => fit(level).recursion);
    recursions.push(fits);
    scores.push(fits.map((own, fold) => scoreOf(own, fold, model.delay)));
    const lowest = Math.min(...scores.map((own) => sum(own)));
    if (scores.length > PATIENCE && scores.slice(-PATIENCE).every((own) => sum(own) > lowest + 1e-9)) break;
  }
  const best = scores[minIndex(scores, (own) => sum(own))];
  // Without signal at these lags the weights are ratios of noise, and large, so any edge at all needs clear evidence.
  const isEmpty =
    filterOrder(model) > 0 && [best, best.map(() => 0)].some((other) => isNear(scores[0], other, 3));
  const chosen = isEmpty ? 0 : scores.findIndex((own) => isNear(own, best, 1));
  const common = recursions[chosen].map((own, fold) => scoreOf(own, fold, longest));
  return { ...model, level: levels[chosen], scores: common, error: sum(recursions[chosen], errorOf) };
}

/** Of models of one kind. Eq. 4 holds at every θmax past the true one, so ours is the shortest that is not clearly worse than the best. */
export function bestOf(tried: readonly Tuned[]): Tuned | undefined {
  const ranked = sort(tried, ({ scores }) => sum(scores));
  if (ranked.length === 0 || filterOrder(ranked[0]) === 0) return ranked[0];
  return sort(
    ranked,
    ({ delay }) => delay,
    ({ carry }) => carry,
  ).find(({ scores }) => isNear(scores, ranked[0].scores, 2));
}

export function refit(
  { folds, tuned }: { folds: Covariances[]; tuned: Tuned },
  half: number[],
): Float64Array {
  return fitterFor(pooled(half.map((fold) => folds[fold])), tuned)(tuned.level).recursion;
}

export const predictorOf = (recursion: Float64Array, train: Covariances, model: Model): Float64Array =>
  filtered(recursion, train, filterOrder(model));

/** By horizon, over the variance, as far as the covariances reach. None if the whole fit's predictor is not stable. */
export function forecast(
  { folds, horizon }: { folds: Covariances[]; horizon: number },
  tuned: Tuned,
): number[] {
  const predict = (train: Covariances): Float64Array =>
    predictorOf(fitterFor(train, tuned)(tuned.level).recursion, train, tuned);
  if (!(companionRadius(predict(pooled(folds)), folds[0].series) < 1)) return [];
  const errors = folds.map((test, fold) => forecastErrors(predict(without(folds, fold)), test, horizon));
  return errors[0].map((_, ahead) => sum(errors, (own) => own[ahead]) / sum(folds, varianceOf));
}
