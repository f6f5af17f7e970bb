/** Maximum-likelihood factor analysis, Σ = AAᵀ + D, by EM on a correlation matrix (Rubin and Thayer, 1982). */
import { addGram, multiply } from '../../../numerics/dense.ts';
import { identity, invertGram } from '../../../numerics/inverse.ts';
import type { Random } from '../../../numerics/random.ts';

const MOST_ITERATIONS = 2000;
const TOLERANCE = 1e-5;
/** A unit's own variance is held above this share, or it can collapse to 0. */
const LEAST_OWN = 0.005;

export function factorCovariance(
  sample: Float64Array,
  size: number,
  factors: number,
  random: Random,
): { covariance: Float64Array; converged: boolean } {
  /** Aᵀ. */
  let loadings: Float64Array = random
    .fillNormal(new Float64Array(factors * size))
    .map((value) => 0.1 * value);
  let own = Float64Array.from({ length: size }, (_, unit) => sample[unit * (size + 1)]);
  const square = { rows: factors, depth: size, columns: factors, transposeB: true };
  const wide = { rows: factors, depth: factors, columns: size };
  let change = factors > 0 ? Infinity : 0;
  for (let iteration = 0; iteration < MOST_ITERATIONS && change > TOLERANCE; iteration++) {
    const weighted = loadings.map((loading, cell) => loading / own[cell % size]);
    const unit = identity(factors);
    const unexplained = invertGram(
      multiply(weighted, loadings, square).map((entry, cell) => entry + unit[cell]),
      factors,
    );
    // The regression of the factors on the data, and the moments that it implies.
    const regression = multiply(unexplained, weighted, wide);
    const cross = multiply(regression, sample, { rows: factors, depth: size, columns: size });
    const moments = multiply(cross, regression, square).map((entry, cell) => entry + unexplained[cell]);
    loadings = multiply(invertGram(moments, factors), cross, wide);
    const before = own;
    own = before.map((_, at) => {
      let left = sample[at * (size + 1)];
      for (let cell = at; cell < cross.length; cell += size) left -= loadings[cell] * cross[cell];
      return Math.max(LEAST_OWN, left);
    });
    // The first step from small loadings changes little.
    change =
      iteration < 10
        ? Infinity
        : own.reduce((most, value, at) => Math.max(most, Math.abs(value - before[at])), 0);
  }
  const diagonal = identity(size).map((entry, cell) => entry * own[cell % size]);
  return { covariance: addGram(diagonal, loadings, size, 'columns'), converged: change <= TOLERANCE };
}
