/** JNE (Geng, Kolar and Koyejo, eqs. 5 and 6) and its baselines (§6.1) along a path of bounds. */
import { mean, range, sum } from 'd3-array';
import { climeSolver, symmetrised } from '../../numerics/clime.ts';
import type { ClimeState } from '../../numerics/clime.ts';
import { dotAt } from '../../numerics/gram.ts';
import { mapEigenvalues } from '../../numerics/hermitian.ts';
import { FOLDS, geometric, summed } from '../../selection/stability.ts';
import type { Parameters } from './declaration.ts';
import { localCovariances, localSamples, sumsIn } from './local.ts';
import type { Smoothed, Sums } from './local.ts';

export const METHODS = ['joint', 'kernel', 'regressed', 'plain'] as const;
export type Method = (typeof METHODS)[number];

export interface Problem extends Smoothed {
  parameters: Pick<Parameters, 'ridge' | 'bound' | 'criterion'>;
}

export interface Estimate {
  /** Ω⁰, and Ω⁰ + R at each cell, or once if it does not change. All are symmetric. */
  common: Float64Array;
  locals: Float64Array[];
  converged: boolean;
  starts: ClimeState[];
}

export interface Path {
  points: { bound: number; edges: number; criterion: number }[];
  best: Estimate & { bound: number };
}

const BOUNDS = 14;
const PATIENCE = 2;
const TRAINING = range(Math.round(0.7 * FOLDS));

const kindOf = (method: Method): keyof Smoothed['folds'][number] =>
  method === 'joint' || method === 'kernel' ? 'smooth' : method;

/** Fits at one bound after another, each from the last. */
export function fitter(
  problem: Problem,
  method: Method,
  chosen?: readonly number[],
  from: ClimeState[] = [],
): (bound: number) => Estimate {
  const { series, bandwidths, parameters } = problem;
  const sums = sumsIn(problem, kindOf(method), chosen);
  const covariances = localCovariances(
    kindOf(method) === 'smooth' ? problem : { ...problem, bandwidths: bandwidths.map(() => Infinity) },
    sums,
    parameters.ridge,
  );
  const { counts } = sumsIn(problem, 'smooth');
  const weights = covariances.length > 1 ? Array.from(counts, (count) => count / sum(counts)) : [1];
  const solvers =
    method === 'kernel'
      ? covariances.map((own) => climeSolver([own], [1], series))
      : [climeSolver(covariances, weights, series)];
  let starts = from;
  return (bound) => {
    const fits = solvers.map((solve, place) => solve(bound, { start: starts[place] }));
    starts = fits.map(({ state }) => state);
    const locals = fits.flatMap(({ common, departures }) =>
      departures.map((own) => symmetrised(summed([common, own]), series)),
    );
    const common =
      method === 'kernel'
        ? summed(locals.map((own, place) => own.map((entry) => entry * weights[place])))
        : symmetrised(fits[0].common, series);
    return { common, locals, starts, converged: fits.every(({ converged }) => converged) };
  };
}

/**
 * Twice the negative log-likelihood of some trials, but for a constant. An estimate need not be positive definite, so its
 * eigenvalues are floored. The bound shrinks it by about 1 − λ, which is undone, or it would pass for a lack of edges.
 */
function deviance(
  precisions: readonly Float64Array[],
  bound: number,
  { counts, products }: Sums,
  series: number,
): number {
  const area = series * series;
  const floored = precisions.map((precision) => {
    const own = precision.map((entry) => entry / Math.max(0.01, 1 - bound));
    return {
      own,
      logDeterminant: sum(
        mapEigenvalues(own, series, (value) => Math.max(0.01, value)),
        Math.log,
      ),
    };
  });
  return sum(counts, (count, cell) => {
    const { own, logDeterminant } = floored[cell % floored.length];
    return dotAt(own, 0, products, cell * area, area) - count * logDeterminant;
  });
}

const upperEntries = (series: number): number[] =>
  range(series * series).filter((cell) => cell % series >= Math.floor(cell / series));

/** The criterion charges for each entry of Ω⁰ and, for one that changes, for each further window's worth of trials. */
export function walkPath(problem: Problem, method: Method): Path {
  const { series, parameters } = problem;
  const [fit, sums, entries] = [
    fitter(problem, method),
    sumsIn(problem, kindOf(method)),
    upperEntries(series),
  ];
  const trials = sum(sums.counts);
  const windows = trials / Number(mean(localSamples(problem, sums.counts)));
  const points: Path['points'] = [];
  let [best, lowest, worse]: [Path['best'] | undefined, number, number] = [undefined, Infinity, 0];
  for (const bound of parameters.bound === null
    ? geometric(0.6, Math.min(0.1, 0.6 / Math.sqrt(trials)), BOUNDS)
    : [parameters.bound]) {
    const estimate = fit(bound);
    const { common, locals } = estimate;
    const used = entries.filter((cell) => common[cell] !== 0).length;
    const changing =
      sum(entries, (cell) => locals.filter((own) => own[cell] !== 0).length / locals.length) *
      (locals.length > 1 ? windows - 1 : 0);
    const criterion =
      deviance(locals, bound, sums, series) +
      (parameters.criterion === 'aic' ? 2 : Math.log(trials)) * (used + changing);
    const edges = entries.filter((cell) => cell % (series + 1) !== 0 && common[cell] !== 0).length;
    points.push({ bound, edges, criterion });
    if (!best || criterion < lowest || edges === 0)
      [best, lowest, worse] = [{ ...estimate, bound }, criterion, 0];
    else if (++worse === PATIENCE) break;
  }
  return { points, best: best as Path['best'] };
}

/** By bound, from a fit to 70% of the trials: the log-likelihood of one of the others under Ω⁰, and under its own cell's precision (§6.2). */
export function scoreHeldOut(
  problem: Problem,
  { method, bounds }: { method: Method; bounds: number[] },
): number[][] {
  const [fit, { series }] = [fitter(problem, method, TRAINING), problem];
  const sums = sumsIn(problem, kindOf(method), range(TRAINING.length, FOLDS));
  return bounds.map((bound) => {
    const { common, locals } = fit(bound);
    return [[common], locals].map(
      (own) => -(deviance(own, bound, sums, series) / sum(sums.counts) + series * Math.log(2 * Math.PI)) / 2,
    );
  });
}

export function refit(
  problem: Problem & { best: Pick<Path['best'], 'bound' | 'starts'> },
  half: number[],
): Float64Array {
  return fitter(problem, 'joint', half, problem.best.starts)(problem.best.bound).common;
}
