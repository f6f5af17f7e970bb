/** From a result's edges to the figures of the network suite. */
import { range, sum } from 'd3-array';
import { rowsOf } from '../../../analysis/contract/table.ts';
import type { Table } from '../../../analysis/contract/table.ts';
import type { Confusion } from './synapses.ts';

export type Pair = [source: string, target: string];

const keyOf = (pair: Pair, isOrdered: boolean): string => (isOrdered ? pair : pair.toSorted()).join('\t');

/**
 * Whether each pair of two different units that has a row is reported, in any group. Among ordered pairs, a row with no
 * direction stands for both orders.
 */
export function reportedPairs(edges: Table, isOrdered: boolean): { pair: Pair; isReported: boolean }[] {
  const pairs = new Map<string, { pair: Pair; isReported: boolean }>();
  for (const { source, target, directed, significant } of rowsOf(edges)) {
    if (source === target) continue;
    const forward: Pair = [String(source), String(target)];
    for (const pair of directed ? [forward] : [forward, forward.toReversed() as Pair]) {
      const key = keyOf(pair, isOrdered);
      pairs.set(key, { pair, isReported: significant === true || pairs.get(key)?.isReported === true });
    }
  }
  return [...pairs.values()];
}

/** Signs are not scored, since some analyses give none. */
export function confusionOf(edges: Table, truth: readonly Pair[], isOrdered: boolean): Confusion {
  const real = new Set(truth.map((pair) => keyOf(pair, isOrdered)));
  const pairs = reportedPairs(edges, isOrdered);
  const count = (reported: boolean, isReal: boolean): number =>
    pairs.filter(
      ({ pair, isReported }) => isReported === reported && real.has(keyOf(pair, isOrdered)) === isReal,
    ).length;
  return {
    found: count(true, true),
    wrong: count(true, false),
    missed: count(false, true),
    pairs: pairs.length,
  };
}

/** False if the exact 95% interval for the share of runs with an edge lies wholly above `level`. */
export function keepsLevel(withEdge: number, runs: number, level: number): boolean {
  const chances = [(1 - level) ** runs];
  for (const count of range(runs))
    chances.push((chances[count] * (runs - count) * level) / ((count + 1) * (1 - level)));
  return sum(chances.slice(withEdge)) > 0.025;
}

/** What the recommendations take from a row of the suite's table. */
export function scoresIn(row: string[]) {
  const [reported, pairs] = row[9].match(/\d+/g)?.map(Number) ?? [0, 1];
  return {
    units: Number(row[2]),
    matthews: Number(row[3]) + 0,
    falseEdges: Number(row[5]),
    holdsLevel: row[7] === 'yes',
    betweenWells: Number((reported / pairs).toFixed(2)),
  };
}
