/**
 * Draws from N(0, S) with S as in Liu et al. (2024, equation 7), without forming S, which has a row for every pair.
 * If r = LLᵀ and G is symmetric Gaussian with variance 2 on its diagonal and 1 off it, then W = LGLᵀ varies as a
 * sample covariance does, and Wᵢⱼ − rᵢⱼ(Wᵢᵢ + Wⱼⱼ)/2 as a sample correlation does.
 */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { correlationOf, diagonalOf } from '../../numerics/covariance.ts';
import { addGram, addProduct, choleskyInPlace, multiply, withKernelArrays } from '../../numerics/dense.ts';
import type { Random } from '../../numerics/random.ts';
import type { SessionFit } from './session-fit.ts';

const LEAST_EIGENVALUE = 1e-4;

export interface EdgeSet {
  /** Each pair as i·q + j, with i < j. */
  cells: Int32Array;
  /** σ of Remark 3.1: for each session, 1 or −1 a pair. */
  signs: Int8Array[];
}

export interface NullModel {
  channels: number;
  cells: Int32Array;
  /** r, L, and for each pair σ√(‖Σ‖²_F / mp). */
  sessions: { correlation: Float64Array; lower: Float64Array; scales: Float64Array }[];
}

/** The debiased estimate need not be positive definite. If it is not, its lowest eigenvalues are raised. */
function factorise(estimate: Float64Array, size: number): { correlation: Float64Array; lower: Float64Array } {
  const lower = choleskyInPlace(estimate.slice(), size);
  if (diagonalOf(lower, size).every((pivot) => pivot > 0)) return { correlation: estimate, lower };
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    Matrix.from1DArray(size, size, estimate),
    {
      assumeSymmetric: true,
    },
  );
  const root = eigenvectorMatrix.mulRowVector(
    realEigenvalues.map((value) => Math.sqrt(Math.max(value, LEAST_EIGENVALUE))),
  );
  const raised = addGram(new Float64Array(size * size), Float64Array.from(root.to1DArray()), size, 'rows');
  const correlation = correlationOf(raised, size);
  return { correlation, lower: choleskyInPlace(correlation.slice(), size) };
}

export function nullModel(
  fits: readonly Pick<SessionFit, 'correlation' | 'temporalFactor'>[],
  { cells, signs }: EdgeSet,
): NullModel {
  const channels = Math.sqrt(fits[0].correlation.length);
  const sessions = fits.map((fit, at) => ({
    ...factorise(fit.correlation, channels),
    scales: Float64Array.from(signs[at], (sign) => sign * Math.sqrt(fit.temporalFactor / fits.length)),
  }));
  return { channels, cells, sessions };
}

/** `count` draws of Z, each with one value a pair. */
export function gaussianDraws(
  { channels: size, cells, sessions }: NullModel,
  count: number,
  random: Random,
): Float64Array {
  const draws = new Float64Array(count * cells.length);
  const shape = { rows: size, depth: size, columns: size };
  const back = { ...shape, transposeB: true };
  const rows = cells.map((cell) => Math.floor(cell / size));
  const columns = cells.map((cell) => cell % size);
  withKernelArrays((allocate) => {
    const [factor, noise, left, half] = [0, 1, 2, 3].map(() => allocate(size * size));
    for (const { correlation, lower, scales } of sessions) {
      factor.set(lower);
      for (let at = 0; at < draws.length; at += cells.length) {
        // G = A + Aᵀ with A lower triangular, so W = H + Hᵀ with H = LALᵀ.
        for (let i = 0; i < size; i++) {
          for (let j = 0; j <= i; j++) noise[i * size + j] = random.normal();
          noise[i * (size + 1)] *= Math.SQRT1_2;
        }
        addProduct(half.fill(0), addProduct(left.fill(0), factor, noise, shape), factor, back);
        for (let pair = 0; pair < cells.length; pair++) {
          const i = rows[pair];
          const j = columns[pair];
          const own = half[i * (size + 1)] + half[j * (size + 1)];
          draws[at + pair] +=
            scales[pair] * (half[i * size + j] + half[j * size + i] - correlation[i * size + j] * own);
        }
      }
    }
  });
  return draws;
}

export interface MultiplierModel {
  signs: Int8Array[];
  influences: Float64Array[];
}

/** The same, with no model of time and space: each block of trials has its own term multiplied by a standard normal. */
export function multiplierDraws(
  { signs, influences }: MultiplierModel,
  count: number,
  random: Random,
): Float64Array {
  const pairs = signs[0].length;
  const draws = new Float64Array(count * pairs);
  const scale = 1 / Math.sqrt(signs.length);
  for (const [session, influence] of influences.entries()) {
    const [depth, sign] = [influence.length / pairs, signs[session]];
    const multipliers = random.fillNormal(new Float64Array(count * depth));
    const sums = multiply(multipliers, influence, { rows: count, depth, columns: pairs });
    for (let at = 0; at < draws.length; at += pairs) {
      for (let pair = 0; pair < pairs; pair++) draws[at + pair] += scale * sign[pair] * sums[at + pair];
    }
  }
  return draws;
}

/** ‖Z‖∞ of each draw. */
export function maximaOf(draws: Float64Array, pairs: number): Float64Array {
  return new Float64Array(draws.length / pairs).map((_, draw) => {
    let largest = 0;
    for (let at = draw * pairs; at < (draw + 1) * pairs; at++)
      largest = Math.max(largest, Math.abs(draws[at]));
    return largest;
  });
}
