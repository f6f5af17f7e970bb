/** Series whose variances rise at the same time in a trial, or in the same condition, correlate more by chance than steady ones. */
import { sharedFloat64 } from '../data/times.ts';
import { addProduct } from '../numerics/dense.ts';
import { readResiduals } from './baseline.ts';
import type { Series } from './baseline.ts';
import { seriesCount } from './source.ts';

/**
 * By target, then variable: the variance of their sum of products when trials are shuffled within conditions, over
 * what steady variances would give. For series with a stimulus.
 */
export function sharedSpread(series: Series, lags: number): Float64Array {
  const [width, { bins }] = [seriesCount(series), series.stretches[0]];
  const size = (lags + 1) * width;
  const [products, totals] = [new Float64Array(size * width), new Float64Array(size)];
  const [residuals, means] = [new Float64Array(bins * width), new Float64Array(bins * width)];
  let degrees = 0;
  for (const trials of Map.groupBy(
    series.stretches.keys(),
    (trial) => series.stretches[trial].stratum,
  ).values()) {
    const squares = new Float64Array(bins * width);
    for (const trial of trials) {
      readResiduals(series, trial, 0, residuals, means);
      for (let at = 0; at < squares.length; at++) squares[at] += residuals[at] ** 2;
    }
    const shape = { rows: width, depth: bins - lags, columns: width, transposeA: true };
    for (let lag = 0; lag <= lags; lag++) {
      const past = squares.subarray((lags - lag) * width, (bins - lag) * width);
      const block = products.subarray(lag * width * width, (lag + 1) * width * width);
      addProduct(block, past, squares.subarray(lags * width), shape, 1 / (trials.length - 1));
      for (let at = 0; at < past.length; at++) totals[lag * width + (at % width)] += past[at];
    }
    degrees += (trials.length - 1) * (bins - lags);
  }
  const spread = sharedFloat64(width * size);
  for (let target = 0; target < width; target++) {
    for (let variable = 0; variable < size; variable++)
      spread[target * size + variable] =
        (degrees * products[variable * width + target]) / (totals[variable] * totals[target]);
  }
  return spread;
}
