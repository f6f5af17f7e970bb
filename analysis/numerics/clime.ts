/**
 * CLIME (Cai, Liu and Luo, 2011) and its joint form (Geng, Kolar and Koyejo, eqs. 5 and 6): the least |M|₁ + Σ wᵢ |Rᵢ|₁ with
 * |Sᵢ(M + Rᵢ) − I|∞ ≤ λ and Σ wᵢRᵢ = 0. With one covariance R is zero, and it is CLIME. All columns go together, by ADMM.
 */
import { addGram, addProduct, withKernelArrays } from './dense.ts';
import { identity, invertGram } from './inverse.ts';
import { balance, softThreshold } from './proximal.ts';
import type { Convergence } from './proximal.ts';

/** ADMM's iterate, from which a nearby problem can start. It holds M, each Rᵢ and each Sᵢ(M + Rᵢ), before their proximal steps. */
export interface ClimeState {
  values: Float64Array;
  step: number;
}

export interface ClimeFit extends Convergence {
  /** Not yet symmetric. Zeros are exact. */
  common: Float64Array;
  departures: Float64Array[];
  state: ClimeState;
}

/** The weight of the constraints' copies beside that of the entries'. */
const STIFFNESS = 4;
const RELAXATION = 1.7;

/**
 * Solves at any λ. ADMM alternates the proximal steps with a projection onto the matrices that agree with each other,
 * which splits by covariance because M and the Rᵢ are orthogonal parts of their sums.
 * @param weights They sum to 1.
 */
export function climeSolver(
  covariances: readonly Float64Array[],
  weights: readonly number[],
  size: number,
): (bound: number, options?: { start?: ClimeState; tolerance?: number; mostSteps?: number }) => ClimeFit {
  const [count, area] = [covariances.length, size * size];
  const shape = { rows: size, depth: size, columns: size };
  const inverses = covariances.map((own) =>
    invertGram(addGram(identity(size), own, size, 'rows', STIFFNESS), size),
  );
  const unit = identity(size);
  return (bound, { start, tolerance = 3e-4, mostSteps = 3000 } = {}) =>
    withKernelArrays((allocate) => {
      const lend = (values: Float64Array): Float64Array => {
        const lent = allocate(values.length);
        lent.set(values);
        return lent;
      };
      const [matrices, solvers] = [covariances.map(lend), inverses.map(lend)];
      const values = start?.values.slice() ?? new Float64Array((1 + 2 * count) * area);
      const [near, agreed] = [values.slice(), allocate(values.length)];
      const [mean, gap, solved] = [area, area, area].map(allocate);
      let [step, steps, converged] = [start?.step ?? 0.1, 0, false];
      const entries = (1 + count) * area;
      const takeProximalSteps = (): void => {
        for (let at = 0; at < entries; at++) near[at] = softThreshold(values[at], step);
        for (let first = entries; first < values.length; first += area) {
          for (let cell = 0; cell < area; cell++) {
            const off = values[first + cell] - unit[cell];
            near[first + cell] = unit[cell] + (off > bound ? bound : off < -bound ? -bound : off);
          }
        }
      };
      for (takeProximalSteps(); steps < mostSteps && !converged;) {
        steps++;
        for (let at = 0; at < values.length; at++) agreed[at] = 2 * near[at] - values[at];
        mean.set(agreed.subarray(0, area));
        for (let point = 0; point < count; point++)
          for (let cell = 0, at = (1 + point) * area; cell < area; cell++)
            mean[cell] -= weights[point] * agreed[at++];
        agreed.fill(0, 0, area);
        for (let point = 0; point < count; point++) {
          const local = agreed.subarray((1 + point) * area, (2 + point) * area);
          const product = agreed.subarray(entries + point * area, entries + (point + 1) * area);
          for (let cell = 0; cell < area; cell++) local[cell] += mean[cell];
          gap.set(product);
          addProduct(
            solved.fill(0),
            solvers[point],
            addProduct(gap, matrices[point], local, shape, -1),
            shape,
          );
          addProduct(local, matrices[point], solved, shape, STIFFNESS);
          for (let cell = 0; cell < area; cell++) {
            product[cell] -= solved[cell];
            agreed[cell] += weights[point] * local[cell];
          }
        }
        for (let first = area; first < entries; first += area)
          for (let cell = 0; cell < area; cell++) agreed[first + cell] -= agreed[cell];
        let [largest, primal] = [0, 0];
        for (let at = 0; at < values.length; at++) {
          const change = agreed[at] - near[at];
          values[at] += RELAXATION * change;
          primal += change * change;
          if (change * change > largest) largest = change * change;
        }
        const isBalancing = balance(steps, 1, 0) !== 1;
        if (isBalancing) agreed.set(near);
        takeProximalSteps();
        converged = largest <= (tolerance * Math.min(1, 10 * step)) ** 2 * 100;
        if (!isBalancing || converged) continue;
        let dual = 0;
        for (let at = 0; at < values.length; at++) dual += (near[at] - agreed[at]) ** 2;
        const factor = balance(
          steps,
          Math.sqrt(Math.max(0, primal - dual / RELAXATION ** 2)),
          Math.sqrt(dual) / RELAXATION,
        );
        for (let at = 0; at < values.length; at++) values[at] = near[at] + factor * (values[at] - near[at]);
        step *= factor;
      }
      const departures = covariances.map((_, point) => near.slice((1 + point) * area, (2 + point) * area));
      return { common: near.slice(0, area), departures, steps, converged, state: { values, step } };
    });
}

/** Of each two entries that face each other, the smaller in size. */
export function symmetrised(matrix: Float64Array, size: number): Float64Array {
  return matrix.map((entry, cell) => {
    const other = matrix[(cell % size) * size + Math.floor(cell / size)];
    return Math.abs(entry) === Math.abs(other)
      ? (entry + other) / 2
      : Math.abs(entry) < Math.abs(other)
        ? entry
        : other;
  });
}
