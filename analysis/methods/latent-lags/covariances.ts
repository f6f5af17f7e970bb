/** Lagged covariances, and the sums of their products that eq. 4 of Hosseini et al. is solved from. Matrices are flat by rows. */
import { range, sum } from 'd3-array';
import { addGram, addProduct } from '../../numerics/dense.ts';
import { eigenvalues } from '../../numerics/hermitian.ts';
import { summed } from '../../selection/stability.ts';
import type { FoldSums } from '../../series/moments.ts';

export interface Covariances {
  series: number;
  rows: number;
  /** Σᵢ = E[x(t) x(t − i)ᵀ], from i = 0. Every lag has the same number of pairs. */
  lagged: Float64Array[];
}

export function covariancesOf({ gram, rows }: FoldSums, series: number): Covariances {
  const size = Math.sqrt(gram.length);
  const lagged = range(size / series).map((lag) =>
    new Float64Array(series * series).map(
      (_, cell) => gram[Math.floor(cell / series) * size + lag * series + (cell % series)] / rows,
    ),
  );
  return { series, rows, lagged };
}

export function pooled(folds: readonly Covariances[]): Covariances {
  const rows = sum(folds, (fold) => fold.rows);
  const lagged = folds[0].lagged.map((_, lag) =>
    summed(
      folds.map((fold) => fold.lagged[lag].map((value) => value * fold.rows)),
      1 / rows,
    ),
  );
  return { series: folds[0].series, rows, lagged };
}

/** E[x(t − i)ₐ x(t − j)_b], for variables `lag × series + index`. */
export function between({ series, lagged }: Covariances, first: number, second: number): number {
  const gap = Math.floor(second / series) - Math.floor(first / series);
  return gap >= 0
    ? lagged[gap][(first % series) * series + (second % series)]
    : lagged[-gap][(second % series) * series + (first % series)];
}

/** The covariance of the variables from lag `from` to `to`. */
export function toeplitz(covariances: Covariances, from: number, to: number): Float64Array {
  const [size, first] = [(to - from + 1) * covariances.series, from * covariances.series];
  return new Float64Array(size * size).map((_, cell) =>
    between(covariances, first + Math.floor(cell / size), first + (cell % size)),
  );
}

/** The lags i at which eq. 4 is fitted. */
export const equationsFor = (delay: number): number[] => range(delay, 2 * delay + 2);

/**
 * Eq. 4 is a regression of lag 0 on lags 1 to θmax + 1, in which the earlier past serves as instruments. These are
 * its sums of products, over the variables from lag 0 to θmax + 1.
 * @param weights One for each equation.
 */
export function instrumented(
  { series, lagged }: Covariances,
  delay: number,
  weights?: readonly number[],
): Float64Array {
  const size = (delay + 2) * series;
  const [gram, stack] = [new Float64Array(size * size), new Float64Array(size * series)];
  for (const [place, lag] of equationsFor(delay).entries()) {
    for (let back = 0; back <= delay + 1; back++) stack.set(lagged[lag + 1 - back], back * series * series);
    addGram(gram, stack, size, 'rows', weights?.[place] ?? 1);
  }
  return gram;
}

/** What a recursion, [A¹ … Aᴰ] with one row a target, makes of the lags before this one. */
export function implied({ series, lagged }: Covariances, recursion: Float64Array, lag: number): Float64Array {
  const width = recursion.length / series;
  const stack = new Float64Array(width * series);
  for (let back = 1; back * series <= width; back++)
    stack.set(lagged[lag - back], (back - 1) * series * series);
  return addProduct(new Float64Array(series * series), recursion, stack, {
    rows: series,
    depth: width,
    columns: series,
  });
}

/** Of M⁽ᵏ⁾ (eq. 13), highest first. It has full rank up to k = θmax, and no further (Corollary 2). */
export function orderValues({ series, lagged }: Covariances, order: number): Float64Array {
  const size = (order + 1) * series;
  const matrix = new Float64Array(size * size).map((_, cell) => {
    const [row, column] = [Math.floor(cell / size), cell % size];
    return lagged[order + 1 + Math.floor(column / series) - Math.floor(row / series)][
      (row % series) * series + (column % series)
    ];
  });
  return eigenvalues(addGram(new Float64Array(size * size), matrix, size, 'rows'), size).map((square) =>
    Math.sqrt(Math.max(0, square)),
  );
}
