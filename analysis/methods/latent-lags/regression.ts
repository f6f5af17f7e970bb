/** Eq. 4 as one lasso for each target. With D = dI, a source enters as its last bin less d times the one before. */
import { range } from 'd3-array';
import { weightedLasso } from '../../numerics/lasso.ts';
import { instrumented } from './covariances.ts';
import type { Covariances } from './covariances.ts';

export interface Shape {
  /** θmax and d. */
  delay: number;
  carry: number;
}

export interface Solution {
  /** [A¹ … A^(θmax + 1)], one row a target. Off its diagonal, A¹ is the hidden states' A. */
  recursion: Float64Array;
  converged: boolean;
  /** The series whose B₁ is at its floor. */
  floored?: number[];
}

/** Fits in turn, from the sparsest. What a level means is the estimator's own; the same level suits any part of the data. */
export type Fitter = (level: number) => Solution;

/** For a target: the other series, then its own lags from 1 to θmax + 1. */
function problemsOf(
  covariances: Covariances,
  { delay, carry }: Shape,
): { gram: Float64Array; moments: Float64Array; terms: [number, number][][] }[] {
  const { series } = covariances;
  const [products, size] = [instrumented(covariances, delay), (delay + 2) * series];
  return range(series).map((target) => {
    const terms: [variable: number, weight: number][][] = [
      ...range(series)
        .filter((source) => source !== target)
        .map((source): [number, number][] => [
          [series + source, 1],
          [2 * series + source, -carry],
        ]),
      ...range(1, delay + 2).map((lag): [number, number][] => [[lag * series + target, 1]]),
    ];
    const withVariable = (term: [number, number][], other: number): number => {
      let total = 0;
      for (const [variable, weight] of term) total += weight * products[variable * size + other];
      return total;
    };
    const gram = new Float64Array(terms.length ** 2);
    for (let row = 0, cell = 0; row < terms.length; row++)
      for (let column = 0; column < terms.length; column++, cell++)
        for (const [variable, weight] of terms[column])
          gram[cell] += weight * withVariable(terms[row], variable);
    return { gram, terms, moments: Float64Array.from(terms, (term) => withVariable(term, target)) };
  });
}

/** The level is the penalty for each unit of a source's norm, so in units of a correlation. Own lags are free, and from the third on not negative. */
export function regressionFitter(covariances: Covariances, shape: Shape, tolerance = 1e-9): Fitter {
  const { series } = covariances;
  const [problems, width] = [problemsOf(covariances, shape), (shape.delay + 1) * series];
  const starts: Float64Array[] = [];
  return (level) => {
    const recursion = new Float64Array(series * width);
    const fits = problems.map(({ gram, moments, terms }, target) => {
      const weights = moments.map((_, at) =>
        at < series - 1 ? level * Math.sqrt(gram[at * (moments.length + 1)]) : 0,
      );
      const fit = weightedLasso(gram, moments, weights, {
        start: starts[target],
        tolerance,
        positiveFrom: series + 1,
      });
      starts[target] = fit.coefficients;
      for (const at of fit.support)
        for (const [variable, weight] of terms[at])
          recursion[target * width + variable - series] += weight * fit.coefficients[at];
      return fit;
    });
    return { recursion, converged: fits.every(({ converged }) => converged) };
  };
}
