import { combinations } from './max-min.ts';
import type { Search } from './links.ts';

/** True neighbours of a node, for an estimate that is made before any are known. */
const USUAL_DEGREE = 6;

/** Roughly how many tests one node's search makes. Links that pass by chance are tried against every set, as true ones are. */
export function searchCost(
  candidates: number,
  { level, mostGiven, mostSets }: Pick<Search, 'mostGiven' | 'mostSets'> & { level: number },
): number {
  const kept = Math.ceil(Math.min(candidates, USUAL_DEGREE + level * candidates));
  let tests = candidates;
  for (let size = 1; size <= mostGiven; size++)
    tests += kept * Math.min(mostSets, combinations(kept - 1, size));
  return tests;
}
