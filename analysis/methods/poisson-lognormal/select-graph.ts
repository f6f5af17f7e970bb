/**
 * Chooses the graph of the log gains with a penalty that depends on a pair's covariate, as λᵢⱼ = αᵢαⱼ g(Wᵢⱼ) does in
 * Vinci et al. (2018, equation 2.6), with g a step function (equation 3.10) that is learnt from the data.
 *
 * Here αᵢ is the spread of unit i's estimated gains, so that the bound's slope for an unlinked pair, Sᵢⱼ − Σᵢⱼ, has a
 * standard error of αᵢαⱼ/√n. Then g√n is a threshold on a z-score, and it is set to what one more edge must gain to
 * raise the posterior: z² = log n + 2 log(odds against an edge in that step).
 */
import { allPairs, diagonalOf } from '../../numerics/covariance.ts';
import type { Pair } from '../../numerics/covariance.ts';
import { edgeZScores } from './standard-errors.ts';
import { degreesOfFreedom, fitLatent, startingFit } from './variational-em.ts';
import type { Counts, Effort, LatentFit } from './variational-em.ts';

export interface GraphFit extends LatentFit {
  /** For each pair, in the order of `allPairs`: its evidence over its threshold. Above 1 for exactly the edges. */
  scores: Float64Array;
  /** For each step, the z-score that an edge needs. */
  thresholds: number[];
  /** The pairs that still came or went in the last round. */
  wavering: number;
}

const MOST_ROUNDS = 30;
/** Rounds are short, since a graph found under the last round's penalties is about to change. */
const ROUND: Effort = { tolerance: 2e-3, iterations: 6 };
const ROUGH: Effort = { tolerance: 2e-3, iterations: 25 };
const FINE: Effort = { tolerance: 2e-4, iterations: 2000 };
/** An edge's penalty fades to nothing at this many times its threshold: the concavity of Zhang's (2010) penalty. */
const FADE = 3;
/** The share of its penalty that an edge keeps, which holds Ω finite when two units vary as one. */
const FLOOR = 0.01;

/** A step's odds start at one edge in all steps together, and follow the edges found. */
export function stepThresholds(
  steps: readonly number[],
  isEdge: readonly boolean[],
  freedom: number,
): number[] {
  const count = steps.reduce((most, step) => Math.max(most, step + 1), 0);
  const edges = new Float64Array(count).fill(1 / count);
  const others = new Float64Array(count).fill(1);
  for (const [pair, step] of steps.entries()) (isEdge[pair] ? edges : others)[step]++;
  return Array.from(edges, (found, step) =>
    Math.sqrt(Math.log(freedom) + 2 * Math.max(0, Math.log(others[step] / found))),
  );
}

/** The edges below `least` that are also the weakest at both their ends: dropping one can firm up its neighbours. */
function weakestEdges(edges: readonly Pair[], zScores: readonly number[], least: number): number[] {
  const weakest = new Map<number, number>();
  for (const edge of [...edges.keys()].sort((a, b) => zScores[b] - zScores[a])) {
    for (const unit of edges[edge]) weakest.set(unit, edge);
  }
  return [...edges.keys()].filter(
    (edge) => zScores[edge] < least && edges[edge].every((unit) => weakest.get(unit) === edge),
  );
}

/**
 * @param steps For each pair, in the order of `allPairs`, its step of the covariate.
 * @param strictness Multiplies every threshold.
 */
export function selectGraph(counts: Counts, steps: readonly number[], strictness: number): GraphFit {
  const { units } = counts;
  const pairs = allPairs(units);
  const freedom = degreesOfFreedom(counts);
  const byPair = (values: ArrayLike<number>): Float64Array => {
    const matrix = new Float64Array(units * units);
    for (const [pair, [i, j]] of pairs.entries())
      matrix[i * units + j] = matrix[j * units + i] = values[pair];
    return matrix;
  };
  const edgesOf = ({ precision }: LatentFit): boolean[] =>
    pairs.map(([i, j]) => precision[i * units + j] !== 0);

  let fit = fitLatent(counts, new Float64Array(units * units).fill(Infinity), startingFit(counts), FINE);
  let thresholds: number[] = [];
  let errors: number[] = [];
  let shares = pairs.map(() => 1);
  // A constant penalty shrinks strong edges, and false ones then enter to make up for it. So each round lowers the
  // penalty of the edges that the last round found strong (Zou and Li, 2008).
  const sizes = (): number[] =>
    pairs.map(
      ([i, j], pair) =>
        (Math.abs(fit.precision[i * units + j]) * errors[pair] * freedom) / thresholds[steps[pair]],
    );
  let settled = false;
  let wavering = 0;
  for (let round = 0; round < MOST_ROUNDS && !settled; round++) {
    const before = edgesOf(fit);
    const { posterior } = fit;
    const spreads = diagonalOf(fit.scatter, units).map((total, unit) =>
      Math.sqrt(total - posterior[unit * units + unit]),
    );
    errors = pairs.map(([i, j]) => (spreads[i] * spreads[j]) / Math.sqrt(freedom));
    thresholds = stepThresholds(steps, before, freedom).map((threshold) => strictness * threshold);
    const last = shares;
    shares = sizes().map((size) => Math.max(FLOOR, 1 - size / FADE));
    fit = fitLatent(
      counts,
      byPair(shares.map((share, pair) => share * thresholds[steps[pair]] * errors[pair])),
      fit,
      ROUND,
    );
    wavering = edgesOf(fit).filter((isEdge, pair) => isEdge !== before[pair]).length;
    settled =
      fit.converged && wavering === 0 && shares.every((share, pair) => Math.abs(share - last[pair]) < 0.05);
  }

  const evidence = sizes();
  const slopes = pairs.map(([i, j], pair) => {
    const slope = fit.scatter[i * units + j] - fit.covariance[i * units + j];
    return Math.abs(slope) / errors[pair] / thresholds[steps[pair]];
  });
  const floors = errors.map((error, pair) => FLOOR * thresholds[steps[pair]] * error);
  let kept = edgesOf(fit);
  const refit = (effort: Effort): LatentFit =>
    fitLatent(counts, byPair(floors.map((floor, pair) => (kept[pair] ? floor : Infinity))), fit, effort);
  // Refit without shrinkage, and drop the edges that then add less than their cost in the BIC.
  for (let doubtful = [-1]; doubtful.length > 0;) {
    fit = refit(ROUGH);
    const edges = [...edgesOf(fit).entries()].filter(([, isEdge]) => isEdge).map(([pair]) => pair);
    const ends = edges.map((pair) => pairs[pair]);
    const least = strictness * Math.sqrt(Math.log(freedom));
    doubtful = weakestEdges(ends, edgeZScores(fit, units, ends, freedom), least).map((edge) => edges[edge]);
    kept = edgesOf(fit);
    for (const pair of doubtful) kept[pair] = false;
  }
  fit = refit(FINE);
  const scores = Float64Array.from(edgesOf(fit), (isEdge, pair) =>
    isEdge ? 1 + evidence[pair] : Math.min(1, slopes[pair]),
  );
  return { ...fit, scores, thresholds, wavering };
}
