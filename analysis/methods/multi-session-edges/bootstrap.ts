/**
 * Draws from N(0, S) with S as in Liu et al. (2024, equation 7), without forming S, which has a row for every pair.
 * If r = LLᵀ and G is symmetric Gaussian with variance 2 on its diagonal and 1 off it, then W = LGLᵀ varies as a
 * sample covariance does, and Wᵢⱼ − rᵢⱼ(Wᵢᵢ + Wⱼⱼ)/2 as a sample correlation does.
 */
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { correlationOf } from '../../numerics/covariance.ts';
import type { Pair } from '../../numerics/covariance.ts';
import { dotAt } from '../../numerics/gram.ts';
import type { Random } from '../../numerics/random.ts';
import type { SessionFit } from './session-fit.ts';

const LEAST_EIGENVALUE = 1e-4;

export interface NullModel {
  channels: number;
  pairs: Pair[];
  /** r, L, and √(‖Σ‖²_F / mp). */
  sessions: { correlation: Float64Array; lower: Float64Array; scale: number }[];
}

function symmetricMatrix(values: Float64Array, size: number): Matrix {
  const matrix = Matrix.from1DArray(size, size, values);
  return matrix.add(matrix.transpose()).div(2);
}

/** The debiased estimate need not be positive definite. If it is not, its lowest eigenvalues are raised. */
function factorise(estimate: Float64Array, size: number): { correlation: Float64Array; lower: Float64Array } {
  let correlation = estimate;
  let cholesky = new CholeskyDecomposition(symmetricMatrix(correlation, size));
  if (!cholesky.isPositiveDefinite()) {
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
      symmetricMatrix(estimate, size),
    );
    const root = eigenvectorMatrix.mulRowVector(
      realEigenvalues.map((value) => Math.sqrt(Math.max(value, LEAST_EIGENVALUE))),
    );
    correlation = correlationOf(Float64Array.from(root.mmul(root.transpose()).to1DArray()), size);
    cholesky = new CholeskyDecomposition(symmetricMatrix(correlation, size));
  }
  return { correlation, lower: Float64Array.from(cholesky.lowerTriangularMatrix.to1DArray()) };
}

export function nullModel(
  fits: readonly Pick<SessionFit, 'correlation' | 'temporalFactor'>[],
  channels: number,
  pairs: Pair[],
): NullModel {
  const sessions = fits.map((fit) => ({
    ...factorise(fit.correlation, channels),
    scale: Math.sqrt(fit.temporalFactor / fits.length),
  }));
  return { channels, pairs, sessions };
}

/** Returns a function that gives Z, one value a pair. It reuses one array. */
export function nullSampler(
  { channels: size, pairs, sessions }: NullModel,
  random: Random,
): () => Float64Array {
  const draw = new Float64Array(pairs.length);
  const column = new Float64Array(size);
  const half = new Float64Array(size * size);
  const own = new Float64Array(size);
  return () => {
    draw.fill(0);
    for (const { correlation, lower, scale } of sessions) {
      // G = A + Aᵀ with A lower triangular, so W = (LA)Lᵀ + L(LA)ᵀ, and LA is triangular too.
      for (let j = 0; j < size; j++) {
        for (let k = j; k < size; k++) column[k] = random.normal();
        column[j] *= Math.SQRT1_2;
        for (let i = j; i < size; i++) half[i * size + j] = dotAt(lower, i * size + j, column, j, i - j + 1);
      }
      for (let i = 0; i < size; i++) own[i] = dotAt(half, i * size, lower, i * size, i + 1);
      for (let pair = 0; pair < pairs.length; pair++) {
        const i = pairs[pair][0];
        const j = pairs[pair][1];
        const shared =
          dotAt(half, i * size, lower, j * size, i + 1) + dotAt(half, j * size, lower, i * size, i + 1);
        draw[pair] += scale * (shared - correlation[i * size + j] * (own[i] + own[j]));
      }
    }
    return draw;
  };
}

/** ‖Z‖∞ for each of `count` draws. */
export function drawMaxima(model: NullModel, count: number, random: Random): Float64Array {
  const sample = nullSampler(model, random);
  return new Float64Array(count).map(() => {
    let largest = 0;
    for (const value of sample()) largest = Math.max(largest, Math.abs(value));
    return largest;
  });
}
