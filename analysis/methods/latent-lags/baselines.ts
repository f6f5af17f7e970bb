/** The two autoregressions that Hosseini et al. compare with (§VI), with squared losses. Levels are in units of a correlation. */
import { range } from 'd3-array';
import { addProduct } from '../../numerics/dense.ts';
import { eigenvalues } from '../../numerics/hermitian.ts';
import { weightedLasso } from '../../numerics/lasso.ts';
import { accelerate, shrinkSingularValues, softThreshold } from '../../numerics/proximal.ts';
import { between, toeplitz } from './covariances.ts';
import type { Covariances } from './covariances.ts';
import type { Solution } from './regression.ts';

export function grangerFitter(covariances: Covariances, lags: number): (level: number) => Solution {
  const { series } = covariances;
  const [gram, width] = [toeplitz(covariances, 1, lags), lags * series];
  const moments = range(series).map((target) =>
    new Float64Array(width).map((_, at) => between(covariances, target, series + at)),
  );
  const recursion = new Float64Array(series * width);
  return (level) => {
    const fits = moments.map((own, target) => {
      const start = recursion.subarray(target * width, (target + 1) * width);
      const fit = weightedLasso(
        gram,
        own,
        own.map(() => level),
        { start, tolerance: 1e-9 },
      );
      start.set(fit.coefficients);
      return fit;
    });
    return { recursion: recursion.slice(), converged: fits.every(({ converged }) => converged) };
  };
}

/** Eq. 8. @param price The penalty on the low-rank part's singular values, over the level. */
export function lowRankFitter(
  { series, lagged }: Covariances,
  price: number,
): (level: number) => Solution & { sparse: Float64Array } {
  const [area, rate] = [series * series, 0.5 / eigenvalues(lagged[0], series)[0]];
  const point = new Float64Array(2 * area);
  const whole = (parts: Float64Array): Float64Array =>
    parts.subarray(0, area).map((entry, cell) => entry + parts[area + cell]);
  return (level) => {
    const step = (next: Float64Array): void => {
      const pull = addProduct(
        lagged[1].slice(),
        whole(next),
        lagged[0],
        { rows: series, depth: series, columns: series },
        -1,
      );
      for (let cell = 0; cell < area; cell++) {
        next[cell] = softThreshold(next[cell] + rate * pull[cell], rate * level);
        next[area + cell] += rate * pull[cell];
      }
      shrinkSingularValues(next.subarray(area), series, rate * level * price);
    };
    const { converged } = accelerate(point, { step, tolerance: 1e-5, mostSteps: 2000 });
    return { recursion: whole(point), sparse: point.slice(0, area), converged };
  };
}
