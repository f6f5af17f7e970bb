/**
 * Dense linear algebra on the SIMD kernels. Matrices are flat by rows. Any array will do; one from
 * `withKernelArrays` is not copied. An output must not overlap an input.
 */
import { isLent, kernels, onKernel } from './kernels/memory.ts';

export { withKernelArrays } from './kernels/memory.ts';

/** A is `rows` × `depth` and B is `depth` × `columns`, each after any transposing. */
export interface ProductShape {
  rows: number;
  depth: number;
  columns: number;
  transposeA?: boolean;
  transposeB?: boolean;
}

/** The kernels check no bounds, so a wrong size must stop here. */
function expectSize(matrix: Float64Array, rows: number, columns: number): void {
  if (matrix.length !== rows * columns || !Number.isInteger(rows) || !Number.isInteger(columns)) {
    throw new RangeError(`${matrix.length} entries are not ${rows} × ${columns}.`);
  }
}

/** C += weight · AB. */
export function addProduct(
  sum: Float64Array,
  a: Float64Array,
  b: Float64Array,
  shape: ProductShape,
  weight = 1,
): Float64Array {
  const { rows, depth, columns } = shape;
  expectSize(a, rows, depth);
  expectSize(b, depth, columns);
  expectSize(sum, rows, columns);
  const aStrides = shape.transposeA ? [8, 8 * rows] : [8 * depth, 8];
  const bStrides = shape.transposeB ? [8, 8 * depth] : [8 * columns, 8];
  return onKernel(sum, [a, b], (c, left, right) =>
    kernels.addProduct(
      rows,
      columns,
      depth,
      weight,
      left,
      ...aStrides,
      right,
      ...bStrides,
      c,
      8 * columns,
      0,
    ),
  );
}

export function multiply(a: Float64Array, b: Float64Array, shape: ProductShape): Float64Array {
  return addProduct(new Float64Array(shape.rows * shape.columns), a, b, shape);
}

/**
 * Adds `weight` times the dot product of every two of `size` variables to a symmetric matrix, which stays exactly so.
 * @param variablesIn `columns` for XᵀX, with one row an observation; `rows` for XXᵀ.
 */
export function addGram(
  gram: Float64Array,
  data: Float64Array,
  size: number,
  variablesIn: 'rows' | 'columns',
  weight = 1,
): Float64Array {
  const depth = size === 0 ? 0 : data.length / size;
  expectSize(gram, size, size);
  expectSize(data, size, depth);
  const [across, along] = variablesIn === 'rows' ? [8 * depth, 8] : [8, 8 * size];
  return onKernel(gram, [data], (c, x) => {
    kernels.addProduct(size, size, depth, weight, x, across, along, x, along, across, c, 8 * size, 1);
    kernels.reflect(size, c, 8 * size, 8, 0);
  });
}

/**
 * Replaces a symmetric matrix, of which only the lower triangle is read, by its lower Cholesky factor.
 * A variable that keeps no more than the share `dependent`
 * of its variance, given the earlier ones, gets a column of zeros: a zero on the diagonal means "not positive definite".
 */
export function choleskyInPlace(matrix: Float64Array, size: number, dependent = 0): Float64Array {
  expectSize(matrix, size, size);
  const floors = new Float64Array(size);
  for (let row = 0; row < size; row++) floors[row] = dependent * Math.abs(matrix[row * (size + 1)]);
  return onKernel(matrix, [floors], (a, least) => {
    kernels.reflect(size, a, 8, 8 * size, 0);
    kernels.factorUpper(size, a, 8 * size, least);
    kernels.reflect(size, a, 8 * size, 8, 1);
  });
}

/** Replaces B, which has `size` rows, by L⁻¹B or by L⁻ᵀB. A zero on L's diagonal gives a row of zeros. */
export function solveLowerInPlace(
  lower: Float64Array,
  size: number,
  values: Float64Array,
  transposed = false,
): Float64Array {
  const columns = size === 0 ? 0 : values.length / size;
  expectSize(lower, size, size);
  expectSize(values, size, columns);
  return onKernel(values, [lower], (b, t) => {
    if (!transposed) kernels.solveTriangular(size, columns, t, 8 * size, 8, b, 8 * columns);
    else
      kernels.solveTriangular(
        size,
        columns,
        t + 8 * (size * size - 1),
        -8,
        -8 * size,
        b + 8 * (size - 1) * columns,
        -8 * columns,
      );
  });
}

/** Writes Ax into `product`. */
export function applyMatrix(product: Float64Array, matrix: Float64Array, vector: Float64Array): Float64Array {
  expectSize(matrix, product.length, vector.length);
  return onKernel(product, [matrix, vector], (y, a, x) =>
    kernels.applyMatrix(product.length, vector.length, a, x, y),
  );
}

/** A += weight · xyᵀ. */
export function addOuter(matrix: Float64Array, x: Float64Array, y: Float64Array, weight = 1): Float64Array {
  expectSize(matrix, x.length, y.length);
  return onKernel(matrix, [x, y], (a, left, right) =>
    kernels.addOuter(x.length, y.length, weight, left, right, a),
  );
}

/** Holds each value within ± `bound`. */
export function clipInPlace(values: Float64Array, bound: number): Float64Array {
  return onKernel(values, [], (x) => kernels.clip(values.length, bound, x));
}

/** For inner loops. Both must be lent arrays. */
export function addScaled(sum: Float64Array, values: Float64Array, weight: number): void {
  if (!isLent(sum) || !isLent(values)) throw new Error('addScaled needs arrays from withKernelArrays.');
  expectSize(values, sum.length, 1);
  kernels.addScaled(sum.length, weight, values.byteOffset, sum.byteOffset);
}

/** For inner loops: a function that adds a multiple of one row of `matrix` to `sum`. Both must be lent arrays. */
export function rowAdder(sum: Float64Array, matrix: Float64Array): (row: number, weight: number) => void {
  const [size, target, first] = [sum.length, sum.byteOffset, matrix.byteOffset];
  if (!isLent(sum) || !isLent(matrix)) throw new Error('rowAdder needs arrays from withKernelArrays.');
  return (row, weight) => kernels.addScaled(size, weight, first + 8 * size * row, target);
}

/** The reverse: a function that adds a multiple of `vector` to one row of `matrix`. */
export function rowUpdater(
  matrix: Float64Array,
  vector: Float64Array,
): (row: number, weight: number) => void {
  const [size, source, first] = [vector.length, vector.byteOffset, matrix.byteOffset];
  if (!isLent(vector) || !isLent(matrix)) throw new Error('rowUpdater needs arrays from withKernelArrays.');
  return (row, weight) => kernels.addScaled(size, weight, source, first + 8 * size * row);
}

/** Several times faster than `Math.exp`, and within two units of its last digit. Arguments are clamped to −708 … 709. */
export function exponentiateInPlace(values: Float64Array): Float64Array {
  return onKernel(values, [], (x) => kernels.exponentiate(values.length, x));
}
