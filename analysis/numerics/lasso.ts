/** The weighted lasso on a Gram matrix, by active-set coordinate descent (Friedman, Hastie and Tibshirani, 2010). */
import { GramFactor, submatrix } from './gram.ts';
import { softThreshold } from './proximal.ts';

export interface LassoFit {
  coefficients: Float64Array;
  /** The columns whose coefficient is not zero, ascending. */
  support: number[];
  converged: boolean;
}

export interface LassoOptions {
  start?: Float64Array;
  tolerance?: number;
  /** From this column on, no coefficient is negative. */
  positiveFrom?: number;
}

const MOST_SWEEPS = 10_000;
const SWEEPS_A_LEAP = 20;
/** Sweeps end when no step lowers the objective by more than this share of the best single column's gain. */
const TOLERANCE = 1e-18;

/** Minimises aᵀGa − 2 bᵀa + 2 Σ weightⱼ |aⱼ|, with G flat by rows. A column with no variance stays at zero. */
export function weightedLasso(
  gram: Float64Array,
  moments: Float64Array,
  weights: Float64Array,
  { start, tolerance = TOLERANCE, positiveFrom = Infinity }: LassoOptions = {},
): LassoFit {
  const size = moments.length;
  const coefficients = start?.slice() ?? new Float64Array(size);
  const usable = [...moments.keys()].filter((column) => gram[column * size + column] > 0);
  const scale = usable.reduce((most, at) => Math.max(most, moments[at] ** 2 / gram[at * size + at]), 0);
  /** b − Ga, kept current on the active columns. */
  const residuals = moments.slice();
  const active = new Set<number>();

  const sweep = (columns: readonly number[]): number => {
    let largest = 0;
    for (const column of columns) {
      const norm = gram[column * size + column];
      const pull = Math.max(
        column < positiveFrom ? -Infinity : 0,
        residuals[column] + norm * coefficients[column],
      );
      const step = softThreshold(pull, weights[column]) / norm - coefficients[column];
      if (step === 0) continue;
      coefficients[column] += step;
      for (const other of columns) residuals[other] -= step * gram[column * size + other];
      largest = Math.max(largest, step * step * norm);
    }
    return largest;
  };

  const refresh = (): void => {
    residuals.set(moments);
    for (const column of usable.filter((at) => coefficients[at] !== 0)) {
      for (let other = 0; other < size; other++)
        residuals[other] -= coefficients[column] * gram[column * size + other];
    }
  };

  /** Sweeps crawl among collinear columns. This goes to the optimum for the present signs, or until one would change. */
  const leap = (): void => {
    const support = usable.filter((column) => coefficients[column] !== 0);
    const slopes = Float64Array.from(
      support,
      (at) => residuals[at] - Math.sign(coefficients[at]) * weights[at],
    );
    const steps = new GramFactor(submatrix(gram, size, support), support.length).solve(slopes);
    const reaches = support.map((at, place) =>
      steps[place] * coefficients[at] < 0 ? -coefficients[at] / steps[place] : Infinity,
    );
    const share = Math.min(1, ...reaches);
    for (const [place, at] of support.entries())
      coefficients[at] = reaches[place] === share ? 0 : coefficients[at] + share * steps[place];
    refresh();
  };

  let sweeps = 0;
  refresh();
  while (sweeps < MOST_SWEEPS) {
    const entering = usable.filter(
      (column) =>
        !active.has(column) && (coefficients[column] !== 0 || Math.abs(residuals[column]) > weights[column]),
    );
    if (entering.length === 0) break;
    for (const column of entering) active.add(column);
    const columns = [...active];
    const period = Math.max(SWEEPS_A_LEAP, columns.length >> 1);
    while (++sweeps < MOST_SWEEPS && sweep(columns) > tolerance * scale) if (sweeps % period === 0) leap();
    refresh();
  }
  const support = usable.filter((column) => coefficients[column] !== 0);
  return { coefficients, support, converged: sweeps < MOST_SWEEPS };
}
