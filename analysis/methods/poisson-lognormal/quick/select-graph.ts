/**
 * Chooses the graph of the log gains with a penalty that depends on a pair's covariate, as λᵢⱼ = αᵢαⱼ g(Wᵢⱼ) does in
 * Vinci et al. (2018, equation 2.6), with g a step function (equation 3.10) that is learnt from the data.
 *
 * Here αᵢ is the spread of unit i's estimated gains, so that the bound's slope for an unlinked pair, Sᵢⱼ − Σᵢⱼ, has a
 * standard error of αᵢαⱼ/√n. Then g√n is a threshold on a z-score, and it is set to what one more edge must gain to
 * raise the posterior: z² = log n + 2 log(odds against an edge in that step).
 *
 * Whatever is given by pair is in the order of `allPairs`.
 */
import { allPairs } from '../../../numerics/covariance.ts';
import { edgesOf, pairMatrix, refitEdges, ROUGH, slopeErrors, slopesOf } from './refit.ts';
import { degreesOfFreedom } from '../counts.ts';
import { fitLatent, startingFit } from './variational-em.ts';
import type { Care } from './refit.ts';
import type { Counts } from '../counts.ts';
import type { Effort, LatentFit } from './variational-em.ts';

export interface GraphFit extends LatentFit {
  /** For each pair, its evidence over its threshold. Above 1 for exactly the edges. */
  scores: Float64Array;
  /** For each step, the z-score that an edge needs. */
  thresholds: number[];
  /** The pairs that still came or went in the last round. */
  wavering: number;
}

const MOST_ROUNDS = { thorough: 30, rough: 12 };
/** Rounds are short, since a graph found under the last round's penalties is about to change. */
const ROUND: Effort = { tolerance: 2e-3, iterations: 6 };
/** An edge's penalty fades out at this many times its threshold, as in the minimax concave penalty. */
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

/**
 * @param steps For each pair, its step of the covariate.
 * @param strictness Multiplies every threshold.
 * @param care A rough fit stops early at every stage. It does as a first look, and to start chains from.
 */
export function selectGraph(
  counts: Counts,
  steps: readonly number[],
  strictness: number,
  care: Care = 'thorough',
): GraphFit {
  const { units } = counts;
  const pairs = allPairs(units);
  const freedom = degreesOfFreedom(counts);
  let fit = fitLatent(counts, new Float64Array(units * units).fill(Infinity), startingFit(counts), ROUGH);
  let thresholds: number[] = [];
  let errors: number[] = [];
  let penalties: number[] = [];
  let shares = pairs.map(() => 1);
  let wavering = 0;
  /** Each ωᵢⱼ over its standard error, in thresholds. */
  const sizes = (): number[] =>
    pairs.map(
      ([i, j], pair) =>
        (Math.abs(fit.precision[i * units + j]) * errors[pair] * freedom) / thresholds[steps[pair]],
    );

  // A constant penalty shrinks strong edges, and false ones then enter to make up for it. So each round lowers the
  // penalty of the edges that the last round found strong.
  for (let round = 0; round < MOST_ROUNDS[care]; round++) {
    const [before, lastShares] = [edgesOf(fit, pairs), shares];
    errors = slopeErrors(fit, pairs, freedom);
    thresholds = stepThresholds(steps, before, freedom).map((threshold) => strictness * threshold);
    penalties = errors.map((error, pair) => error * thresholds[steps[pair]]);
    shares = sizes().map((size) => Math.max(FLOOR, 1 - size / FADE));
    fit = fitLatent(
      counts,
      pairMatrix(units, pairs, (pair) => shares[pair] * penalties[pair]),
      fit,
      ROUND,
    );
    wavering = edgesOf(fit, pairs).filter((isEdge, pair) => isEdge !== before[pair]).length;
    if (
      fit.converged &&
      wavering === 0 &&
      shares.every((share, pair) => Math.abs(share - lastShares[pair]) < 0.05)
    )
      break;
  }

  const evidence = sizes();
  const byPair = steps.map((step) => thresholds[step]);
  const floors = penalties.map((penalty) => FLOOR * penalty);
  const slopes = slopesOf(fit, pairs, byPair, freedom);
  fit = refitEdges(counts, fit, {
    thresholds: byPair,
    floors,
    care,
    leastZ: strictness * Math.sqrt(Math.log(freedom)),
  });
  const scores = Float64Array.from(edgesOf(fit, pairs), (isEdge, pair) =>
    isEdge ? 1 + evidence[pair] : Math.min(1, slopes[pair]),
  );
  return { ...fit, scores, thresholds, wavering };
}
