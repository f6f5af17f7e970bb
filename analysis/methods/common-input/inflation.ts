/** The design effect of each pair's Wald test, where both units' rates swing. */
import { columnsOf } from '../../glm/design.ts';
import { nearestWithout, waldOf } from '../../glm/newton.ts';
import type { FullFit } from '../../glm/newton.ts';
import { inflationOf, stretchOf, UNREMARKABLE } from '../../glm/swings.ts';
import { chiSquareTail } from '../../numerics/tails.ts';
import { runFilter } from './filter.ts';
import { HiddenModel } from './model.ts';
import type { Fitted } from './predict.ts';

/** The share of the way to the fit without a filter over which slopes are taken. */
const NUDGE = 1e-4;

/** By source. Like Wald's statistic, it takes the log rate as linear in the coefficients. */
export function inflationsInto(
  { problem, size, firstTerm, fit, swings }: Omit<Fitted, 'point'> & { fit: FullFit; swings: number[] },
  target: number,
): number[] {
  if (swings[target] === 0) return swings.map(() => 1);
  const model = new HiddenModel(problem, size);
  const meansAt = (point: Float64Array): Float64Array => {
    const network = model.networkAt(point);
    runFilter(network, { means: network.inputs });
    return network.inputs[target];
  };
  const [counts, fitted] = [problem.counts[target], meansAt(fit.coefficients).slice()];
  return swings.map((_, source) => {
    const stretch = stretchOf(swings, source, target);
    if (source === target || stretch === 0) return 1;
    const columns = columnsOf(problem.designs[target], firstTerm + source).map(
      (column) => model.starts[target] + column,
    );
    if (chiSquareTail(waldOf(fit, columns), columns.length) > UNREMARKABLE) return 1;
    const without = nearestWithout(fit, columns)(fit.coefficients);
    const scores = meansAt(
      fit.coefficients.map((value, column) => value + NUDGE * (without[column] - value)),
    );
    let variance = 0;
    for (let row = 0; row < scores.length; row++) {
      const effect = Math.log(fitted[row] / scores[row]) / NUDGE;
      scores[row] = effect * (counts[row] - fitted[row] * (1 - effect));
      variance += effect * effect * fitted[row];
    }
    return inflationOf(scores, variance, stretch);
  });
}
