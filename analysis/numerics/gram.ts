/** Least squares from Gram matrices, held flat by rows. Columns that repeat earlier ones are passed over. */
import { choleskyInPlace } from './dense.ts';

/** A column counts as dependent when this share of its squared norm, or less, is its own. */
export const DEPENDENT = 1e-9;

/** Σ a[from + i] · b[other + i] over i < count. */
export function dotAt(a: Float64Array, from: number, b: Float64Array, other: number, count: number): number {
  let even = 0;
  let odd = 0;
  let index = 0;
  for (; index + 3 < count; index += 4) {
    even += a[from + index] * b[other + index] + a[from + index + 2] * b[other + index + 2];
    odd += a[from + index + 1] * b[other + index + 1] + a[from + index + 3] * b[other + index + 3];
  }
  for (; index < count; index++) even += a[from + index] * b[other + index];
  return even + odd;
}

export function submatrix(gram: Float64Array, size: number, columns: ArrayLike<number>): Float64Array {
  const part = new Float64Array(columns.length ** 2);
  for (let row = 0, cell = 0; row < columns.length; row++) {
    for (let column = 0; column < columns.length; column++)
      part[cell++] = gram[columns[row] * size + columns[column]];
  }
  return part;
}

/** The Cholesky factor L of a positive semi-definite matrix. Dependent columns get the coefficient 0. */
export class GramFactor {
  readonly size: number;
  private readonly lower: Float64Array;
  /** One over L's diagonal; 0 for a dependent column. */
  private readonly pivots: Float64Array;

  /** Reads the lower triangle alone, so callers need not fill the rest. */
  constructor(gram: Float64Array, size: number) {
    this.size = size;
    this.lower = choleskyInPlace(gram.slice(), size, DEPENDENT);
    this.pivots = new Float64Array(size);
    for (let row = 0; row < size; row++) {
      const pivot = this.lower[row * (size + 1)];
      if (pivot > 0) this.pivots[row] = 1 / pivot;
    }
  }

  /** Replaces the vector v that starts at `at` by L⁻¹v. Dot products of such vectors are uᵀG⁻¹v. */
  whiten(values: Float64Array, at = 0, count = this.size): Float64Array {
    for (let row = 0; row < count; row++) {
      const known = dotAt(this.lower, row * this.size, values, at, row);
      values[at + row] = (values[at + row] - known) * this.pivots[row];
    }
    return values;
  }

  /** G⁻¹v. */
  solve(vector: Float64Array): Float64Array {
    const solution = this.whiten(vector.slice());
    for (let row = this.size - 1; row >= 0; row--) {
      const value = (solution[row] *= this.pivots[row]);
      for (let column = 0; column < row; column++)
        solution[column] -= this.lower[row * this.size + column] * value;
    }
    return solution;
  }
}
