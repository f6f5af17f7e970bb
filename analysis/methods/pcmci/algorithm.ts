/** PCMCI (Runge et al., 2019). Variable `lag × series + i` is series i, so many steps earlier. */
import { least, range } from 'd3-array';
import type { Moments } from '../../independence/linear.ts';
import { byEvidence, byValue } from '../../independence/links.ts';
import type { Link } from '../../independence/links.ts';
import { partialSummer } from '../../independence/partial.ts';
import { pcParents } from '../../independence/pc.ts';
import { evidenceOf } from '../../independence/test.ts';
import type { IndependenceTest } from '../../independence/test.ts';

export interface Selection {
  series: number;
  lags: number;
  /** The α_PC to try. */
  levels: readonly number[];
  /** p_max and q_max. */
  mostGiven: number;
  mostSets: number;
  /** Sparse counts are ranked by evidence, since a chance coincidence of two slow units is a large correlation. */
  rankBy: 'value' | 'evidence';
}

export interface Selected {
  level: number;
  /** Every candidate, kept or not. */
  links: Link[];
  /** Those that were kept, strongest first. */
  parents: Link[];
}

/** Table S3. */
export const LEVELS = [0.1, 0.2, 0.3, 0.4];
export const USUAL_LEVEL = 0.2;

export function pastOf(series: number, lags: number): number[] {
  return range(series, (lags + 1) * series);
}

/** n ln(RSS) + 2 |parents|, of the target's regression. */
export function akaike({ gram, size, rows }: Moments, target: number): (parents: number[]) => number {
  const sumsOf = partialSummer(gram, size);
  return (parents) => rows * Math.log(sumsOf(target, target, parents).yy) + 2 * parents.length;
}

/** Algorithm S1, at the level whose parents have the lowest `criterion`. */
export function selectParents(
  target: number,
  test: IndependenceTest,
  { series, lags, levels, rankBy, ...limits }: Selection,
  criterion: (parents: number[]) => number = () => 0,
): Selected {
  const order = rankBy === 'value' ? byValue : byEvidence;
  const tried = levels.map((level): Selected => {
    const links = pcParents(target, pastOf(series, lags), {
      ...limits,
      test,
      threshold: evidenceOf(level),
      order,
    });
    return { level, links, parents: links.filter(({ kept }) => kept).sort(order) };
  });
  const used = ({ parents }: Selected): number[] =>
    parents.slice(0, limits.mostGiven).map(({ source }) => source);
  return least(tried, (one) => criterion(used(one))) ?? tried[0];
}

/** Algorithm S2: the target's other parents, then the first of the source's, shifted by the link's lag. */
export function momentaryConditions(
  source: number,
  target: number,
  parents: readonly (readonly number[])[],
  sourceParents: number,
): number[] {
  const series = parents.length;
  const given = parents[target].filter((parent) => parent !== source);
  const shifted = parents[source % series]
    .slice(0, sourceParents)
    .map((parent) => parent + source - (source % series));
  return [...given, ...shifted.filter((parent) => !given.includes(parent))];
}
