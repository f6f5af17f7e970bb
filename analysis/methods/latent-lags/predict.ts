/** Forecasts, for which the paper gives no formula. Their errors come from covariances alone. */
import { range, sum } from 'd3-array';
import { addProduct, multiply } from '../../numerics/dense.ts';
import { dotAt, GramFactor } from '../../numerics/gram.ts';
import { between, toeplitz } from './covariances.ts';
import type { Covariances } from './covariances.ts';

type Terms = [variable: number, weight: number][];

/** A target's value less its recursion. */
function residualTerms(recursion: Float64Array, series: number, target: number): Terms {
  const [width, terms]: [number, Terms] = [recursion.length / series, [[target, 1]]];
  for (let at = 0; at < width; at++)
    if (recursion[target * width + at] !== 0) terms.push([series + at, -recursion[target * width + at]]);
  return terms;
}

function autocovariances(terms: Terms, covariances: Covariances, order: number): number[] {
  return range(order + 1).map((lag) => {
    let total = 0;
    for (const [first, weight] of terms)
      for (const [second, other] of terms)
        total += weight * other * between(covariances, first, second + lag * covariances.series);
    return total;
  });
}

/** The recursion's errors are a moving average, so each series' are predicted in turn from their own last few: 1, then minus those coefficients. */
function errorFilter(terms: Terms, covariances: Covariances, order: number): number[] {
  if (order === 0) return [1];
  const own = autocovariances(terms, covariances, order);
  const gram = new Float64Array(order * order).map(
    (_, cell) => own[Math.abs(Math.floor(cell / order) - (cell % order))],
  );
  return [1, ...new GramFactor(gram, order).solve(Float64Array.from(own.slice(1))).map((slope) => -slope)];
}

/** One bin ahead, on other data than the filter was fitted to, summed over series. */
export function heldOutError(
  recursion: Float64Array,
  train: Covariances,
  test: Covariances,
  order: number,
): number {
  return sum(range(train.series), (target) => {
    const terms = residualTerms(recursion, train.series, target);
    const [filter, own] = [errorFilter(terms, train, order), autocovariances(terms, test, order)];
    return sum(
      filter,
      (weight, lag) => weight * sum(filter, (other, second) => other * own[Math.abs(lag - second)]),
    );
  });
}

/** The recursion and its filter as one longer recursion. */
export function filtered(recursion: Float64Array, train: Covariances, order: number): Float64Array {
  const { series } = train;
  const width = recursion.length / series + order * series;
  const longer = new Float64Array(series * width);
  for (let target = 0; target < series; target++) {
    const terms = residualTerms(recursion, series, target);
    for (const [lag, share] of errorFilter(terms, train, order).entries())
      for (const [variable, weight] of terms)
        if (variable + lag * series >= series)
          longer[target * width + variable + (lag - 1) * series] -= share * weight;
  }
  return longer;
}

/** From 1 to `horizon` bins ahead, by iterating the recursion, summed over series. It stops where the covariances do. */
export function forecastErrors(recursion: Float64Array, test: Covariances, horizon: number): number[] {
  const { series, lagged } = test;
  const width = recursion.length / series;
  const [past, shape] = [toeplitz(test, 1, width / series), { rows: series, depth: width, columns: width }];
  const variance = sum(range(series), (at) => lagged[0][at * (series + 1)]);
  let weights = recursion;
  return range(Math.min(horizon, lagged.length - width / series)).map((ahead) => {
    const cross = sum(
      weights,
      (weight, cell) =>
        weight * between(test, Math.floor(cell / width), (ahead + 1) * series + (cell % width)),
    );
    const error = variance - 2 * cross + dotAt(multiply(weights, past, shape), 0, weights, 0, weights.length);
    const [now, nearest] = [
      weights,
      new Float64Array(series * series).map(
        (_, cell) => weights[Math.floor(cell / series) * width + (cell % series)],
      ),
    ];
    weights = addProduct(
      now.map((_, cell) => (cell % width < width - series ? now[cell + series] : 0)),
      nearest,
      recursion,
      { ...shape, depth: series },
    );
    return error;
  });
}
