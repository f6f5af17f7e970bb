/** Proximal steps, each the exact minimiser of ½‖x − v‖² plus a penalty, and the accelerated descent that uses them. */
import { addGram, multiply } from './dense.ts';
import { mapEigenvalues } from './hermitian.ts';

/** For t|x|. */
export const softThreshold = (value: number, threshold: number): number =>
  value > threshold ? value - threshold : value < -threshold ? value + threshold : 0;

/** For t‖x‖: the factor on a block of this norm. */
export const blockFactor = (norm: number, threshold: number): number =>
  norm > threshold ? 1 - threshold / norm : 0;

/** For t Σ|xₘ − xₙ| over all pairs of `count` values: sort, draw together, and pool those that cross. Ties are exact. In place. */
export function fuser(count: number): (values: Float64Array, threshold: number) => void {
  const [order, sizes, sums] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  return (values, threshold) => {
    for (let at = 0; at < count; at++) {
      let place = at;
      for (; place > 0 && values[order[place - 1]] > values[at]; place--) order[place] = order[place - 1];
      order[place] = at;
    }
    let pools = 0;
    for (let rank = 0; rank < count; rank++) {
      sums[pools] = values[order[rank]] - threshold * (2 * rank + 1 - count);
      for (
        sizes[pools] = 1;
        pools > 0 && sums[pools - 1] * sizes[pools] >= sums[pools] * sizes[pools - 1];
        pools--
      ) {
        sums[pools - 1] += sums[pools];
        sizes[pools - 1] += sizes[pools];
      }
      pools++;
    }
    for (let pool = 0, rank = 0; pool < pools; pool++)
      for (let member = 0; member < sizes[pool]; member++) values[order[rank++]] = sums[pool] / sizes[pool];
  };
}

/** The level above which the values' excesses sum to `total` (Michelot, 1986). */
function waterLevel(values: Float64Array, total: number): number {
  for (let level = -Infinity; ;) {
    let [sum, count] = [-total, 0];
    for (let at = 0; at < values.length; at++) {
      if (values[at] <= level) continue;
      sum += values[at];
      count++;
    }
    if (!(sum / count > level)) return level;
    level = sum / count;
  }
}

/** Onto x ≥ 0 with Σx = total, in place. */
export function projectOnSimplex(values: Float64Array, total = 1): void {
  const level = waterLevel(values, total);
  for (let at = 0; at < values.length; at++) values[at] = Math.max(0, values[at] - level);
}

/** Onto Σ|x| ≤ radius, in place. */
export function projectInBall(values: Float64Array, radius: number): void {
  const level = radius > 0 ? Math.max(0, waterLevel(values.map(Math.abs), radius)) : Infinity;
  for (let at = 0; at < values.length; at++) values[at] = softThreshold(values[at], level);
}

/** For t times the sum of a square matrix's singular values, in place. Returns the rank. */
export function shrinkSingularValues(matrix: Float64Array, size: number, threshold: number): number {
  const factors = addGram(new Float64Array(size * size), matrix, size, 'columns');
  const { length } = mapEigenvalues(
    factors,
    size,
    (square) => blockFactor(Math.sqrt(square), threshold),
    threshold ** 2,
  );
  matrix.set(multiply(matrix, factors, { rows: size, depth: size, columns: size }));
  return length;
}

export interface Descent {
  /** Replaces x by the proximal step from x − ∇f(x)/L. */
  step(point: Float64Array): void;
  /** It stops when no entry moves by more than this. */
  tolerance: number;
  mostSteps: number;
}

export interface Convergence {
  steps: number;
  converged: boolean;
}

/** FISTA (Beck and Teboulle, 2009), restarted whenever momentum works against the step (O'Donoghue and Candès, 2015). Improves `point` in place. */
export function accelerate(point: Float64Array, { step, tolerance, mostSteps }: Descent): Convergence {
  const [ahead, next] = [point.slice(), point.slice()];
  for (let steps = 1, pace = 1; steps <= mostSteps; steps++) {
    next.set(ahead);
    step(next);
    let [moved, against] = [0, 0];
    for (let at = 0; at < point.length; at++) {
      const back = ahead[at] - next[at];
      if (!(Math.abs(back) <= moved)) moved = Math.abs(back);
      against += back * (next[at] - point[at]);
    }
    const later = against > 0 ? 1 : (1 + Math.sqrt(1 + 4 * pace * pace)) / 2;
    const momentum = against > 0 ? 0 : (pace - 1) / later;
    for (let at = 0; at < point.length; at++) {
      ahead[at] = next[at] + momentum * (next[at] - point[at]);
      point[at] = next[at];
    }
    pace = later;
    if (moved <= tolerance) return { steps, converged: true };
  }
  return { steps: mostSteps, converged: false };
}

/** ADMM's residual balancing (Boyd et al., 2011, §3.4.1): the factor on its proximal step. It ends, or convergence would be lost. */
export function balance(steps: number, primal: number, dual: number): number {
  if (steps % 5 !== 0 || steps > 200) return 1;
  return primal > 3 * dual ? 0.5 : dual > 3 * primal ? 2 : 1;
}
