/** Sums of squares and products of two variables once others are regressed out, from a Gram matrix. */
import { applyMatrix } from '../numerics/dense.ts';
import { DEPENDENT, dotAt, submatrix } from '../numerics/gram.ts';
import { invertGram } from '../numerics/inverse.ts';

export interface PartialSums {
  /** x is the source and y the target. A variable that the conditions explain wholly has exactly 0. */
  xx: number;
  yy: number;
  xy: number;
  /** The number of conditions that do not repeat others. */
  rank: number;
}

export type PartialSummer = (source: number, target: number, given: readonly number[]) => PartialSums;

/**
 * A Cholesky factor of the conditions, of which the rows that the next set begins with are kept, as is the target's.
 * Searches vary the end of a set, so most tests cost two rows and not a whole factor.
 */
export function partialSummer(gram: Float64Array, size: number): PartialSummer {
  let room = 0;
  /** A row for each condition, then one for the source and one for the target. */
  let rows = new Float64Array(0);
  let pivots = new Float64Array(0);
  const factored: number[] = [];
  let [lastTarget, targetKnown] = [-1, 0];

  /** Fills a row from column `from` to `to`, and returns the variable's sum of squares that is left. */
  const whiten = (variable: number, row: number, from: number, to: number): number => {
    const at = row * room;
    for (let column = from; column < to; column++) {
      const known = dotAt(rows, column * room, rows, at, column);
      rows[at + column] = (gram[variable * size + factored[column]] - known) * pivots[column];
    }
    const whole = gram[variable * (size + 1)];
    const left = whole - dotAt(rows, at, rows, at, to);
    return left > DEPENDENT * whole ? left : 0;
  };

  return (source, target, given) => {
    const count = given.length;
    if (count > room) {
      room = 2 * count;
      [rows, pivots] = [new Float64Array((room + 2) * room), new Float64Array(room)];
      factored.length = 0;
    }
    let shared = 0;
    while (shared < count && factored[shared] === given[shared]) shared++;
    if (shared < count) factored.length = shared;
    for (let row = shared; row < count; row++) {
      const left = whiten(given[row], row, 0, row);
      pivots[row] = left > 0 ? 1 / Math.sqrt(left) : 0;
      factored.push(given[row]);
    }
    const xx = whiten(source, room, 0, count);
    const yy = whiten(target, room + 1, target === lastTarget ? Math.min(shared, targetKnown) : 0, count);
    [lastTarget, targetKnown] = [target, count];
    let rank = 0;
    for (let row = 0; row < count; row++) if (pivots[row] > 0) rank++;
    const xy = gram[source * size + target] - dotAt(rows, room * room, rows, (room + 1) * room, count);
    return { xx, yy, xy, rank };
  };
}

/** For each target, the sums of every predictor given all the others, from one inverse. Null if some predictors repeat others. */
export function givenAllOthers(
  gram: Float64Array,
  size: number,
  predictors: readonly number[],
): ((target: number) => PartialSums[]) | null {
  const count = predictors.length;
  const inverse = invertGram(submatrix(gram, size, predictors), count);
  if (predictors.some((_, at) => !(inverse[at * (count + 1)] > 0))) return null;
  return (target) => {
    const products = Float64Array.from(predictors, (predictor) => gram[target * size + predictor]);
    const slopes = applyMatrix(new Float64Array(count), inverse, products);
    const left = Math.max(0, gram[target * (size + 1)] - dotAt(slopes, 0, products, 0, count));
    return Array.from(slopes, (slope, at) => {
      const xx = 1 / inverse[at * (count + 1)];
      return { xx, yy: left + slope * slope * xx, xy: slope * xx, rank: count - 1 };
    });
  };
}
