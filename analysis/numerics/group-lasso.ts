/** Several regressions on the same variables that share which of them matter (Yuan and Lin, 2006), on Gram matrices. */

export interface GroupLassoFit {
  /** One array a regression. */
  coefficients: Float64Array[];
  converged: boolean;
}

const MOST_SWEEPS = 5000;
const TOLERANCE = 1e-9;

/**
 * Minimises Σₗ (½ aₗᵀGₗaₗ − bₗᵀaₗ) + Σⱼ penaltyⱼ √(Σₗ aₗⱼ²), with each G flat by rows. An infinite penalty holds its
 * variable at zero. Each step minimises a bound that gives a variable its largest curvature in every regression.
 */
export function groupLasso(
  grams: readonly Float64Array[],
  moments: readonly Float64Array[],
  penalties: Float64Array,
): GroupLassoFit {
  const size = penalties.length;
  const coefficients = moments.map(() => new Float64Array(size));
  /** b − Ga. */
  const residuals = moments.map((moment) => moment.slice());
  const curvatures = penalties.map((_, at) => Math.max(...grams.map((gram) => gram[at * size + at])));
  const pulls = new Float64Array(grams.length);

  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let largest = 0;
    for (let column = 0; column < size; column++) {
      if (!(curvatures[column] > 0)) continue;
      let squares = 0;
      for (let fit = 0; fit < grams.length; fit++) {
        pulls[fit] = residuals[fit][column] + curvatures[column] * coefficients[fit][column];
        squares += pulls[fit] ** 2;
      }
      const norm = Math.sqrt(squares);
      const shrink = norm > penalties[column] ? (1 - penalties[column] / norm) / curvatures[column] : 0;
      for (let fit = 0; fit < grams.length; fit++) {
        const step = shrink * pulls[fit] - coefficients[fit][column];
        if (step === 0) continue;
        coefficients[fit][column] += step;
        const [gram, residual] = [grams[fit], residuals[fit]];
        for (let row = 0; row < size; row++) residual[row] -= step * gram[column * size + row];
        largest = Math.max(largest, Math.abs(step) * Math.sqrt(curvatures[column]));
      }
    }
    if (largest <= TOLERANCE) return { coefficients, converged: true };
  }
  return { coefficients, converged: false };
}
