/** How well a unit is predicted from its own area and from the others (Vinci et al., 2018, figure 7). */
import { GramFactor, submatrix } from '../../numerics/gram.ts';
import { invertGram } from '../../numerics/inverse.ts';

/** NaN where there is nothing to predict from. Units of unknown area count as one area, which predicts no other. */
export function rSquared(
  covariance: Float64Array,
  areas: readonly (string | null)[],
): { r2Within: number; r2Across: number }[] {
  const size = areas.length;
  const found = areas.map(() => ({ r2Within: NaN, r2Across: NaN }));
  for (const [area, members] of Map.groupBy(areas.keys(), (unit) => areas[unit])) {
    const others = [...areas.keys()].filter(
      (unit) => area !== null && areas[unit] !== null && areas[unit] !== area,
    );
    const precision = invertGram(submatrix(covariance, size, members), members.length);
    const factor = new GramFactor(submatrix(covariance, size, others), others.length);
    for (const [place, unit] of members.entries()) {
      const variance = covariance[unit * (size + 1)];
      const explained = factor.whiten(Float64Array.from(others, (other) => covariance[unit * size + other]));
      if (members.length > 1)
        found[unit].r2Within = Math.max(0, 1 - 1 / (precision[place * (members.length + 1)] * variance));
      if (others.length > 0)
        found[unit].r2Across = explained.reduce((sum, part) => sum + part * part, 0) / variance;
    }
  }
  return found;
}
