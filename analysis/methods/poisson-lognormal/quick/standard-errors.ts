/** How well the counts determine each edge, given that all the others are estimated too. */
import type { Pair } from '../../../numerics/covariance.ts';
import { dotAt, GramFactor } from '../../../numerics/gram.ts';
import type { LatentFit } from './variational-em.ts';

/**
 * Each edge's partial correlation over its standard error, in size. Counts are treated as log gains seen through
 * Gaussian noise, for which the information between ωᵢⱼ and ωₖₗ is n(BᵢₖBⱼₗ + BᵢₗBⱼₖ), with B = Σ − V, and halved for
 * each that is on the diagonal. Errors pass to ρ = −ωᵢⱼ/√(ωᵢᵢωⱼⱼ) by the delta method.
 */
export function edgeZScores(
  fit: LatentFit,
  units: number,
  edges: readonly Pair[],
  freedom: number,
): number[] {
  const linked = [...new Set(edges.flat())];
  const entries = [...linked.map((unit): Pair => [unit, unit]), ...edges];
  const size = entries.length;
  const revealed = (i: number, j: number): number =>
    fit.covariance[i * units + j] - fit.posterior[i * units + j];
  const information = new Float64Array(size * size);
  for (const [row, [i, j]] of entries.entries()) {
    for (const [column, [k, l]] of entries.entries()) {
      const shared = revealed(i, k) * revealed(j, l) + revealed(i, l) * revealed(j, k);
      information[row * size + column] = (freedom * shared) / ((i === j ? 2 : 1) * (k === l ? 2 : 1));
    }
  }
  const factor = new GramFactor(information, size);
  return edges.map(([i, j], edge) => {
    // The gradient of log |ρ|, whose standard error is 1/z.
    const gradient = new Float64Array(size);
    gradient[linked.length + edge] = 1 / fit.precision[i * units + j];
    for (const unit of [i, j]) gradient[linked.indexOf(unit)] = -0.5 / fit.precision[unit * units + unit];
    factor.whiten(gradient);
    return 1 / Math.sqrt(dotAt(gradient, 0, gradient, 0, size));
  });
}
