import { addGram } from '../numerics/dense.ts';

const MOST_LAGS = 200;

/**
 * For each pair, the variance of the dot product of two independent series that each resemble their own past (Bartlett,
 * 1935), from their autocovariances up to a fifth of their length.
 * @param values Centred series of one length, one after another.
 */
export function serialVariances(values: Float64Array, series: number): Float64Array {
  const length = values.length / series;
  const lags = Math.min(MOST_LAGS, Math.ceil(length / 5));
  const covariances = new Float64Array(series * lags);
  for (let row = 0; row < series; row++) {
    const own = values.subarray(row * length, (row + 1) * length);
    for (let lag = 0; lag < lags; lag++) {
      let total = 0;
      for (let at = lag; at < length; at++) total += own[at] * own[at - lag];
      covariances[row * lags + lag] = total * Math.sqrt((lag === 0 ? 1 : 2) / (length - lag));
    }
  }
  return addGram(new Float64Array(series * series), covariances, series, 'rows');
}
