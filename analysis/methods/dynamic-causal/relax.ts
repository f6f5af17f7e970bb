/** A linear edge's course without the penalty's shrinkage: least squares on the same knots, given the target's other inputs. */
import { range, sum } from 'd3-array';
import { addGram } from '../../numerics/dense.ts';
import { dotAt, GramFactor } from '../../numerics/gram.ts';
import type { Ends } from './evidence.ts';
import { knotCount, knotsAt, stepCount } from './model.ts';
import type { Model } from './model.ts';
import type { Trials } from './trials.ts';

export interface Relaxed {
  /** By step. NaN where the source or the target is silent. */
  course: Float64Array;
  /** Standard errors, with trials as the independent units. */
  errors: Float64Array;
}

function knotShares(model: Model, step: number): [knot: number, share: number][] {
  const [before, share] = knotsAt(model, step);
  return share > 0
    ? [
        [before, 1 - share],
        [before + 1, share],
      ]
    : [[before, 1]];
}

export function relaxedCourse(
  model: Model,
  { count, bins, series, values }: Trials,
  edge: Ends,
  others: readonly Ends[],
): Relaxed {
  const [inputs, knots, rows] = [[edge, ...others], knotCount(model), bins - model.lags];
  const size = inputs.length * knots;
  const shares = range(rows).map((row) => knotShares(model, row - (model.window - 1) / 2));
  const [design, response] = [new Float64Array(rows * size), new Float64Array(rows)];
  const load = (trial: number): void => {
    for (const [row, own] of shares.entries()) {
      const at = (trial * bins + model.lags + row) * series;
      response[row] = values[at + edge.target];
      for (const [input, { source, lag }] of inputs.entries())
        for (const [knot, share] of own)
          design[row * size + input * knots + knot] = share * values[at - lag * series + source];
    }
  };
  const addCross = (into: Float64Array, at: number): void => {
    for (let row = 0; row < rows; row++)
      for (let column = 0; column < size; column++)
        into[at + column] += design[row * size + column] * response[row];
  };
  const [gram, cross] = [new Float64Array(size * size), new Float64Array(size)];
  for (let trial = 0; trial < count; trial++) {
    load(trial);
    addGram(gram, design, size, 'columns');
    addCross(cross, 0);
  }
  const factor = new GramFactor(gram, size);
  const slopes = factor.solve(cross);
  const influences = range(count).map((trial) => {
    load(trial);
    for (let row = 0; row < rows; row++) response[row] -= dotAt(design, row * size, slopes, 0, size);
    addCross(cross.fill(0), 0);
    return factor.solve(cross);
  });
  const [course, errors] = [new Float64Array(stepCount(model)), new Float64Array(stepCount(model))];
  for (const step of course.keys()) {
    const own = knotShares(model, step);
    const mixed = (atKnots: Float64Array): number => sum(own, ([knot, share]) => share * atKnots[knot]);
    errors[step] = Math.sqrt((sum(influences, (influence) => mixed(influence) ** 2) * count) / (count - 1));
    course[step] =
      errors[step] > 0 && own.every(([knot]) => gram[knot * (size + 1)] > 1e-9) ? mixed(slopes) : NaN;
  }
  return { course, errors };
}
