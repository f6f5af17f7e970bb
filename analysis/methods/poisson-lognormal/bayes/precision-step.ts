/** Gibbs updates of Ω, a column at a time (Wang, 2012), which keep it positive definite. */
import { addOuter, rowAdder, withKernelArrays } from '../../../numerics/dense.ts';
import { invertGram } from '../../../numerics/inverse.ts';
import type { Random } from '../../../numerics/random.ts';
import type { EntryPriors, Model } from './model.ts';

/**
 * With β a column's other entries and A the inverse of Ω without it, γ = ωⱼⱼ − βᵀAβ is gamma and independent of β,
 * whose log-likelihood is −sᵀβ − ½ c βᵀAβ, with c = sⱼⱼ + 2αⱼ². Entries are drawn singly, at d operations each
 * instead of d² for a block. An entry is integrated out to choose between spike and slab, so the spike is exactly 0.
 *
 * @param scatter S = Σ uuᵀ.
 */
export function updatePrecision(
  model: Model,
  precision: Float64Array,
  scatter: Float64Array,
  priors: EntryPriors,
  random: Random,
): void {
  const size = model.data.units;
  const trials = model.data.strata.length;
  withKernelArrays((allocate) => {
    // Ω⁻¹, which turns into A and back by rank-one updates. It is computed afresh each sweep, so rounding can't build up.
    const inverse = allocate(size * size);
    inverse.set(invertGram(precision, size));
    /** Aβ. */
    const pulls = allocate(size);
    const addRow = rowAdder(pulls, inverse);
    for (let column = 0, at = 0; column < size; column++, at += size) {
      const variance = inverse[at + column];
      for (let row = 0; row < size; row++) pulls[row] = -inverse[at + row] / variance;
      addOuter(inverse, pulls, pulls, -variance);
      const curvature = scatter[at + column] + 2 * model.scales[column] ** 2;

      for (let row = 0; row < size; row++) {
        if (row === column) continue;
        const [cell, own] = [at + row, inverse[row * size + row]];
        const [before, mean, tightness] = [precision[cell], priors.means[cell], priors.precisions[cell]];
        const total = curvature * own + tightness;
        const centre = (mean * tightness - scatter[cell] - curvature * (pulls[row] - own * before)) / total;
        let inSlab = priors.logOdds[cell] === Infinity;
        if (!inSlab) {
          const odds =
            Math.exp(priors.logOdds[cell] + 0.5 * (centre * centre * total - mean * mean * tightness)) *
            Math.sqrt(tightness / total);
          inSlab = random.uniform() * (1 + odds) > 1;
        }
        const entry = inSlab ? centre + random.normal() / Math.sqrt(total) : 0;
        if (entry === before) continue;
        precision[cell] = precision[row * size + column] = entry;
        addRow(row, entry - before);
      }

      const residual = (2 * random.gamma(trials / 2 + 1)) / curvature;
      let explained = 0;
      for (let row = 0; row < size; row++) if (row !== column) explained += precision[at + row] * pulls[row];
      precision[at + column] = residual + explained;
      pulls[column] = -1;
      addOuter(inverse, pulls, pulls, 1 / residual);
    }
  });
}
