/** The graphical lasso with a penalty for each pair (Friedman, Hastie and Tibshirani, 2008). Matrices are flat by rows. */
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { GramFactor, submatrix } from './gram.ts';
import { weightedLasso } from './lasso.ts';
import type { LassoFit } from './lasso.ts';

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
const MOST_GUESSES = 20;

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
  const clipped = near?.map((entry, cell) => {
    const reach = cell % (size + 1) === 0 ? 0 : penalties[cell];
    return Math.min(sample[cell] + reach, Math.max(sample[cell] - reach, entry));
  });
  const usable =
    clipped && new CholeskyDecomposition(Matrix.from1DArray(size, size, clipped)).isPositiveDefinite();
  return usable ? clipped : sample.slice();
}

function fittedBy(covariance: Float64Array, { coefficients, support }: LassoFit): Float64Array {
  const size = coefficients.length;
  const fitted = new Float64Array(size);
  for (const other of support) {
    const coefficient = coefficients[other];
    for (let row = 0; row < size; row++) fitted[row] += covariance[other * size + row] * coefficient;
  }
  return fitted;
}

/**
 * One column's lasso, and its fitted values. The signs seldom change from one sweep to the next, and with the right
 * signs the answer is one small linear solve. So those of `guess` are tried, and mended a few times, before descent.
 */
function solveColumn(
  covariance: Float64Array,
  moments: Float64Array,
  weights: Float64Array,
  guess: LassoFit,
): [LassoFit, Float64Array] {
  const size = moments.length;
  let support = guess.support.filter((row) => weights[row] < Infinity);
  let signs = support.map((row) => Math.sign(guess.coefficients[row]));
  for (let attempt = 0; attempt < MOST_GUESSES; attempt++) {
    const targets = new Float64Array(support.map((row, at) => moments[row] - signs[at] * weights[row]));
    const solved = new GramFactor(submatrix(covariance, size, support), support.length).solve(targets);
    if (signs.some((sign, at) => !(sign * solved[at] > 0))) {
      support = support.filter((_, at) => signs[at] * solved[at] > 0);
      signs = signs.filter((sign, at) => sign * solved[at] > 0);
      continue;
    }
    const fit = { coefficients: new Float64Array(size), support, converged: true };
    for (let at = 0; at < support.length; at++) fit.coefficients[support[at]] = solved[at];
    const fitted = fittedBy(covariance, fit);
    let [entering, largest] = [-1, 0];
    for (let row = 0; row < size; row++) {
      const excess = Math.abs(moments[row] - fitted[row]) - weights[row];
      if (excess > largest && fit.coefficients[row] === 0) [entering, largest] = [row, excess];
    }
    if (entering < 0) return [fit, fitted];
    support.push(entering);
    signs.push(Math.sign(moments[entering] - fitted[entering]));
  }
  const fit = weightedLasso(covariance, moments, weights);
  return [fit, fittedBy(covariance, fit)];
}

function precisionFrom(fits: readonly LassoFit[], covariance: Float64Array): Float64Array {
  const size = fits.length;
  const precision = new Float64Array(size * size);
  for (const [column, { coefficients, support }] of fits.entries()) {
    const at = column * size;
    const own =
      1 /
      support.reduce((left, row) => left - covariance[at + row] * coefficients[row], covariance[at + column]);
    precision[at + column] = own;
    for (const row of support) {
      precision[at + row] -= (coefficients[row] * own) / 2;
      precision[row * size + column] -= (coefficients[row] * own) / 2;
    }
  }
  return precision;
}

/** Each column of Ω⁻¹ in turn is given by a lasso on the others. */
function solveGroup(problem: Problem, tolerance: number, start: Graph | undefined): GraphicalFit {
  const { sample, penalties, size } = problem;
  const covariance = startingCovariance(problem, start?.covariance);
  const scales = new Float64Array(size).map((_, row) => Math.sqrt(sample[row * size + row]));
  const fits = Array.from(scales, (_, column): LassoFit => {
    const coefficients = scales.map((_, row) => -(start?.precision[column * size + row] ?? 0));
    return {
      coefficients,
      support: [...scales.keys()].filter((row) => coefficients[row] !== 0),
      converged: false,
    };
  });
  const weights = fits.map((_, column) =>
    penalties.slice(column * size, (column + 1) * size).fill(Infinity, column, column + 1),
  );
  let change = Infinity;
  for (let sweep = 0; sweep < MOST_SWEEPS && change > tolerance; sweep++) {
    change = 0;
    for (let column = 0, at = 0; column < size; column++, at += size) {
      const [fit, fitted] = solveColumn(
        covariance,
        sample.subarray(at, at + size),
        weights[column],
        fits[column],
      );
      fits[column] = fit;
      for (let row = 0; row < size; row++) {
        if (row === column) continue;
        change = Math.max(
          change,
          Math.abs(fitted[row] - covariance[at + row]) / (scales[row] * scales[column]),
        );
        covariance[at + row] = covariance[row * size + column] = fitted[row];
      }
    }
  }
  const converged = change <= tolerance && fits.every((fit) => fit.converged);
  return { precision: precisionFrom(fits, covariance), covariance, converged };
}

/**
 * Maximises log det Ω − tr(SΩ) − Σ λᵢⱼ |ωᵢⱼ| over i ≠ j, for a positive definite S. An infinite penalty holds its entry at zero.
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
    for (let cell = 0; cell < part.precision.length; cell++) {
      const target = group[Math.floor(cell / group.length)] * size + group[cell % group.length];
      whole.precision[target] = part.precision[cell];
      whole.covariance[target] = part.covariance[cell];
    }
  }
  return whole;
}
