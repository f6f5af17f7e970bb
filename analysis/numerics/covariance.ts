/** Cross products, correlations and pairs. Square matrices are flat by rows. */
import { dotAt } from './gram.ts';

export type Pair = [first: number, second: number];

/** Every unordered pair of 0, 1, …, count − 1, with the smaller first. */
export function allPairs(count: number): Pair[] {
  const pairs: Pair[] = [];
  for (let first = 0; first < count; first++) {
    for (let second = first + 1; second < count; second++) pairs.push([first, second]);
  }
  return pairs;
}

/** Adds `weight` times the dot product of every two of `size` series, which are stored one after another. */
export function addCrossProducts(
  sums: Float64Array,
  series: Float64Array,
  size: number,
  weight = 1,
): Float64Array {
  const length = series.length / size;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      sums[row * size + column] += weight * dotAt(series, row * length, series, column * length, length);
      sums[column * size + row] = sums[row * size + column];
    }
  }
  return sums;
}

export function diagonalOf(matrix: Float64Array, size: number): Float64Array {
  return Float64Array.from({ length: size }, (_, row) => matrix[row * size + row]);
}

/** Scaled to a unit diagonal. Of a precision matrix, this gives minus the partial correlations. */
export function correlationOf(matrix: Float64Array, size: number): Float64Array {
  const scales = diagonalOf(matrix, size).map(Math.sqrt);
  return matrix.map((entry, cell) => entry / (scales[Math.floor(cell / size)] * scales[cell % size]));
}
