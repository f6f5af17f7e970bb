/** Networks as sets of unordered pairs, which is all that every kind of method has in common. */
import { greatest } from 'd3-array';
import type { NetworkFacts } from '../../contract/analysis.ts';
import { showsSigns } from '../edge-sets.ts';
import type { Edges } from '../edge-sets.ts';

interface Reported {
  source: string;
  target: string;
  directed: boolean;
  weight: number;
}

export interface Pair {
  ends: [string, string];
  /** Empty if it was tested and is not linked. */
  edges: Reported[];
}

export interface Graph {
  name: string;
  coupling: NetworkFacts<never>['coupling'];
  /** In its result. */
  group: string | null;
  /** False if its result has no negative weight, and so may have no signs. */
  isSigned: boolean;
  pairs: Map<string, Pair>;
}

/** One for each group of a result. */
export function graphsOf(name: string, coupling: Graph['coupling'], edges: Edges): Graph[] {
  const groups = Map.groupBy(edges.source.keys(), (row) => edges.group[row]);
  const isSigned = showsSigns(edges);
  return [...groups].map(([group, rows]) => {
    const pairs = new Map<string, Pair>();
    for (const row of rows) {
      if (Number.isNaN(edges.score[row]) && !edges.significant[row]) continue;
      const [source, target] = [String(edges.source[row]), String(edges.target[row])];
      const ends: Pair['ends'] = source < target ? [source, target] : [target, source];
      const pair = pairs.get(JSON.stringify(ends)) ?? { ends, edges: [] };
      pairs.set(JSON.stringify(ends), pair);
      if (edges.significant[row])
        pair.edges.push({
          source,
          target,
          directed: edges.directed[row] === true,
          weight: edges.weight[row],
        });
    }
    return { name: groups.size > 1 ? `${name} (${group})` : name, coupling, group, isSigned, pairs };
  });
}

export const isLinked = ({ edges }: Pair): boolean => edges.length > 0;

/** That of its strongest edge. */
export const signOf = ({ edges }: Pair): number =>
  Math.sign(greatest(edges, ({ weight }) => Math.abs(weight))?.weight ?? 0);

/** The sources of its directed edges. */
export const sourcesOf = ({ edges }: Pair): string[] => [
  ...new Set(edges.flatMap(({ directed, source }) => (directed ? source : []))),
];
