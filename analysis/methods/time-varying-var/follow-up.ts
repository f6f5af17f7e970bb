/** The follow-up of §7: selected coefficients and partial correlations again, without their penalties. */
import { range, union } from 'd3-array';
import { diagonalOf } from '../../numerics/covariance.ts';
import type { Pair } from '../../numerics/covariance.ts';
import { multiply } from '../../numerics/dense.ts';
import { dotAt, GramFactor } from '../../numerics/gram.ts';
import { invertGram } from '../../numerics/inverse.ts';
import { eachBlock, rowsIn } from './cells.ts';
import { Equations } from './course.ts';
import type { Course } from './course.ts';
import { Curves } from './curves.ts';
import type { LocalMoments } from './kernel.ts';
import { dependenceOf } from './memory.ts';
import type { Memory } from './memory.ts';
import { refit } from './select.ts';

/** The matrix of some variables at one time, from a layout as that of `cellGrams`. */
function matrixAt(
  all: Float64Array,
  times: number,
  variables: readonly number[],
  cell: number,
): Float64Array {
  const [width, size] = [Math.sqrt(all.length / times), variables.length];
  const matrix = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++)
      matrix[row * size + column] = all[(variables[row] * width + variables[column]) * times + cell];
  }
  return matrix;
}

/**
 * The courses of a target's inputs, in the series' own units. The refit always has the target's own past. An input's
 * equation is in the part of it that the others leave unexplained near that time, so their errors don't move it.
 */
export function inputCourses(
  { moments, memories }: { moments: LocalMoments; memories: Memory[] },
  { target, inputs }: { target: number; inputs: number[] },
): Course[] {
  const { cells, powers } = moments;
  const { series, lags, places, silent, scales } = cells;
  const predictors = [...range(lags).map((lag) => lag * series + target), ...inputs];
  const [variables, size] = [predictors.map((predictor) => series + predictor), predictors.length];
  const levels = refit(new Curves(moments, target), predictors);
  const equations = inputs.map(
    (input) =>
      new Equations(moments, size, dependenceOf(memories[target].surprises, memories[input % series].whole)),
  );
  for (const cell of range(places.length).filter((at) => !silent[at * series + target])) {
    const inverse = invertGram(matrixAt(powers[0], places.length, variables, cell), size);
    // Times a row of the target and its predictors, this gives the residual and then each input's own part.
    const mixing = new Float64Array((1 + inputs.length) * (1 + size));
    mixing.set([1, ...levels.map((level) => -level[cell])]);
    for (const [place, own] of diagonalOf(inverse, size).subarray(lags).entries()) {
      if (!(own > 0) || silent[cell * series + (inputs[place] % series)]) continue;
      for (let at = 0; at < size; at++)
        mixing[(1 + place) * (1 + size) + 1 + at] = inverse[(lags + place) * size + at] / own;
    }
    const squares = new Float64Array(1 + inputs.length);
    eachBlock(cells, cell, [target, ...variables], (block, bins) => {
      const rows = bins.length;
      const parts = multiply(mixing, block, {
        rows: squares.length,
        depth: 1 + size,
        columns: rows,
        transposeB: true,
      });
      for (let at = 0; at < squares.length; at++)
        squares[at] += dotAt(parts, at * rows, parts, at * rows, rows);
      for (const [place, own] of equations.entries()) {
        const level = levels[lags + place][cell];
        for (let row = 0, from = (1 + place) * rows; row < rows; row++) {
          const part = parts[from + row];
          own.add(cell, bins[row], part * (parts[row] + level * part), part * part, level);
        }
      }
    });
    for (const [place, own] of equations.entries())
      own.steady[cell] = (squares[0] * squares[1 + place]) / rowsIn(cells, cell);
  }
  return equations.map((own, place) => {
    const { weights, errors, mean, ...tests } = own.course();
    const scaled = (value: number): number => (value * scales[target]) / scales[inputs[place] % series];
    return { ...tests, weights: weights.map(scaled), errors: errors.map(scaled), mean: scaled(mean) };
  });
}

export interface Neighbourhoods {
  /** Of the series, at the bandwidth of stage 3. */
  moments: LocalMoments;
  /** Each series' selected predictors. */
  predictors: number[][];
  /** Each series' neighbours in the graph of eq. 3.14. */
  neighbours: number[][];
  memories: Memory[];
}

/**
 * A pair's partial correlation, free of CLIME's shrinkage: both are regressed near each time on the neighbours of
 * either and on the predictors of all of these, and what is left is scaled to r and s. The equation rs − ρ(r² + s²)/2 is
 * the correlation's influence function. The residuals of eq. 3.6 would not do: among nearly equal series, the errors of
 * their separate curves would pass for change.
 *
 * A correlation moves with the firing rates under a constant coupling or a constant shared input. So it is said to
 * change only if the covariance and both regression slopes do too.
 */
export function partialCourse(
  { moments, predictors, neighbours, memories }: Neighbourhoods,
  pair: Pair,
): Course {
  const { cells, powers, masses } = moments;
  const { series, lags, places, silent } = cells;
  const near = [...union(pair, neighbours[pair[0]], neighbours[pair[1]])];
  const past = union(
    ...near.map((own) => predictors[own]),
    ...pair.map((own) => range(own, series * lags, series)),
  );
  const given = [...near.slice(2), ...Array.from(past, (predictor) => series + predictor)];
  const [variables, size] = [[...given, ...pair], given.length + 2];
  const dependence = dependenceOf(memories[pair[0]].surprises, memories[pair[1]].surprises);
  const [correlation, covariance, ...slopes] = range(4).map(() => new Equations(moments, size, dependence));
  for (const cell of range(places.length).filter((at) => pair.every((own) => !silent[at * series + own]))) {
    const matrix = matrixAt(powers[0], places.length, variables, cell);
    const factor = new GramFactor(matrixAt(powers[0], places.length, given, cell), given.length);
    const mass = masses[cell];
    const [first, second] = [size - 2, size - 1].map((own) => {
      const mixing = new Float64Array(size);
      mixing.set(factor.solve(matrix.subarray(own * size, own * size + given.length)));
      mixing[own] = -1;
      const square = -dotAt(mixing, 0, matrix, own * size, size);
      return { mixing, variance: square > 1e-9 * matrix[own * (size + 1)] ? square / mass : 0 };
    });
    const spread = Math.sqrt(first.variance * second.variance);
    if (spread === 0) continue;
    const product = -dotAt(first.mixing, 0, matrix, (size - 1) * size, size) / mass;
    let [left, right] = [0, 0];
    eachBlock(cells, cell, variables, (block, bins) => {
      for (let row = 0; row < bins.length; row++) {
        const a = dotAt(block, row * size, first.mixing, 0, size);
        const b = dotAt(block, row * size, second.mixing, 0, size);
        const squares = (a * a) / first.variance + (b * b) / second.variance;
        correlation.add(cell, bins[row], (a * b) / spread, squares / 2, product / spread);
        covariance.add(cell, bins[row], a * b, 1, product);
        slopes[0].add(cell, bins[row], a * b, a * a, product / first.variance);
        slopes[1].add(cell, bins[row], a * b, b * b, product / second.variance);
        left += a * a;
        right += b * b;
      }
    });
    const [steady, shared] = [(left * right) / rowsIn(cells, cell), (product / spread) ** 2];
    correlation.steady[cell] = (steady * (1 - shared) ** 2) / spread ** 2;
    covariance.steady[cell] = steady * (1 + shared);
    for (const slope of slopes) slope.steady[cell] = steady * (1 - shared);
  }
  const course = correlation.course();
  return {
    ...course,
    change: Math.min(course.change, ...[covariance, ...slopes].map((own) => own.change())),
  };
}
