import { addGram, multiply } from '../numerics/dense.ts';

const MOST_LAGS = 200;

/** Weighted so that the dot product of two series' is Bartlett's sum. */
function autocovariances(values: Float64Array, series: number): Float64Array {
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
  return covariances;
}

/**
 * For each pair, the variance of the dot product of two independent series that each resemble their own past (Bartlett,
 * 1935), from their autocovariances up to a fifth of their length.
 * @param values Centred series of one length, one after another.
 */
export function serialVariances(values: Float64Array, series: number): Float64Array {
  return addGram(new Float64Array(series * series), autocovariances(values, series), series, 'rows');
}

/**
 * The same where means over blocks have been taken out, which scatters a series' memory over lags that the sum above does
 * not reach. The dot product is also that of one series with the other as it was, whose memory is still in order.
 * @param before The series with those means left in, on the same scale.
 */
export function blockedVariances(values: Float64Array, before: Float64Array, series: number): Float64Array {
  const [own, other] = [values, before].map((each) => autocovariances(each, series));
  const sums = multiply(own, other, {
    rows: series,
    depth: own.length / series,
    columns: series,
    transposeB: true,
  });
  return sums.map((sum, cell) => (sum + sums[(cell % series) * series + Math.floor(cell / series)]) / 2);
}
