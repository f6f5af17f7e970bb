/** Tester 2 (Guillen Pegueroles et al., §V): a regression across trials at each step, and the last step's error given all earlier ones. */
import { UNTESTABLE } from '../../independence/test.ts';
import type { IndependenceTest } from '../../independence/test.ts';
import { addGram, choleskyInPlace } from '../../numerics/dense.ts';
import { DEPENDENT, dotAt } from '../../numerics/gram.ts';
import { chiSquareEvidence } from '../../numerics/tails.ts';

/** By series, step, then trial. */
export interface Repeated {
  values: Float64Array;
  series: number;
  steps: number;
  trials: number;
  /** The trials less the means that were fitted across them. */
  degrees: number;
}

interface Prediction {
  /** ε², times the number of trials. */
  error: number;
  /** That of the last predictor's coefficient at the last step. */
  sign: number;
}

/** Takes the part along a unit vector out of another, and returns its size. */
function removeAlong(unit: Float64Array, vector: Float64Array): number {
  const size = dotAt(unit, 0, vector, 0, unit.length);
  for (let trial = 0; trial < unit.length; trial++) vector[trial] -= size * unit[trial];
  return size;
}

/** A predictor that is constant at a step, or repeats others there, is passed over at that step. */
function predict(
  { values, steps, trials }: Repeated,
  target: number,
  predictors: readonly number[],
): Prediction {
  const across = (series: number, step: number): Float64Array =>
    values.subarray((series * steps + step) * trials, (series * steps + step + 1) * trials);
  const residuals = new Float64Array((steps - 1) * trials);
  const constant = new Float64Array(trials).fill(trials ** -0.5);
  let sign = 0;
  for (let step = 0; step < steps - 1; step++) {
    const left = residuals.subarray(step * trials, (step + 1) * trials);
    left.set(across(target, step + 1));
    removeAlong(constant, left);
    const basis: Float64Array[] = [constant];
    for (const predictor of predictors) {
      const own = Float64Array.from(across(predictor, step));
      const whole = dotAt(own, 0, own, 0, trials);
      for (const earlier of basis) removeAlong(earlier, own);
      const square = dotAt(own, 0, own, 0, trials);
      sign = 0;
      if (!(square > DEPENDENT * whole)) continue;
      basis.push(own.map((value) => value / Math.sqrt(square)));
      sign = Math.sign(removeAlong(basis[basis.length - 1], left));
    }
  }
  // det Σ over the determinant without the last step is the last Cholesky pivot, squared.
  const covariance = addGram(new Float64Array((steps - 1) ** 2), residuals, steps - 1, 'rows');
  return { error: Number(choleskyInPlace(covariance, steps - 1, DEPENDENT).at(-1)) ** 2, sign };
}

/** Variables are series. The value is the partial correlation that has the same ratio of errors. */
export function stepwiseTest(data: Repeated): IndependenceTest {
  const reduced = new Map<string, number>();
  return (source, target, given) => {
    const key = `${target}|${given.toSorted().join()}`;
    const before = reduced.get(key) ?? predict(data, target, [target, ...given]).error;
    reduced.set(key, before);
    const { error, sign } = predict(data, target, [target, ...given, source]);
    if (!(before > 0 && error > 0)) return UNTESTABLE;
    // The two predictions are not nested, so the richer can be the worse.
    const ratio = Math.min(1, error / before);
    return {
      value: sign * Math.sqrt(1 - ratio),
      evidence: chiSquareEvidence(-data.degrees * Math.log(ratio), 1),
    };
  };
}
