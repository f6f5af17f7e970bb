/** Triangular solves and the Cholesky factor, by halving, so that most of the work is matrix products. */
import { addProduct } from './product';
import { addScaled, scale } from './vectors';

/** Up to this size, packing for a product costs more than it saves. */
const SMALL = 20;

/** Near the middle, at a whole number of tiles each way. */
function split(size: i32): i32 {
  return max(SMALL, ((size / 2 + SMALL / 2) / SMALL) * SMALL);
}

/**
 * Replaces B by T⁻¹B for a lower triangular T. Negative strides from the last entries solve an upper one.
 * A zero on the diagonal gives a row of zeros.
 */
export function solveTriangular(
  size: i32,
  columns: i32,
  t: i32,
  tRow: i32,
  tColumn: i32,
  b: i32,
  bRow: i32,
): void {
  if (size <= SMALL) {
    for (let row = 0; row < size; row++) {
      const at = t + row * tRow;
      for (let known = 0; known < row; known++)
        addScaled(columns, -load<f64>(at + known * tColumn), b + known * bRow, b + row * bRow);
      const pivot = load<f64>(at + row * tColumn);
      scale(columns, pivot === 0 ? 0 : 1 / pivot, b + row * bRow);
    }
    return;
  }
  const half = split(size);
  solveTriangular(half, columns, t, tRow, tColumn, b, bRow);
  addProduct(
    size - half,
    columns,
    half,
    -1,
    t + half * tRow,
    tRow,
    tColumn,
    b,
    bRow,
    8,
    b + half * bRow,
    bRow,
    false,
  );
  solveTriangular(size - half, columns, t + half * (tRow + tColumn), tRow, tColumn, b + half * bRow, bRow);
}

/** Replaces the upper triangle of A by U, where A = UᵀU. A pivot that is not above its floor gives a row of zeros. */
export function factorUpper(size: i32, a: i32, stride: i32, floors: i32): void {
  if (size <= SMALL) {
    for (let row = 0; row < size; row++) {
      const at = a + row * (stride + 8);
      const pivot = load<f64>(at);
      scale(size - row, pivot > load<f64>(floors + row * 8) ? 1 / Math.sqrt(pivot) : 0, at);
      for (let step = 1; row + step < size; step++) {
        addScaled(size - row - step, -load<f64>(at + step * 8), at + step * 8, at + step * (stride + 8));
      }
    }
    return;
  }
  const half = split(size);
  const rest = size - half;
  const side = a + half * 8;
  const corner = a + half * (stride + 8);
  factorUpper(half, a, stride, floors);
  solveTriangular(half, rest, a, 8, stride, side, stride);
  addProduct(rest, rest, half, -1, side, 8, stride, side, stride, 8, corner, stride, true);
  factorUpper(rest, corner, stride, floors + half * 8);
}

/**
 * Copies the upper triangle into the lower or, with the strides exchanged, the lower into the upper.
 * Clearing the source as well transposes a triangular matrix.
 */
export function reflect(size: i32, a: i32, aRow: i32, aColumn: i32, clear: bool): void {
  for (let row = 1; row < size; row++) {
    for (let column = 0; column < row; column++) {
      const source = a + column * aRow + row * aColumn;
      store<f64>(a + row * aRow + column * aColumn, load<f64>(source));
      if (clear) store<f64>(source, 0);
    }
  }
}
