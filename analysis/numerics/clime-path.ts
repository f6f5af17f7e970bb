/**
 * CLIME (Cai, Liu and Luo, 2011) along its whole path, by the parametric dual simplex. Column i is the least |ω|₁ with
 * |Sω − eᵢ|∞ ≤ λ. It is piecewise linear in λ, and has as many entries as it has tight constraints.
 */
import { dotAt } from './gram.ts';

/** Slower rates of change count as none. */
const TINY = 1e-10;

class Basis {
  /** The entries that are not zero and the constraints that are tight, with their signs. */
  readonly entries: number[] = [];
  readonly tight: number[] = [];
  readonly entrySigns: number[] = [];
  readonly tightSigns: number[] = [];
  /** The inverse of S on them: a row for each entry and a column for each constraint, `size` apart. */
  readonly inverse: Float64Array;
  private readonly matrix: Float64Array;
  private readonly size: number;

  constructor(matrix: Float64Array, size: number, room: Float64Array) {
    this.matrix = matrix;
    this.size = size;
    this.inverse = room;
  }

  /** A constraint's row in terms of the tight ones. */
  across(constraint: number): Float64Array {
    const { entries, inverse, matrix, size } = this;
    const shares = new Float64Array(entries.length);
    for (let row = 0; row < entries.length; row++) {
      const weight = matrix[constraint * size + entries[row]];
      for (let at = 0; at < shares.length; at++) shares[at] += weight * inverse[row * size + at];
    }
    return shares;
  }

  /** An entry's column in terms of the present ones. */
  private down(entry: number): Float64Array {
    const column = new Float64Array(this.tight.length);
    for (let at = 0; at < column.length; at++) column[at] = this.matrix[entry * this.size + this.tight[at]];
    return column.map((_, row) => dotAt(this.inverse, row * this.size, column, 0, column.length));
  }

  grow(entry: number, entrySign: number, constraint: number, tightSign: number): void {
    const { entries, inverse, matrix, size } = this;
    const [down, across, count] = [this.down(entry), this.across(constraint), entries.length];
    let pivot = matrix[constraint * size + entry];
    for (let row = 0; row < count; row++) pivot -= matrix[constraint * size + entries[row]] * down[row];
    for (let row = 0; row < count; row++) {
      const share = down[row] / pivot;
      for (let at = 0; at < count; at++) inverse[row * size + at] += share * across[at];
      inverse[row * size + count] = -share;
      inverse[count * size + row] = -across[row] / pivot;
    }
    inverse[count * size + count] = 1 / pivot;
    [entries[count], this.entrySigns[count]] = [entry, entrySign];
    [this.tight[count], this.tightSigns[count]] = [constraint, tightSign];
  }

  shrink(leaving: number, loosened: number): void {
    const { inverse, size } = this;
    const last = this.entries.length - 1;
    for (let row = 0; row <= last; row++) {
      const share = row === leaving ? 0 : inverse[row * size + loosened] / inverse[leaving * size + loosened];
      for (let at = 0; at <= last; at++) inverse[row * size + at] -= share * inverse[leaving * size + at];
    }
    inverse.copyWithin(leaving * size, last * size, last * size + last + 1);
    for (let row = 0; row < last; row++) inverse[row * size + loosened] = inverse[row * size + last];
    for (const list of [this.entries, this.entrySigns]) list.copyWithin(leaving, last).pop();
    for (const list of [this.tight, this.tightSigns]) list.copyWithin(loosened, last).pop();
  }

  swapEntry(place: number, entry: number, sign: number): void {
    const { inverse, size } = this;
    const down = this.down(entry);
    for (let at = 0; at < down.length; at++) inverse[place * size + at] /= down[place];
    for (let row = 0; row < down.length; row++) {
      if (row === place) continue;
      for (let at = 0; at < down.length; at++)
        inverse[row * size + at] -= down[row] * inverse[place * size + at];
    }
    [this.entries[place], this.entrySigns[place]] = [entry, sign];
  }

  swapConstraint(place: number, constraint: number, sign: number): void {
    const { inverse, size } = this;
    const across = this.across(constraint);
    for (let row = 0; row < across.length; row++) {
      const share = inverse[row * size + place] / across[place];
      for (let at = 0; at < across.length; at++) inverse[row * size + at] -= share * across[at];
      inverse[row * size + place] = share;
    }
    [this.tight[place], this.tightSigns[place]] = [constraint, sign];
  }
}

/**
 * Each bound's matrix, not yet symmetric, with column i in row i. The list ends early where no matrix meets the
 * bound, as happens for a singular S.
 * @param bounds Falling.
 */
export function climePath(matrix: Float64Array, size: number, bounds: readonly number[]): Float64Array[] {
  const path = bounds.map(() => new Float64Array(size * size));
  const room = new Float64Array(size * size);
  const [values, rates, slack, slackRates, duals, pulls, pullRates] = Array.from(
    { length: 7 },
    () => new Float64Array(size),
  );
  const addRow = (sum: Float64Array, row: number, weight: number): void => {
    for (let at = 0, from = row * size; at < size; at++) sum[at] += weight * matrix[from + at];
  };

  /** Returns how many of the bounds it reached. */
  const follow = (column: number): number => {
    const basis = new Basis(matrix, size, room);
    const { entries, tight, entrySigns, tightSigns, inverse } = basis;
    for (const vector of [values, slack, duals, pulls]) vector.fill(0);
    slack[column] = 1;
    let [bound, reached] = [1, 0];
    for (let pivots = 0; pivots < 50 * size; pivots++) {
      // The bound falls until an entry reaches zero or a constraint becomes tight.
      let [fall, leaving, binding] = [Infinity, -1, -1];
      slackRates.fill(0);
      for (let row = 0; row < entries.length; row++) {
        let rate = 0;
        for (let at = 0; at < tight.length; at++) rate += inverse[row * size + at] * tightSigns[at];
        rates[row] = rate;
        addRow(slackRates, entries[row], -rate);
        const reach = Math.max(0, -values[entries[row]] / rate);
        if (rate * entrySigns[row] < -TINY && reach < fall) [fall, leaving] = [reach, row];
      }
      for (let at = 0; at < size; at++) {
        const up = 1 + slackRates[at] > TINY ? (bound - slack[at]) / (1 + slackRates[at]) : Infinity;
        const down = 1 - slackRates[at] > TINY ? (bound + slack[at]) / (1 - slackRates[at]) : Infinity;
        const reach = Math.max(0, Math.min(up, down));
        if (reach < fall && !tight.includes(at)) [fall, leaving, binding] = [reach, -1, at];
      }
      for (; reached < path.length && bounds[reached] >= bound - fall - TINY; reached++) {
        for (const [row, entry] of entries.entries())
          path[reached][column * size + entry] = values[entry] + (bound - bounds[reached]) * rates[row];
      }
      if (reached === path.length) break;
      bound -= fall;
      for (let row = 0; row < entries.length; row++) values[entries[row]] += fall * rates[row];
      for (let at = 0; at < size; at++) slack[at] += fall * slackRates[at];

      // The duals move until one reaches zero or another entry is worth its cost.
      const sign = leaving < 0 ? Math.sign(slack[binding]) : entrySigns[leaving];
      const shares =
        leaving < 0 ? basis.across(binding) : inverse.slice(leaving * size, leaving * size + tight.length);
      let [step, loosened, entering] = [Infinity, -1, -1];
      pullRates.fill(0);
      if (leaving < 0) addRow(pullRates, binding, sign);
      for (let at = 0; at < tight.length; at++) {
        const rate = -sign * shares[at];
        addRow(pullRates, tight[at], rate);
        const reach = Math.max(0, -duals[tight[at]] / rate);
        if (rate * tightSigns[at] < -TINY && reach < step) [step, loosened] = [reach, at];
      }
      for (let at = 0; at < size; at++) {
        if (Math.abs(pullRates[at]) <= TINY) continue;
        const reach = Math.max(0, (Math.sign(pullRates[at]) - pulls[at]) / pullRates[at]);
        if (reach < step && (at === entries[leaving] || !entries.includes(at)))
          [step, loosened, entering] = [reach, -1, at];
      }
      if (step === Infinity) break;
      for (let at = 0; at < tight.length; at++) duals[tight[at]] -= step * sign * shares[at];
      for (let at = 0; at < size; at++) pulls[at] += step * pullRates[at];
      if (leaving < 0) duals[binding] = step * sign;
      else values[entries[leaving]] = 0;
      if (loosened >= 0) duals[tight[loosened]] = 0;

      if (leaving < 0 && loosened < 0) basis.grow(entering, Math.sign(pulls[entering]), binding, sign);
      else if (leaving < 0) basis.swapConstraint(loosened, binding, sign);
      else if (loosened < 0) basis.swapEntry(leaving, entering, Math.sign(pulls[entering]));
      else basis.shrink(leaving, loosened);
    }
    return reached;
  };
  for (let column = 0; column < size && path.length > 0; column++) path.length = follow(column);
  return path;
}
