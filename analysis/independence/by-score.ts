/** Searches for the set of parents with the highest score. Sets are ascending. */
import { eachSubset } from './links.ts';

export type Score = (parents: readonly number[]) => number;

/** From no parents, takes the best addition or removal for as long as one helps. */
export function climbParents(candidates: readonly number[], score: Score, most: number): number[] {
  let best = { parents: [] as number[], score: score([]) };
  for (let before; best !== before;) {
    const { parents } = (before = best);
    for (const candidate of candidates) {
      const changed = parents.includes(candidate)
        ? parents.filter((parent) => parent !== candidate)
        : [...parents, candidate].sort((a, b) => a - b);
      const reached = changed.length > most ? -Infinity : score(changed);
      if (reached > best.score) best = { parents: changed, score: reached };
    }
  }
  return best.parents;
}

export function enumerateParents(candidates: readonly number[], score: Score, most: number): number[] {
  let best = { parents: [] as number[], score: score([]) };
  for (let size = 1; size <= Math.min(most, candidates.length); size++) {
    eachSubset(candidates, size, (parents) => {
      const reached = score(parents);
      if (reached > best.score) best = { parents: parents.slice(), score: reached };
      return true;
    });
  }
  return best.parents;
}
