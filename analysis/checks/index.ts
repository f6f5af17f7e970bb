/** The analyses that take other analyses as their subject. They are given the list, and so import no method. */
import type { Analysis } from '../contract/analysis.ts';
import { comparison } from './compare/index.ts';
import { plantedEdges } from './planted-edges.ts';
import { splitHalves } from './split-halves.ts';
import { surrogateCheck } from './surrogates.ts';

export function checksOf(analyses: readonly Analysis[]): Analysis[] {
  const networks = analyses.filter(({ network }) => network);
  return [surrogateCheck, plantedEdges, splitHalves, comparison].map((define) => define(networks));
}
