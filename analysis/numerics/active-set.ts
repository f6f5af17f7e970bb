/**
 * The graphical lasso's inner solver: the same problem as `weightedLasso`, for a positive definite Gram matrix and
 * solved thousands of times from a nearby answer. With the right signs that is one small linear solve, however
 * ill-conditioned; wrong signs are mended by feature-sign search (Lee et al., 2007). It allocates nothing.
 */
import { rowAdder } from './dense.ts';
import { dotAt } from './gram.ts';

/** A slope may pass its weight by this share of the variable's scale, so that rounding can't cause a cycle. */
const SLACK = 1e-13;

export class ActiveSet {
  /** Ga, after `solve`. */
  readonly fitted: Float64Array;
  private readonly gram: Float64Array;
  private readonly size: number;
  private readonly addRow: (row: number, weight: number) => void;
  private readonly members: Int32Array;
  private readonly signs: Float64Array;
  /** The Cholesky factor on the members, with the reciprocal on its diagonal. The first `factored` rows are current. */
  private readonly lower: Float64Array;
  private readonly target: Float64Array;
  private count = 0;
  private factored = 0;

  /** Both arrays come from `withKernelArrays`. The Gram matrix may change between solves. */
  constructor(gram: Float64Array, fitted: Float64Array) {
    this.gram = gram;
    this.fitted = fitted;
    this.size = fitted.length;
    this.addRow = rowAdder(fitted, gram);
    this.members = new Int32Array(this.size);
    this.signs = new Float64Array(this.size);
    this.lower = new Float64Array(gram.length);
    this.target = new Float64Array(this.size);
  }

  /** Improves `coefficients` in place, and says whether they are optimal. An infinite weight holds one at zero. */
  solve(moments: Float64Array, weights: Float64Array, coefficients: Float64Array): boolean {
    const { size, members, fitted } = this;
    this.count = this.factored = 0;
    for (let row = 0; row < size; row++) {
      if (coefficients[row] === 0) continue;
      if (weights[row] === Infinity) coefficients[row] = 0;
      else this.admit(row, coefficients[row]);
    }
    for (let step = 0; step < 10 * size; step++) {
      this.solveWithSigns(moments, weights);
      if (!this.moveTowardsTarget(coefficients)) continue;
      fitted.fill(0);
      for (let at = 0; at < this.count; at++) this.addRow(members[at], coefficients[members[at]]);
      let entering = -1;
      for (let row = 0, largest = 0; row < size; row++) {
        const excess = Math.abs(moments[row] - fitted[row]) - weights[row];
        if (!(excess > largest) || coefficients[row] !== 0 || excess < SLACK * this.gram[row * (size + 1)])
          continue;
        entering = row;
        largest = excess;
      }
      if (entering < 0) return true;
      this.admit(entering, moments[entering] - fitted[entering]);
    }
    return false;
  }

  private admit(row: number, sign: number): void {
    this.members[this.count] = row;
    this.signs[this.count++] = Math.sign(sign);
  }

  private solveWithSigns(moments: Float64Array, weights: Float64Array): void {
    const { gram, size, members, lower, target, count } = this;
    for (let row = this.factored, at = row * size; row < count; row++, at += size) {
      const from = members[row] * size;
      for (let column = 0; column < row; column++) {
        lower[at + column] =
          (gram[from + members[column]] - dotAt(lower, at, lower, column * size, column)) *
          lower[column * (size + 1)];
      }
      const own = gram[from + members[row]] - dotAt(lower, at, lower, at, row);
      lower[at + row] = own > 0 ? 1 / Math.sqrt(own) : 0;
    }
    this.factored = count;
    for (let row = 0, at = 0; row < count; row++, at += size) {
      const slope = moments[members[row]] - this.signs[row] * weights[members[row]];
      target[row] = (slope - dotAt(lower, at, target, 0, row)) * lower[at + row];
    }
    for (let row = count - 1, at = row * size; row >= 0; row--, at -= size) {
      const value = (target[row] *= lower[at + row]);
      for (let column = 0; column < row; column++) target[column] -= lower[at + column] * value;
    }
  }

  /** Goes as far as the signs hold. If one would change, its member leaves and the answer is false. */
  private moveTowardsTarget(coefficients: Float64Array): boolean {
    const { members, signs, target } = this;
    let share = 1;
    let leaving = -1;
    for (let at = 0; at < this.count; at++) {
      if (signs[at] * target[at] > 0) continue;
      const value = coefficients[members[at]];
      const reach = value === 0 ? 0 : value / (value - target[at]);
      if (reach > share) continue;
      share = reach;
      leaving = at;
    }
    for (let at = 0; at < this.count; at++)
      coefficients[members[at]] += share * (target[at] - coefficients[members[at]]);
    if (leaving < 0) return true;
    coefficients[members[leaving]] = 0;
    members.copyWithin(leaving, leaving + 1, this.count);
    signs.copyWithin(leaving, leaving + 1, this.count--);
    this.factored = leaving;
    return false;
  }
}
