/**
 * Algorithm 1 of Hosseini et al., by projected FISTA. As printed its optimum is q₀ = 1, K₁ = −I and B₁ = 0 on any data,
 * so the diagonals of K₁ and K₂ are held at zero. The point is B₁, K₁, K₂ and q, each over a scale that evens their curvature.
 */
import { range, sum } from 'd3-array';
import { addProduct, withKernelArrays } from '../../numerics/dense.ts';
import { submatrix } from '../../numerics/gram.ts';
import { eigenvalues } from '../../numerics/hermitian.ts';
import { accelerate, projectInBall, projectOnSimplex } from '../../numerics/proximal.ts';
import type { Convergence } from '../../numerics/proximal.ts';
import { equationsFor, implied, instrumented } from './covariances.ts';
import type { Covariances } from './covariances.ts';
import type { Fitter, Shape } from './regression.ts';

/** B is at most 20, which no stable process nears. */
const FLOOR = 0.05;
const REWEIGHTINGS = 3;

/** Row a of eq. 7, as coefficients of the variables from lag 0 to θmax + 1. */
function rowsOf(point: Float64Array, series: number, delay: number, into: Float64Array): Float64Array {
  const [area, size] = [series * series, (delay + 2) * series];
  into.fill(0);
  for (let row = 0; row < series; row++) {
    for (let column = 0; column < series; column++) {
      into[row * size + series + column] = -point[series + row * series + column];
      into[row * size + 2 * series + column] = point[series + area + row * series + column];
    }
    into[row * size + row] = point[row];
    for (let lag = 0; lag <= delay; lag++)
      into[row * size + (lag + 1) * series + row] -= point[series + 2 * area + lag];
  }
  return into;
}

/** Minimises the weighted sum of squared norms, in place. */
export function descend(
  point: Float64Array,
  products: Float64Array,
  series: number,
  [first, second]: [radius: number, radius: number],
  { tolerance = 1e-5, mostSteps = 3000 } = {},
): Convergence {
  const [area, size] = [series * series, Math.sqrt(products.length)];
  const [delay, shares] = [size / series - 2, series + 2 * area];
  const largest = (matrix: Float64Array): number => eigenvalues(matrix, Math.sqrt(matrix.length))[0];
  const ofShares = new Float64Array((delay + 1) ** 2).map((_, cell) =>
    sum(
      range(series),
      (at) =>
        products[
          ((Math.floor(cell / (delay + 1)) + 1) * series + at) * size +
            ((cell % (delay + 1)) + 1) * series +
            at
        ],
    ),
  );
  const [ofFirst, ofSecond] = [1, 2].map((lag) =>
    largest(submatrix(products, size, range(lag * series, (lag + 1) * series))),
  );
  const [ofAll, blocks] = [largest(ofShares), second > 0 ? 4 : 3];
  const rates = point.map(
    (_, at) =>
      1 /
      blocks /
      Math.max(
        1e-12,
        at < series
          ? products[at * (size + 1)]
          : at < series + area
            ? ofFirst
            : at < shares
              ? ofSecond
              : ofAll,
      ),
  );
  return withKernelArrays((allocate) => {
    const [rows, slopes, gram] = [series * size, series * size, size * size].map(allocate);
    gram.set(products);
    const step = (next: Float64Array): void => {
      addProduct(slopes.fill(0), rowsOf(next, series, delay, rows), gram, {
        rows: series,
        depth: size,
        columns: size,
      });
      for (let row = 0; row < series; row++) {
        next[row] = Math.max(FLOOR, next[row] - rates[row] * slopes[row * size + row]);
        for (let column = 0, at = series + row * series; column < series; column++, at++) {
          if (column === row) continue;
          next[at] += rates[at] * slopes[row * size + series + column];
          next[at + area] -= rates[at + area] * slopes[row * size + 2 * series + column];
        }
        for (let lag = 0; lag <= delay; lag++)
          next[shares + lag] += rates[shares] * slopes[row * size + (lag + 1) * series + row];
      }
      projectInBall(next.subarray(series, series + area), first);
      projectInBall(next.subarray(series + area, shares), second);
      projectOnSimplex(next.subarray(shares));
    };
    return accelerate(point, { step, tolerance, mostSteps });
  });
}

export function startingPoint(series: number, delay: number): Float64Array {
  return new Float64Array(series + 2 * series * series + delay + 1)
    .fill(1, 0, series)
    .fill(1 / (delay + 1), -(delay + 1));
}

/** The level is λ₁ for each series, and λ₂ is d times λ₁. The norms are not squared, so each is weighted by one over its last size. */
export function publishedFitter(covariances: Covariances, { delay, carry }: Shape, tolerance = 1e-4): Fitter {
  const { series, lagged } = covariances;
  const [point, size] = [startingPoint(series, delay), (delay + 2) * series];
  let weights = equationsFor(delay).map(() => 1);
  let rounds = REWEIGHTINGS;
  return (level) => {
    let [recursion, converged] = [new Float64Array(0), true];
    for (let round = 0; round < rounds; round++) {
      ({ converged } = descend(
        point,
        instrumented(covariances, delay, weights),
        series,
        [level * series, carry * level * series],
        { tolerance },
      ));
      const rows = rowsOf(point, series, delay, new Float64Array(series * size));
      recursion = new Float64Array(series * (size - series)).map((_, cell) => {
        const row = Math.floor(cell / (size - series));
        return 0 - rows[cell + (row + 1) * series] / point[row];
      });
      weights = equationsFor(delay).map((lag) => {
        const square = sum(
          implied(covariances, recursion, lag + 1),
          (value, cell) => (point[Math.floor(cell / series)] * (lagged[lag + 1][cell] - value)) ** 2,
        );
        return 1 / Math.sqrt(1e-12 + square);
      });
    }
    // Along a path the weights hardly change.
    rounds = tolerance < 1e-5 ? REWEIGHTINGS : 1;
    return { recursion, converged, floored: range(series).filter((row) => point[row] <= FLOOR) };
  };
}
