/**
 * Fits one unit's Hawkes model by solving ∫ x (dN − λ dt) = 0. That is least squares (Reynaud-Bouret et al., 2013,
 * eq 27) while the predictor stays positive, and it stays consistent where inhibition cuts the intensity off at zero.
 */
import { sum } from 'd3-array';
import { GramFactor } from '../../numerics/gram.ts';
import { fittedSeconds } from '../../point-process/timeline.ts';
import { walk } from './hawkes-walk.ts';
import type { HawkesProcess, Walk } from './hawkes-walk.ts';
import type { FittedModel } from './rescaled.ts';

const MOST_STEPS = 30;
/** Time in which the intensity is zero keeps this share of its weight in Newton's matrix, so that steps stay bounded. */
const DAMPING = 0.05;
const TOLERANCE = 0.01;
const MOST_REFIT_STEPS = 5;
const REFIT_TOLERANCE = 0.2;
const RUNAWAY = 10;

function follow(
  process: HawkesProcess,
  coefficients: Float64Array,
  spikes: Float64Array,
  options?: Parameters<typeof walk>[3],
): Walk {
  const path = walk(process, coefficients, spikes, options);
  if (!path) throw new Error('Only a simulation can run away');
  return path;
}

/** The walk, and the lower triangle of ∫ x xᵀ dt over the time in which the predictor is not positive. */
function followSilence(
  process: HawkesProcess,
  coefficients: Float64Array,
  spikes: Float64Array,
): [Walk, Float64Array] {
  const { columns, baselineColumns } = process;
  const gram = new Float64Array(columns * columns);
  const used = new Int32Array(columns);
  const onSilence = (row: Float64Array, baselineColumn: number, seconds: number): void => {
    let count = 0;
    used[count++] = baselineColumn;
    for (let column = baselineColumns; column < columns; column++)
      if (row[column] !== 0) used[count++] = column;
    for (let first = 0; first < count; first++) {
      const [at, weight] = [used[first] * columns, row[used[first]] * seconds];
      for (let second = 0; second <= first; second++) gram[at + used[second]] += weight * row[used[second]];
    }
  };
  return [follow(process, coefficients, spikes, { onSilence }), gram];
}

function plus(coefficients: Float64Array, step: Float64Array): Float64Array {
  return coefficients.map((value, column) => (column < step.length ? value + step[column] : 0));
}

/** Simulations keep the inputs' spikes and the history before each trial, and are refitted by Newton steps with the data's own matrix. */
export function fitHawkes(
  process: HawkesProcess,
  train: Float64Array,
): FittedModel & { coefficients: Float64Array } {
  const { columns, segments } = process;
  let coefficients: Float64Array = new Float64Array(columns + 1);
  // With no coefficients all time is silent, so this is G, and the score is b.
  const [start, whole] = followSilence(process, coefficients, train);
  const count = start.times.length;
  const seconds = fittedSeconds(segments);
  let factor = new GramFactor(whole, columns);
  let observed = start;
  /** Newton's decrement, in units of one parameter's sampling variance. */
  const leftToFit = ({ score }: Walk): number =>
    (sum(factor.whiten(score.slice()), (value) => value ** 2) * seconds) / count;
  for (let step = 0; step < MOST_STEPS && leftToFit(observed) > TOLERANCE; step++) {
    coefficients = plus(coefficients, factor.solve(observed.score));
    const [path, silent] = followSilence(process, coefficients, train);
    factor = new GramFactor(
      whole.map((value, cell) => value - (1 - DAMPING) * silent[cell]),
      columns,
    );
    observed = path;
  }

  let segment = 0;
  const history = train.filter((time) => {
    while (time >= segments[segment].to) segment++;
    return time < segments[segment].from;
  });
  return {
    coefficients,
    observed,
    replicate(random) {
      const simulated = walk(process, coefficients, history, { simulate: { random, most: RUNAWAY * count } });
      if (!simulated) return null;
      let [path, refitted, left] = [simulated, coefficients, Infinity];
      for (let step = 0; step < MOST_REFIT_STEPS && left > REFIT_TOLERANCE; step++) {
        const next = plus(refitted, factor.solve(path.score));
        const nextPath = follow(process, next, simulated.spikes);
        const nextLeft = leftToFit(nextPath);
        if (nextLeft > left) break;
        [path, refitted, left] = [nextPath, next, nextLeft];
      }
      return path;
    },
  };
}
