/** One whole search, which is one task because its tests share a cache. */
import { range } from 'd3-array';
import { linearTest } from '../../independence/linear.ts';
import type { Moments } from '../../independence/linear.ts';
import type { Link } from '../../independence/links.ts';
import { likelihoodRatioTest } from '../../independence/symbols.ts';
import { cached, evidenceOf } from '../../independence/test.ts';
import type { IndependenceTest } from '../../independence/test.ts';
import type { Random } from '../../numerics/random.ts';
import { symbolsOf } from '../../series/rows.ts';
import type { Rows } from '../../series/rows.ts';
import { clusterTree } from './clusters.ts';
import type { Cluster } from './clusters.ts';
import type { Parameters } from './declaration.ts';
import { learnSkeleton } from './hccd.ts';

export interface Problem {
  parameters: Parameters;
  moments: Moments;
  /** For G². */
  rows?: Rows;
}

export interface Skeleton {
  tree: Cluster;
  /** In the order of `allPairs`. */
  links: Link[];
  /** By link: the statistic given nothing. */
  marginals: Float64Array;
  /** By the size of the set. */
  counts: number[];
}

function testOf({ parameters: { test, levels }, moments, rows }: Problem): IndependenceTest {
  return rows
    ? likelihoodRatioTest(symbolsOf(rows, levels))
    : linearTest(moments, test === 'counts' ? 'counts' : 'fisher');
}

export function findSkeleton(problem: Problem, variant: Parameters['variant'], random: Random): Skeleton {
  const { parameters, moments } = problem;
  const { test, counts } = cached(testOf(problem), moments.series, true);
  const splitting = {
    ...parameters,
    ...(variant === 'flat' && { split: 4, depth: 1 }),
    ...(variant === 'pc' && { depth: 0 }),
  };
  const similarity = (a: number, b: number): number => Math.abs(test(a, b, []).value) || 0;
  const tree = clusterTree(range(moments.series), similarity, splitting, random);
  const search = { ...parameters, test, threshold: evidenceOf(parameters.level) };
  const links = learnSkeleton(tree, search, variant === 'last' || variant === 'never' ? variant : 'always');
  links.sort((a, b) => a.source - b.source || a.target - b.target);
  const made = counts.slice();
  return {
    tree,
    links,
    counts: made,
    marginals: Float64Array.from(links, ({ source, target }) => test(source, target, []).value),
  };
}
