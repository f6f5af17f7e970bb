import { range, sum } from 'd3-array';
import { centredInStrata } from '../data/repeats.ts';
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
  const [first, second] = [values, before].map((each) => autocovariances(each, series));
  const sums = multiply(first, second, {
    rows: series,
    depth: first.length / series,
    columns: series,
    transposeB: true,
  });
  return sums.map((own, cell) => (own + sums[(cell % series) * series + Math.floor(cell / series)]) / 2);
}

/**
 * For each pair of units, how many times drift multiplies the variance of the product of their counts, over its variance when trials are
 * shuffled within their strata; one at least.
 * @param counts By unit, and then by trial in order of time.
 * @param strata By trial, as are `conditions`. They may part a condition into blocks of time.
 */
export function serialInflations(
  counts: Float64Array,
  strata: readonly number[],
  conditions: readonly number[],
): Float64Array {
  const [trials, units] = [strata.length, counts.length / strata.length];
  const centred = centredInStrata(counts, strata);
  const energies = range(units).map((unit) =>
    sum(centred.subarray(unit * trials, (unit + 1) * trials), (value) => value * value),
  );
  const free = trials - new Set(strata).size;
  return blockedVariances(centred, centredInStrata(counts, conditions), units).map((variance, cell) =>
    Math.max(1, (variance * free) / (energies[Math.floor(cell / units)] * energies[cell % units]) || 1),
  );
}

/** For each pair, what drift adds to the variance of that product. The arguments are those of `serialInflations`. */
export function serialExcess(
  counts: Float64Array,
  strata: readonly number[],
  conditions: readonly number[],
): Float64Array {
  const [trials, units] = [strata.length, counts.length / strata.length];
  const centred = centredInStrata(counts, strata);
  const members = [...Map.groupBy(strata.keys(), (trial) => strata[trial]).values()];
  const squares = range(units).flatMap((unit) =>
    members.map(
      (own) => sum(own, (trial) => centred[unit * trials + trial] ** 2) / Math.sqrt(own.length - 1),
    ),
  );
  const shuffled = addGram(new Float64Array(units * units), Float64Array.from(squares), units, 'rows');
  return serialInflations(counts, strata, conditions).map(
    (inflation, cell) => (inflation - 1) * shuffled[cell],
  );
}
