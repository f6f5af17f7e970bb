/** Refits the selected edges without shrinkage, and drops those that then add too little. */
import { allPairs, diagonalOf } from '../../../numerics/covariance.ts';
import type { Pair } from '../../../numerics/covariance.ts';
import { edgeZScores } from './standard-errors.ts';
import { degreesOfFreedom } from '../counts.ts';
import { fitLatent } from './variational-em.ts';
import type { Counts } from '../counts.ts';
import type { Effort, LatentFit } from './variational-em.ts';

export type Care = 'thorough' | 'rough';

const MOST_ROUGH_PASSES = 4;
export const ROUGH: Effort = { tolerance: 2e-3, iterations: 25 };
const FINE: Effort = { tolerance: 2e-4, iterations: 2000 };

export function pairMatrix(
  units: number,
  pairs: readonly Pair[],
  valueOf: (pair: number) => number,
): Float64Array {
  const matrix = new Float64Array(units * units);
  for (const [pair, [i, j]] of pairs.entries()) matrix[i * units + j] = matrix[j * units + i] = valueOf(pair);
  return matrix;
}

export function edgesOf({ precision }: LatentFit, pairs: readonly Pair[]): boolean[] {
  const units = Math.sqrt(precision.length);
  return pairs.map(([i, j]) => precision[i * units + j] !== 0);
}

/** αᵢαⱼ/√n for each pair: the standard error of the bound's slope in ωᵢⱼ. */
export function slopeErrors(
  { scatter, posterior }: LatentFit,
  pairs: readonly Pair[],
  freedom: number,
): number[] {
  const units = Math.sqrt(scatter.length);
  const spreads = diagonalOf(scatter, units).map((total, unit) =>
    Math.sqrt(total - posterior[unit * units + unit]),
  );
  return pairs.map(([i, j]) => (spreads[i] * spreads[j]) / Math.sqrt(freedom));
}

/** Each pair's slope as a z-score, over its threshold. An unlinked pair above 1 would enter the graph. */
export function slopesOf(
  fit: LatentFit,
  pairs: readonly Pair[],
  thresholds: readonly number[],
  freedom: number,
): number[] {
  const units = Math.sqrt(fit.scatter.length);
  return slopeErrors(fit, pairs, freedom).map((error, pair) => {
    const cell = pairs[pair][0] * units + pairs[pair][1];
    return Math.abs(fit.scatter[cell] - fit.covariance[cell]) / error / thresholds[pair];
  });
}

/** Those of the candidates that come first at both their ends: changing one edge changes the case for its neighbours. */
function firstAtBothEnds(
  candidates: readonly number[],
  pairs: readonly Pair[],
  rank: (pair: number) => number,
): number[] {
  const first = new Map<number, number>();
  for (const pair of candidates.toSorted((a, b) => rank(b) - rank(a))) {
    for (const unit of pairs[pair]) first.set(unit, pair);
  }
  return candidates.filter((pair) => pairs[pair].every((unit) => first.get(unit) === pair));
}

export interface RefitRule {
  /** For each pair, the z-score that it needed to be selected, and the small penalty that it keeps as an edge. */
  thresholds: readonly number[];
  floors: readonly number[];
  /** An edge with a lower z-score is dropped. */
  leastZ: number;
  care: Care;
}

/**
 * Among units that vary almost as one, every partial correlation is uncertain although the graph needs some of them.
 * So a dropped edge that the data then call for again is put back, and stays.
 */
export function refitEdges(
  counts: Counts,
  selected: LatentFit,
  { thresholds, floors, leastZ, care }: RefitRule,
): LatentFit {
  const { units } = counts;
  const pairs = allPairs(units);
  const states = edgesOf(selected, pairs).map((isEdge): 'kept' | 'dropped' | 'needed' | 'absent' =>
    isEdge ? 'kept' : 'absent',
  );
  const pairsThatAre = (state: (typeof states)[number]): number[] =>
    [...states.keys()].filter((pair) => states[pair] === state);
  const refit = (start: LatentFit, effort: Effort): LatentFit => {
    const penaltyOf = (pair: number): number =>
      ['kept', 'needed'].includes(states[pair]) ? floors[pair] : Infinity;
    return fitLatent(counts, pairMatrix(units, pairs, penaltyOf), start, effort);
  };

  for (let pass = 1, fit = refit(selected, ROUGH); ; pass++, fit = refit(fit, ROUGH)) {
    if (care === 'rough' && pass === MOST_ROUGH_PASSES) return fit;
    const slopes = slopesOf(fit, pairs, thresholds, degreesOfFreedom(counts));
    const missed = firstAtBothEnds(
      pairsThatAre('dropped').filter((pair) => slopes[pair] > 1),
      pairs,
      (pair) => -slopes[pair],
    );
    for (const pair of missed) states[pair] = 'needed';
    if (missed.length > 0) continue;

    const isEdge = edgesOf(fit, pairs);
    const edges = [...pairs.keys()].filter((pair) => isEdge[pair]);
    const zScores = edgeZScores(
      fit,
      units,
      edges.map((pair) => pairs[pair]),
      degreesOfFreedom(counts),
    );
    const zByPair = new Map(edges.map((pair, edge) => [pair, zScores[edge]]));
    const zOf = (pair: number): number => zByPair.get(pair) ?? 0;
    const weak = firstAtBothEnds(
      pairsThatAre('kept').filter((pair) => zOf(pair) < leastZ),
      pairs,
      zOf,
    );
    for (const pair of weak) states[pair] = 'dropped';
    if (weak.length === 0) return care === 'rough' ? fit : refit(fit, FINE);
  }
}
