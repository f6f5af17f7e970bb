/** The simulation and the scores of Zeng et al. (2016, §V-B and §V-C). */
import { bisectLeft, bisectRight, max, mean, range, sum } from 'd3-array';
import type { Block } from '../../../analysis/methods/online-dependency/rows.ts';
import { companionRadius } from '../../../analysis/numerics/companion.ts';
import type { Random } from '../../../analysis/numerics/random.ts';

const ZERO = 0.9;
const MOST_SEGMENTS = 10;
const RADIUS = 0.9;

/** Constant, piecewise constant, a sinusoid or a walk. The walk's steps are 1/√T, and not 1. */
function drawPath(steps: number, random: Random): Float64Array {
  const [path, kind] = [new Float64Array(steps).fill(random.normal()), random.integer(4)];
  if (kind === 1) {
    const cuts = range(random.integer(MOST_SEGMENTS)).map(() => random.integer(steps));
    for (const cut of cuts.sort((a, b) => a - b)) path.fill(random.normal(), cut);
  }
  const period = steps * random.uniform();
  if (kind === 2) return path.map((_, step) => Math.sin((2 * Math.PI * step) / period));
  if (kind === 3)
    for (let step = 1; step < steps; step++) path[step] = path[step - 1] + random.normal() / Math.sqrt(steps);
  return path;
}

/** As published it explodes, so all paths are scaled to a largest spectral radius of 0.9, taken at 50 times. */
export function driftingProcess(series: number, steps: number, random: Random) {
  const paths = range(series ** 2).map(() => (random.uniform() < ZERO ? null : drawPath(steps, random)));
  const radius = max(range(0, steps, Math.ceil(steps / 50)), (step) =>
    companionRadius(
      Float64Array.from(paths, (path) => path?.[step] ?? 0),
      series,
    ),
  );
  const scale = Math.min(1, RADIUS / Number(radius));
  const truth = (target: number, source: number, step: number) =>
    scale * (paths[target * series + source]?.[step] ?? 0);
  const values = random.fillNormal(new Float64Array((steps + 1) * series));
  for (let step = 0; step < steps; step++)
    for (let target = 0; target < series; target++)
      for (let source = 0; source < series; source++)
        values[(step + 1) * series + target] += truth(target, source, step) * values[step * series + source];
  const rowsOf = (target: number): Block => ({
    position: 0,
    inputs: values.subarray(0, -series),
    values: Float64Array.from(range(steps), (step) => values[(step + 1) * series + target]),
  });
  return { values, truth, rowsOf };
}

/** Of one time's coefficients: the area under the ROC curve, the Frobenius error, and the RMS error of each kind. */
export function scoreCoefficients(truth: number[], found: number[]) {
  const [absent, present] = [true, false].map((isZero) =>
    range(truth.length).filter((at) => (truth[at] === 0) === isZero),
  );
  const sizes = absent.map((at) => Math.abs(found[at])).sort((a, b) => a - b);
  const below = (size: number) => (bisectLeft(sizes, size) + bisectRight(sizes, size)) / 2 / sizes.length;
  const square = (at: number) => (truth[at] - found[at]) ** 2;
  return {
    area: Number(mean(present, (at) => below(Math.abs(found[at])))),
    error: Math.sqrt(sum(truth, (_, at) => square(at))),
    zeros: Math.sqrt(Number(mean(absent, square))),
    others: Math.sqrt(Number(mean(present, square))),
  };
}
