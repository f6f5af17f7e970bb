import { evidenceOf } from './test.ts';

/** After so many draws have reached the data's statistic, more would not change the verdict. */
const ENOUGH = 20;

/** −ln p, with p = (1 + exceedances) / (1 + permutations), or the valid early stop of Besag and Clifford (1991). */
export function permutationEvidence(found: number, draw: () => number, permutations: number): number {
  let reached = 0;
  for (let drawn = 1; drawn <= permutations; drawn++) {
    if (draw() >= found - 1e-10 * Math.abs(found) && ++reached === ENOUGH) return evidenceOf(reached / drawn);
  }
  return evidenceOf((1 + reached) / (1 + permutations));
}
