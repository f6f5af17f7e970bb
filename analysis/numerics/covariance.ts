/** Correlations and pairs. Square matrices are flat by rows. */

export type Pair = [first: number, second: number];

/** Every unordered pair of 0, 1, …, count − 1, with the smaller first. */
export function allPairs(count: number): Pair[] {
  const pairs: Pair[] = [];
  for (let first = 0; first < count; first++) {
    for (let second = first + 1; second < count; second++) pairs.push([first, second]);
  }
  return pairs;
}

export function diagonalOf(matrix: Float64Array, size: number): Float64Array {
  return Float64Array.from({ length: size }, (_, row) => matrix[row * size + row]);
}

/** Scaled to a unit diagonal. Of a precision matrix, this gives minus the partial correlations. */
export function correlationOf(matrix: Float64Array, size: number): Float64Array {
  const scales = diagonalOf(matrix, size).map(Math.sqrt);
  return matrix.map((entry, cell) => entry / (scales[Math.floor(cell / size)] * scales[cell % size]));
}

/** By pair, in the order of `allPairs`. */
export function partialCorrelations(precision: Float64Array, size: number): Float64Array {
  const scales = diagonalOf(precision, size).map(Math.sqrt);
  const partials = new Float64Array((size * (size - 1)) / 2);
  for (let row = 0, pair = 0; row < size; row++) {
    for (let column = row + 1; column < size; column++)
      partials[pair++] = 0 - precision[row * size + column] / (scales[row] * scales[column]);
  }
  return partials;
}
