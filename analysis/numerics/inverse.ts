import { addGram, choleskyInPlace, solveLowerInPlace, withKernelArrays } from './dense.ts';
import { DEPENDENT } from './gram.ts';

export function identity(size: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let row = 0; row < size; row++) matrix[row * (size + 1)] = 1;
  return matrix;
}

/** The inverse of a positive definite matrix, flat by rows. It is exactly symmetric. */
export function invertGram(gram: Float64Array, size: number): Float64Array {
  const whitened = solveLowerInPlace(choleskyInPlace(gram.slice(), size, DEPENDENT), size, identity(size));
  return addGram(new Float64Array(size * size), whitened, size, 'columns');
}

/** −Infinity unless the matrix is positive definite. */
export function logDeterminant(matrix: Float64Array, size: number): number {
  return withKernelArrays((allocate) => {
    const lower = allocate(size * size);
    lower.set(matrix);
    choleskyInPlace(lower, size);
    let sum = 0;
    for (let row = 0; row < size; row++) sum += 2 * Math.log(lower[row * (size + 1)]);
    return sum;
  });
}
