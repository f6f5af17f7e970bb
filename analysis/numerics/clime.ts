/**
 * CLIME (Cai, Liu and Luo, 2011) and its joint form (Geng, Kolar and Koyejo, eqs. 5 and 6): the least |M|₁ + Σ wᵢ |Rᵢ|₁ with
 * |Sᵢ(M + Rᵢ) − I|∞ ≤ λ and Σ wᵢRᵢ = 0. With one covariance R is zero, and it is CLIME. All columns go together, by ADMM.
 */
import { range } from 'd3-array';
import { addGram, addProduct, addScaled, clipInPlace, withKernelArrays } from './dense.ts';
import { dotAt } from './gram.ts';
import { identity, invertGram } from './inverse.ts';
import { balance } from './proximal.ts';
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

const squared = (values: Float64Array): number => dotAt(values, 0, values, 0, values.length);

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
  return (bound, { start, tolerance = 3e-4, mostSteps = 3000 } = {}) =>
    withKernelArrays((allocate) => {
      const lend = (values: Float64Array): Float64Array => {
        const lent = allocate(values.length);
        lent.set(values);
        return lent;
      };
      const [matrices, solvers] = [covariances.map(lend), inverses.map(lend)];
      const values = lend(start?.values ?? new Float64Array((1 + 2 * count) * area));
      const [near, agreed, before] = [values, values, values].map(lend);
      const [mean, gap, solved] = [area, area, area].map(allocate);
      let [step, steps, converged] = [start?.step ?? 0.1, 0, false];
      const entries = (1 + count) * area;
      const diagonals = range(entries, values.length, area).flatMap((first) =>
        range(first, first + area, size + 1),
      );
      // The entries lose what is within a step of zero, and the products keep what is within the bound of the identity.
      const takeProximalSteps = (): void => {
        near.set(values);
        agreed.set(values.subarray(0, entries));
        addScaled(near.subarray(0, entries), clipInPlace(agreed.subarray(0, entries), step), -1);
        clipInPlace(near.subarray(entries), bound);
        for (const at of diagonals) near[at] = Math.max(1 - bound, Math.min(1 + bound, values[at]));
      };
      const [common, ...blocks] = range(0, values.length, area).map((first) =>
        agreed.subarray(first, first + area),
      );
      const [locals, products] = [blocks.slice(0, count), blocks.slice(count)];
      for (takeProximalSteps(); steps < mostSteps && !converged;) {
        steps++;
        agreed.set(near);
        addScaled(agreed, near, 1);
        addScaled(agreed, values, -1);
        mean.set(common);
        for (const [point, local] of locals.entries()) addScaled(mean, local, -weights[point]);
        common.fill(0);
        for (const [point, local] of locals.entries()) {
          addScaled(local, mean, 1);
          gap.set(products[point]);
          addProduct(
            solved.fill(0),
            solvers[point],
            addProduct(gap, matrices[point], local, shape, -1),
            shape,
          );
          addProduct(local, matrices[point], solved, shape, STIFFNESS);
          addScaled(products[point], solved, -1);
          addScaled(common, local, weights[point]);
        }
        for (const local of locals) addScaled(local, common, -1);
        addScaled(agreed, near, -1);
        addScaled(values, agreed, RELAXATION);
        const allowed = 10 * tolerance * Math.min(1, 10 * step);
        converged = agreed.every((change) => Math.abs(change) <= allowed);
        const isBalancing = !converged && balance(steps, 1, 0) !== 1;
        const primal = isBalancing ? squared(agreed) : 0;
        if (isBalancing) before.set(near);
        takeProximalSteps();
        if (!isBalancing) continue;
        addScaled(before, near, -1);
        const dual = squared(before);
        const factor = balance(
          steps,
          Math.sqrt(Math.max(0, primal - dual / RELAXATION ** 2)),
          Math.sqrt(dual) / RELAXATION,
        );
        for (let at = 0; at < values.length; at++) values[at] = near[at] + factor * (values[at] - near[at]);
        step *= factor;
      }
      const departures = covariances.map((_, point) => near.slice((1 + point) * area, (2 + point) * area));
      return {
        common: near.slice(0, area),
        departures,
        steps,
        converged,
        state: { values: values.slice(), step },
      };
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
