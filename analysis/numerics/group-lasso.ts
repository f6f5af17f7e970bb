/**
 * Each variable on all the others, in several data sets that share which of them matter (Yuan and Lin, 2006). Solved by
 * alternating directions (Boyd et al., 2011, section 6.4), which takes all the regressions in one matrix product and,
 * unlike coordinate descent, stays quick when the variables are as alike as neighbouring field potentials.
 */
import { addProduct, withKernelArrays } from './dense.ts';
import { invertGram } from './inverse.ts';

export interface GroupLassoFit {
  /** One matrix a data set, flat by rows: row i predicts variable i, and its diagonal is 0. */
  coefficients: Float64Array[];
  converged: boolean;
}

const MOST_STEPS = 5000;
const STEPS_A_CHECK = 10;
/** On the optimality conditions, as a share of the penalty. */
const TOLERANCE = 1e-4;
const RELAXATION = 1.6;

/** The largest breach of the optimality conditions by any group. */
function violation(
  grams: readonly Float64Array[],
  fits: readonly Float64Array[],
  size: number,
  penalty: number,
): number {
  const shape = { rows: size, depth: size, columns: size };
  const slopes = grams.map((gram, set) => addProduct(gram.slice(), fits[set], gram, shape, -1));
  let worst = 0;
  for (let cell = 0; cell < size * size; cell++) {
    if (cell % (size + 1) === 0) continue;
    let squares = 0;
    for (const fit of fits) squares += fit[cell] ** 2;
    const pull = squares > 0 ? penalty / Math.sqrt(squares) : 0;
    let left = 0;
    for (let set = 0; set < fits.length; set++) left += (slopes[set][cell] - pull * fits[set][cell]) ** 2;
    worst = Math.max(worst, Math.sqrt(left) - (squares > 0 ? 0 : penalty));
  }
  return worst;
}

/** Row i of `solution` minimises ½ b(G + ρI)bᵀ − (row i of `right`)·b with bᵢ = 0, given (G + ρI)⁻¹. */
function solveWithoutSelf(
  solution: Float64Array,
  right: Float64Array,
  inverse: Float64Array,
  size: number,
): Float64Array {
  addProduct(solution.fill(0), right, inverse, { rows: size, depth: size, columns: size });
  for (let row = 0, at = 0; row < size; row++, at += size) {
    const share = solution[at + row] / inverse[at + row];
    for (let cell = at; cell < at + size; cell++) solution[cell] -= share * inverse[cell];
    solution[at + row] = 0;
  }
  return solution;
}

/** For each i, minimises Σₗ (½ bₗGₗbₗᵀ − Gₗ[i]·bₗ) + penalty Σⱼ √(Σₗ bₗⱼ²) with bₗᵢ = 0. Each G is positive definite. */
export function nodewiseGroupLasso(
  grams: readonly Float64Array[],
  size: number,
  penalty: number,
): GroupLassoFit {
  const cells = size * size;
  const invert = (ridge: number): Float64Array[] =>
    grams.map((gram) => {
      const ridged = gram.slice();
      for (let cell = 0; cell < cells; cell += size + 1) ridged[cell] += ridge;
      return invertGram(ridged, size);
    });
  if (penalty === 0) {
    const solve = (inverse: Float64Array, set: number): Float64Array =>
      solveWithoutSelf(new Float64Array(cells), grams[set], inverse, size);
    return { coefficients: invert(0).map(solve), converged: true };
  }
  const sparse = grams.map(() => new Float64Array(cells));
  const duals = grams.map(() => new Float64Array(cells));
  let ridge = Math.min(1, 10 * penalty);
  let inverses = invert(ridge);

  return withKernelArrays((allocate) => {
    const right = allocate(cells);
    const smooth = grams.map(() => allocate(cells));
    const norms = allocate(cells);
    for (let step = 1; step <= MOST_STEPS; step++) {
      norms.fill(0);
      for (const [set, gram] of grams.entries()) {
        const [fit, dual] = [sparse[set], duals[set]];
        for (let cell = 0; cell < cells; cell++) right[cell] = gram[cell] + ridge * (fit[cell] - dual[cell]);
        const solution = solveWithoutSelf(smooth[set], right, inverses[set], size);
        for (let cell = 0; cell < cells; cell++) {
          dual[cell] += RELAXATION * solution[cell] + (1 - RELAXATION) * fit[cell];
          norms[cell] += dual[cell] * dual[cell];
        }
      }
      for (let cell = 0; cell < cells; cell++)
        norms[cell] = Math.max(0, 1 - penalty / ridge / Math.sqrt(norms[cell]));
      let [apart, moved, fitSquares, dualSquares] = [0, 0, 0, 0];
      for (const [set, fit] of sparse.entries()) {
        const [dual, solution] = [duals[set], smooth[set]];
        for (let cell = 0; cell < cells; cell++) {
          const next = norms[cell] * dual[cell];
          apart += (solution[cell] - next) ** 2;
          moved += (fit[cell] - next) ** 2;
          fit[cell] = next;
          dual[cell] -= next;
          fitSquares += solution[cell] ** 2;
          dualSquares += dual[cell] ** 2;
        }
      }
      if (step % STEPS_A_CHECK !== 0) continue;
      if (violation(grams, sparse, size, penalty) <= TOLERANCE * penalty + 1e-12)
        return { coefficients: sparse, converged: true };
      // Keeps the two relative residuals alike.
      const imbalance = ((apart / fitSquares) * (dualSquares / moved)) ** 0.25;
      if (step > MOST_STEPS / 2 || !(imbalance > 3 || imbalance < 1 / 3)) continue;
      const change = Math.min(10, Math.max(0.1, imbalance));
      inverses = invert((ridge *= change));
      for (const dual of duals) for (let cell = 0; cell < cells; cell++) dual[cell] /= change;
    }
    return { coefficients: sparse, converged: false };
  });
}
