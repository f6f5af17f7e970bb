/** What the charts of the checks have in common. */
import type { NetworkChart, NetworkNode } from '../charts/chart.ts';
import { networkCharts } from '../charts/network.ts';
import type { Focus } from '../contract/analysis.ts';
import type { Edges } from './edge-sets.ts';

const LABELS: Pick<NetworkChart, 'weightLabel' | 'signs'> = {
  weightLabel: 'Weight',
  signs: ['positive', 'negative'],
};

/** The original's map, with each edge coloured by how it fared. */
export function verdictMap(
  edges: Edges,
  nodes: readonly NetworkNode[],
  focus: Focus,
  kinds: NetworkChart['kinds'],
  kindOf: (row: number) => number,
): NetworkChart {
  const [map] = networkCharts(edges, nodes, focus, LABELS, (row) => ({
    kind: kindOf(row),
    undirected: !edges.directed[row],
  }));
  return { ...map, kinds, ...(map.directed && { remark: 'An arrow is positive, and a bar negative.' }) };
}
