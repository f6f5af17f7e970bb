/** Partial correlations in each session from regressions that share their support (Liu et al., 2024, section 3.1). */
import { mean } from 'd3-array';
import { correlationOf, diagonalOf } from '../../numerics/covariance.ts';
import { multiply } from '../../numerics/dense.ts';
import { nodewiseGroupLasso } from '../../numerics/group-lasso.ts';
import { invertGram } from '../../numerics/inverse.ts';
import { momentsOf } from './moments.ts';
import type { Moments } from './moments.ts';

export const FOLDS = 5;
/** Multiples of the theoretical rate among which cross-validation chooses. */
export const PENALTY_GRID = [0.03, 0.1, 0.25, 0.5, 1, 2];

export interface Regressions {
  /** I − β for each session: row i turns channels of unit variance into channel i's residual. */
  filters: Float64Array[];
  converged: boolean;
}

/** The harmonic mean, over channels and sessions, of the share of a channel's variance that the others leave unexplained. */
function ownShare(sessions: readonly Moments[], size: number): number {
  const inflations = sessions.flatMap(({ covariance }) => [
    ...diagonalOf(invertGram(correlationOf(covariance, size), size), size),
  ]);
  return 1 / Number(mean(inflations));
}

/**
 * Equation 2, on channels of unit variance so that its weights are all 1. γ is `scale` times the rate of Theorem 4.1,
 * whose constant is taken as the channels' own share of their variance. That keeps the shrinkage in step with the
 * standard errors: a fixed constant gives false edges among channels as alike as neighbouring field potentials.
 */
export function regress(sessions: readonly Moments[], scale: number): Regressions {
  const size = sessions[0].scales.length;
  const fewest = Math.min(...sessions.map(({ samples }) => samples));
  const grams = sessions.map(({ covariance, samples }) =>
    correlationOf(covariance, size).map((entry) => (entry * samples) / fewest),
  );
  const rate = Math.sqrt((sessions.length + Math.log(sessions.length * fewest * size)) / fewest);
  const { coefficients, converged } = nodewiseGroupLasso(
    grams,
    size,
    scale * rate * ownShare(sessions, size),
  );
  const filters = coefficients.map((fit) =>
    fit.map((value, cell) => Number(cell % (size + 1) === 0) - value),
  );
  return { filters, converged };
}

/** F S Fᵀ: the cross products of the residuals, given those of the channels. */
export function filtered(products: Float64Array, filter: Float64Array, size: number): Float64Array {
  const shape = { rows: size, depth: size, columns: size };
  return multiply(multiply(filter, products, shape), filter, { ...shape, transposeB: true });
}

/** The squared residuals in one fold of the trials, of regressions fitted to the other folds. */
export function heldOutError(
  sessions: readonly Moments[],
  { fold, scale }: { fold: number; scale: number },
): number {
  const size = sessions[0].scales.length;
  const part = ({ blocks }: Moments, held: boolean): Moments =>
    momentsOf(
      blocks.filter((_, block) => (block % FOLDS === fold) === held),
      size,
    );
  const training = sessions.map((session) => part(session, false));
  // A channel that varies only in this fold can't be scaled. The fold then counts for no penalty.
  if (training.some(({ scales }) => scales.includes(0))) return 0;
  return regress(training, scale).filters.reduce((sum, filter, at) => {
    const { covariance, samples } = part(sessions[at], true);
    const weights = filter.map((entry, cell) => entry / training[at].scales[cell % size]);
    const residual = filtered(covariance, weights, size);
    for (let cell = 0; cell < residual.length; cell += size + 1) sum += samples * residual[cell];
    return sum;
  }, 0);
}

/** r = Φᵢⱼ/√(ΦᵢᵢΦⱼⱼ) with Φ freed of the lasso's bias by equation 3. Off the diagonal it is −ρ (equation 4). */
export function debiasedCorrelation(
  residual: Float64Array,
  filter: Float64Array,
  size: number,
): Float64Array {
  const debiased = residual.map((entry, cell) => {
    const [i, j] = [Math.floor(cell / size), cell % size];
    if (i === j) return entry;
    return (
      residual[j * size + j] * filter[i * size + j] + residual[i * size + i] * filter[j * size + i] - entry
    );
  });
  return correlationOf(debiased, size);
}
