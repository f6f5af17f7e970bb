/** The graphical lasso with a penalty for each pair (Friedman, Hastie and Tibshirani, 2008). Matrices are flat by rows. */
import { ActiveSet } from './active-set.ts';
import { diagonalOf } from './covariance.ts';
import { withKernelArrays } from './dense.ts';
import { dotAt, submatrix } from './gram.ts';
import { logDeterminant } from './inverse.ts';

export interface Graph {
  /** Ω, with exact zeros. */
  precision: Float64Array;
  /** Ω⁻¹. */
  covariance: Float64Array;
}

export interface GraphicalFit extends Graph {
  converged: boolean;
}

interface Problem {
  sample: Float64Array;
  penalties: Float64Array;
  size: number;
}

const MOST_SWEEPS = 500;

/** The groups of variables that any entry above its penalty links. Ω has no entry between two of them. */
function linkedGroups({ sample, penalties, size }: Problem): number[][] {
  const seen = new Uint8Array(size);
  const groups: number[][] = [];
  for (let first = 0; first < size; first++) {
    if (seen[first]) continue;
    seen[first] = 1;
    const group = [first];
    for (const member of group) {
      for (let other = 0; other < size; other++) {
        if (seen[other] || !(Math.abs(sample[member * size + other]) > penalties[member * size + other]))
          continue;
        seen[other] = 1;
        group.push(other);
      }
    }
    groups.push(group);
  }
  return groups;
}

/** Descent stays positive definite from any such matrix that is within the penalties of S. */
function startingCovariance(
  { sample, penalties, size }: Problem,
  near: Float64Array | undefined,
): Float64Array {
  if (!near) return sample;
  const clipped = new Float64Array(size * size);
  for (let cell = 0; cell < clipped.length; cell++) {
    clipped[cell] = Math.min(
      sample[cell] + penalties[cell],
      Math.max(sample[cell] - penalties[cell], near[cell]),
    );
  }
  for (let cell = 0; cell < clipped.length; cell += size + 1) clipped[cell] = sample[cell];
  return logDeterminant(clipped, size) > -Infinity ? clipped : sample;
}

/** @param coefficients Each row is one variable's regression on the others. */
function precisionFrom(coefficients: Float64Array, covariance: Float64Array, size: number): Float64Array {
  const precision = new Float64Array(size * size);
  for (let column = 0, at = 0; column < size; column++, at += size) {
    const own = 1 / (covariance[at + column] - dotAt(covariance, at, coefficients, at, size));
    precision[at + column] = own;
    for (let row = 0; row < size; row++) {
      if (coefficients[at + row] === 0) continue;
      precision[at + row] -= (coefficients[at + row] * own) / 2;
      precision[row * size + column] -= (coefficients[at + row] * own) / 2;
    }
  }
  return precision;
}

/** Each column of Ω⁻¹ in turn is given by a lasso on the others. */
function solveGroup(problem: Problem, tolerance: number, start: Graph | undefined): GraphicalFit {
  const { sample, penalties, size } = problem;
  const inverseScales = diagonalOf(sample, size).map((variance) => variance ** -0.5);
  const coefficients = new Float64Array(size * size);
  const weights = penalties.slice();
  const columns = Array.from(inverseScales, (_, column) => {
    const at = column * size;
    weights[at + column] = Infinity;
    if (start)
      for (let cell = at; cell < at + size; cell++)
        coefficients[cell] = -start.precision[cell] / start.precision[at + column];
    return [sample, weights, coefficients].map((matrix) => matrix.subarray(at, at + size));
  });
  return withKernelArrays((allocate) => {
    const covariance = allocate(size * size);
    covariance.set(startingCovariance(problem, start?.covariance));
    const solver = new ActiveSet(covariance, allocate(size));
    const { fitted } = solver;
    let converged = false;
    for (let sweep = 0; sweep < MOST_SWEEPS && !converged; sweep++) {
      converged = true;
      for (let column = 0, at = 0; column < size; column++, at += size) {
        const [moments, ownWeights, own] = columns[column];
        if (!solver.solve(moments, ownWeights, own)) converged = false;
        fitted[column] = covariance[at + column];
        const allowed = tolerance / inverseScales[column];
        for (let row = 0; converged && row < size; row++)
          converged = Math.abs(fitted[row] - covariance[at + row]) * inverseScales[row] <= allowed;
        covariance.set(fitted, at);
        for (let row = 0; row < size; row++) covariance[row * size + column] = fitted[row];
      }
    }
    return {
      precision: precisionFrom(coefficients, covariance, size),
      covariance: covariance.slice(),
      converged,
    };
  });
}

/**
 * Maximises log det Ω − tr(SΩ) − Σ λᵢⱼ |ωᵢⱼ| over i ≠ j, for a positive semi-definite S. An infinite penalty holds its entry at zero.
 * @param options.tolerance The largest change of a correlation in the last sweep.
 * @param options.start The answer to a similar problem, which saves time.
 */
export function graphicalLasso(
  sample: Float64Array,
  penalties: Float64Array,
  size: number,
  { tolerance = 1e-8, start }: { tolerance?: number; start?: Graph } = {},
): GraphicalFit {
  const whole = {
    precision: new Float64Array(size * size),
    covariance: new Float64Array(size * size),
    converged: true,
  };
  for (const group of linkedGroups({ sample, penalties, size })) {
    const within = (matrix: Float64Array): Float64Array => submatrix(matrix, size, group);
    const near = start && { precision: within(start.precision), covariance: within(start.covariance) };
    const part = solveGroup(
      { sample: within(sample), penalties: within(penalties), size: group.length },
      tolerance,
      near,
    );
    whole.converged &&= part.converged;
    for (let row = 0, cell = 0; row < group.length; row++) {
      for (let column = 0; column < group.length; column++, cell++) {
        whole.precision[group[row] * size + group[column]] = part.precision[cell];
        whole.covariance[group[row] * size + group[column]] = part.covariance[cell];
      }
    }
  }
  return whole;
}
