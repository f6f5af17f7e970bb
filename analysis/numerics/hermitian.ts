/** Hermitian matrices, held as their real part and then their imaginary part, each flat by rows. A real symmetric matrix may leave the second out. */
import { range } from 'd3-array';
import { addGram, addProduct } from './dense.ts';
import { kernels, withKernelArrays } from './kernels/memory.ts';

export interface Eigen {
  /** All of them, highest first. */
  values: Float64Array;
  /** One row for each value that is over the floor, and the imaginary parts likewise. */
  real: Float64Array;
  imaginary: Float64Array;
}

/** @param floor Vectors cost most of the time, and are found only for values over this. */
export function hermitianEigen(matrix: Float64Array, size: number, floor = -Infinity): Eigen {
  const width = size + (size % 2);
  return withKernelArrays((allocate) => {
    const [a, z, diagonal, beside, phases, vector, work] = [2 * size, size, 1, 1, 2, 2, 4].map((rows) =>
      allocate(rows * width),
    );
    for (let row = 0; row * size < matrix.length; row++)
      a.set(matrix.subarray(row * size, (row + 1) * size), (2 * (row % size) + Number(row >= size)) * width);
    for (let row = 0; row < size; row++) z[row * (width + 1)] = 1;
    kernels.tridiagonalise(
      size,
      width,
      ...[a, diagonal, beside, phases, work].map(({ byteOffset }) => byteOffset),
    );
    if (
      !kernels.diagonalise(
        size,
        floor === Infinity ? 0 : width,
        diagonal.byteOffset,
        beside.byteOffset,
        z.byteOffset,
      )
    )
      throw new RangeError('A matrix with entries that are not finite has no eigenvalues.');
    const order = range(size).sort((first, second) => diagonal[second] - diagonal[first]);
    const wanted = order.filter((at) => diagonal[at] > floor);
    const [real, imaginary] = [
      new Float64Array(wanted.length * size),
      new Float64Array(wanted.length * size),
    ];
    const [realPart, imaginaryPart] = [vector.subarray(0, size), vector.subarray(width, width + size)];
    for (const [place, at] of wanted.entries()) {
      kernels.reflectBack(
        size,
        width,
        a.byteOffset,
        phases.byteOffset,
        z.byteOffset + 8 * at * width,
        vector.byteOffset,
        work.byteOffset,
      );
      real.set(realPart, place * size);
      imaginary.set(imaginaryPart, place * size);
    }
    return { values: Float64Array.from(order, (at) => diagonal[at]), real, imaginary };
  });
}

export const eigenvalues = (matrix: Float64Array, size: number): Float64Array =>
  hermitianEigen(matrix, size, Infinity).values;

/** Adds Σ u u* over the complex rows u. */
export function addHermitianGram(
  sum: Float64Array,
  real: Float64Array,
  imaginary: Float64Array,
  size: number,
): Float64Array {
  const area = size * size;
  addGram(sum.subarray(0, area), real, size, 'columns');
  if (sum.length === area) return sum;
  addGram(sum.subarray(0, area), imaginary, size, 'columns');
  withKernelArrays((allocate) => {
    const crossed = addProduct(allocate(area), imaginary, real, {
      rows: size,
      depth: real.length / size,
      columns: size,
      transposeA: true,
    });
    for (let row = 0; row < size; row++)
      for (let column = 0; column < size; column++)
        sum[area + row * size + column] += crossed[row * size + column] - crossed[column * size + row];
  });
  return sum;
}

/**
 * Replaces each eigenvalue of a matrix by `change` of it, which must not be negative, in place. Returns the new ones.
 * @param floor Values at or under this become zero.
 */
export function mapEigenvalues(
  matrix: Float64Array,
  size: number,
  change: (value: number) => number,
  floor = -Infinity,
): Float64Array {
  const { values, real, imaginary } = hermitianEigen(matrix, size, floor);
  const changed = values.subarray(0, real.length / size).map(change);
  for (let row = 0, cell = 0; row < changed.length; row++) {
    for (let column = 0, root = Math.sqrt(changed[row]); column < size; column++, cell++) {
      real[cell] *= root;
      imaginary[cell] *= root;
    }
  }
  matrix.fill(0);
  if (changed.length > 0) addHermitianGram(matrix, real, imaginary, size);
  return changed;
}
