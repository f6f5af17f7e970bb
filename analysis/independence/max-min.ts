/** The max-min search for a target's parents (Guillen Pegueroles et al., Algorithm 1; Bhattacharjya et al., Algorithm 2). */
import { least } from 'd3-array';
import { byEvidence, challenge, createLink } from './links.ts';
import type { Link, Search } from './links.ts';

export interface MaxMinSearch extends Search {
  /** For the second phase, if it differs from `threshold`. */
  pruningThreshold?: number;
}

export function combinations(count: number, size: number): number {
  let ways = 1;
  for (let taken = 0; taken < size; taken++) ways = (ways * (count - taken)) / (taken + 1);
  return Math.max(0, ways);
}

/** How many variables can serve as conditions before the sets of some size number more than `mostSets`. */
function poolSize(
  { mostGiven, mostSets }: Pick<Search, 'mostGiven' | 'mostSets'>,
  candidates: number,
): number {
  const widest = (count: number): number => combinations(count, Math.min(mostGiven, Math.floor(count / 2)));
  let pool = 0;
  while (pool < candidates && widest(pool + 1) <= mostSets) pool++;
  return pool;
}

/** The most other parents that one test can allow for, under both limits. */
export function maxMinReach(limits: Pick<Search, 'mostGiven' | 'mostSets'>): number {
  return Math.min(limits.mostGiven, poolSize(limits, limits.mostGiven + 1) - 1);
}

/**
 * Links are in the candidates' order. Within the limits, one that is kept has passed every subset of the other parents.
 * Each set is tried once: when its newest member joins, or in the second phase if that member joined after the link.
 */
export function maxMinParents(target: number, candidates: readonly number[], search: MaxMinSearch): Link[] {
  const links = candidates.map((source) => createLink(source, target));
  const pool: Link[] = [];
  const room = poolSize(search, candidates.length);
  /** Against each set whose newest member is the pool's one at `place`. */
  const tryMember = (link: Link, place: number, limits: Search): void => {
    const earlier = pool
      .slice(0, place)
      .flatMap((other) => (other.kept && other !== link ? other.source : []));
    for (let size = 0; link.kept && size < search.mostGiven && size <= earlier.length; size++)
      challenge(link, earlier, size, limits, [pool[place].source]);
  };

  for (const link of links) challenge(link, [], 0, search);
  let waiting = links.filter(({ kept }) => kept);
  while (waiting.length > 0 && pool.length < room) {
    const best = least(waiting, byEvidence) ?? waiting[0];
    pool.push(best);
    waiting = waiting.filter((link) => link !== best);
    for (const link of waiting) tryMember(link, pool.length - 1, search);
    waiting = waiting.filter(({ kept }) => kept);
  }

  const pruning = { ...search, threshold: search.pruningThreshold ?? search.threshold };
  for (const [joined, link] of pool.entries()) {
    for (let place = joined + 1; place < pool.length; place++) tryMember(link, place, pruning);
    link.kept &&= link.weakest.evidence > pruning.threshold;
  }
  for (const link of waiting) link.kept = link.weakest.evidence > pruning.threshold;
  return links;
}
