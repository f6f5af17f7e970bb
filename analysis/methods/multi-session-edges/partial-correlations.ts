/** Partial correlations in each session from regressions that share their support (Liu et al., 2024, section 3.1). */
import { correlationOf } from '../../numerics/covariance.ts';
import { dotAt } from '../../numerics/gram.ts';
import { groupLasso } from '../../numerics/group-lasso.ts';
import type { GroupLassoFit } from '../../numerics/group-lasso.ts';
import type { Moments } from './trials.ts';

/** Equation 2 for channels scaled to unit variance, in which the weights of its penalty are all 1. */
export interface Regressions {
  channels: number;
  /** Each session's correlations, times nₗ/n₀. */
  grams: Float64Array[];
  /** γ. */
  penalty: number;
}

/** γ is `scale` times the rate of Theorem 4.1. */
export function regressionsOf(sessions: readonly Moments[], scale: number): Regressions {
  const channels = sessions[0].scales.length;
  const fewest = Math.min(...sessions.map(({ samples }) => samples));
  const grams = sessions.map(({ covariance, samples }) =>
    correlationOf(covariance, channels).map((entry) => (entry * samples) / fewest),
  );
  const penalty =
    scale * Math.sqrt((sessions.length + Math.log(sessions.length * fewest * channels)) / fewest);
  return { channels, grams, penalty };
}

/** One channel on all the others, in every session. */
export function regressChannel({ channels, grams, penalty }: Regressions, channel: number): GroupLassoFit {
  const moments = grams.map((gram) => gram.subarray(channel * channels, (channel + 1) * channels));
  return groupLasso(
    grams,
    moments,
    new Float64Array(channels).fill(penalty).fill(Infinity, channel, channel + 1),
  );
}

/** I − β for one session: row i turns scaled channels into channel i's residual. */
export function residualFilter(fits: readonly GroupLassoFit[], session: number): Float64Array {
  const filter = new Float64Array(fits.length ** 2);
  for (const [channel, { coefficients }] of fits.entries()) {
    filter.set(
      coefficients[session].map((coefficient, other) => Number(other === channel) - coefficient),
      channel * fits.length,
    );
  }
  return filter;
}

/** The covariance of the residuals, before any correction. */
export function residualCovariance({ covariance, scales }: Moments, filter: Float64Array): Float64Array {
  const size = scales.length;
  const rowByRow = (left: Float64Array, right: Float64Array): Float64Array =>
    left.map((_, cell) => dotAt(left, cell - (cell % size), right, (cell % size) * size, size));
  return rowByRow(rowByRow(filter, correlationOf(covariance, size)), filter);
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
