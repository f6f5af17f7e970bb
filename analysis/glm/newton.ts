/**
 * Fits of any model whose log-likelihood has a gradient and a curvature. A curvature costs as much as dozens of gradients,
 * so each Newton step is followed by quasi-Newton steps that start from it.
 */
import { applyMatrix } from '../numerics/dense.ts';
import { dotAt, GramFactor, submatrix } from '../numerics/gram.ts';
import { invertGram } from '../numerics/inverse.ts';
import { climb } from '../numerics/quasi-newton.ts';
import type { Slope } from '../numerics/quasi-newton.ts';

export interface Fit {
  coefficients: Float64Array;
  /** The log-likelihood, without its factorials, plus the log prior. */
  value: number;
  converged: boolean;
}

export interface FullFit extends Fit {
  /** The inverse of minus the Hessian. A column that repeats earlier ones has zeros. */
  covariance: Float64Array;
}

export type SlopeAt = (point: Float64Array) => Slope;

const MOST_HESSIANS = 20;
const FINE = { tolerance: 1e-8, mostSteps: 25 };
/** Enough for a likelihood ratio. */
const ROUGH = { tolerance: 2e-3, mostSteps: 150 };

/** The precision of a normal prior: one for all coefficients, or one for each. */
type Ridge = number | Float64Array;

const precisionOf = (ridge: Ridge, column: number): number =>
  typeof ridge === 'number' ? ridge : ridge[column];

export function withRidge({ point, value, gradient }: Slope, ridge: Ridge): Slope {
  const pulls = point.map((own, column) => precisionOf(ridge, column) * own);
  return {
    point,
    value: value - dotAt(point, 0, pulls, 0, point.length) / 2,
    gradient: gradient.map((slope, column) => slope - pulls[column]),
  };
}

/** The covariance under that prior, from the lower triangle of the information, which is written over. */
export function ridgeCovariance(information: Float64Array, ridge: Ridge): Float64Array {
  const size = Math.sqrt(information.length);
  for (let column = 0; column < size; column++)
    information[column * (size + 1)] += precisionOf(ridge, column);
  return invertGram(information, size);
}

export const timesMatrix =
  (matrix: Float64Array) =>
  (vector: Float64Array): Float64Array =>
    applyMatrix(new Float64Array(vector.length), matrix, vector);

export function fitByNewton(
  slopeAt: SlopeAt,
  covarianceAt: (point: Float64Array) => Float64Array,
  start: Float64Array,
): FullFit {
  let here = slopeAt(start);
  for (let hessians = 1; ; hessians++) {
    const covariance = covarianceAt(here.point);
    const step = timesMatrix(covariance)(here.gradient);
    const promise = dotAt(step, 0, here.gradient, 0, step.length) / 2;
    // So near the top, the last step needs no check, and leaves the curvature as it is.
    if (promise < 1e-6 || hessians === MOST_HESSIANS) {
      const converged = promise < 1e-6;
      const coefficients = converged ? here.point.map((value, column) => value + step[column]) : here.point;
      return { coefficients, value: here.value + (converged ? promise : 0), covariance, converged };
    }
    here = climb(slopeAt, here, timesMatrix(covariance), FINE);
  }
}

function solveWithin(
  { coefficients, covariance }: FullFit,
  columns: readonly number[],
): (point: Float64Array) => Float64Array {
  const factor = new GramFactor(submatrix(covariance, coefficients.length, columns), columns.length);
  return (point) => factor.solve(Float64Array.from(columns, (column) => point[column]));
}

/** Wald's statistic for these coefficients being zero. */
export function waldOf(fit: FullFit, columns: readonly number[]): number {
  return solveWithin(
    fit,
    columns,
  )(fit.coefficients).reduce((sum, value, place) => sum + value * fit.coefficients[columns[place]], 0);
}

/** Gives the nearest point, by the fit's curvature, at which the held columns are zero. */
export function nearestWithout(fit: FullFit, held: readonly number[]): (point: Float64Array) => Float64Array {
  const [solve, spread] = [solveWithin(fit, held), timesMatrix(fit.covariance)];
  return (point) => {
    const pulls = new Float64Array(point.length);
    for (const [place, pull] of solve(point).entries()) pulls[held[place]] = pull;
    const released = spread(pulls).map((shift, column) => point[column] - shift);
    for (const column of held) released[column] = 0;
    return released;
  };
}

/** With some coefficients held at zero, or to other rows, guided by the curvature of the full fit. */
export function refitHolding(slopeAt: SlopeAt, fit: FullFit, held: readonly number[]): Fit {
  const [release, spread] = [nearestWithout(fit, held), timesMatrix(fit.covariance)];
  const { point, value, converged } = climb(
    slopeAt,
    slopeAt(release(fit.coefficients)),
    (gradient) => release(spread(gradient)),
    ROUGH,
  );
  return { coefficients: point, value, converged };
}
