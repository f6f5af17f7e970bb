/** The map and the matrix of any `edges` table. */
import type { Focus } from '../contract/analysis.ts';
import type { EDGES } from '../contract/standard-tables.ts';
import type { TableOf } from '../contract/table.ts';
import { groupedByArea } from '../data/levels.ts';
import { inGroup } from '../wording.ts';
import type { MatrixChart, NetworkChart, NetworkLayout, NetworkNode } from './chart.ts';

type Edges = TableOf<typeof EDGES>;

const MOST_ON_POSITIONS = 300;

/** The layouts that these nodes allow, best first. */
export function possibleLayouts(nodes: readonly NetworkNode[]): NetworkLayout[] {
  const places = new Set(nodes.map(({ position }) => position && `${position.x},${position.y}`));
  const byArea: NetworkLayout[] = new Set(nodes.map((node) => node.area)).size > 1 ? ['areas'] : [];
  if (places.has(null) || places.size < 2) return [...byArea, 'circle'];
  // Where most units share a position (a few wire bundles, say), positions tell less than areas do. So they do
  // where hundreds of units crowd a probe.
  return places.size * 4 >= nodes.length && (nodes.length <= MOST_ON_POSITIONS || byArea.length === 0)
    ? ['positions', ...byArea, 'circle']
    : [...byArea, 'circle', 'positions'];
}

/** The row of the pair in focus or, failing that, of the pair of two units with most evidence, reported if any is; −1 if there is none. */
export function focusedEdge(edges: Edges, { group, pair }: Focus): number {
  let best = -1;
  for (let row = 0; row < edges.source.length; row++) {
    if (edges.group[row] !== group) continue;
    const source = edges.source[row];
    const target = edges.target[row];
    if (pair && source === pair[0] && target === pair[1]) return row;
    if (pair && !edges.directed[row] && source === pair[1] && target === pair[0]) return row;
    if (source === target || Number.isNaN(edges.score[row])) continue;
    const isAlike = edges.significant[row] === (edges.significant[best] ?? false);
    if (isAlike ? !(edges.score[row] <= edges.score[best]) : edges.significant[row]) best = row;
  }
  return best;
}

/** A chart's title, with the group that it shows. */
export function titleIn(title: string, group: string | null): string {
  return inGroup(title, group);
}

/**
 * Charts of the significant edges in the focused group. Units with no row there were not tested, and are not drawn.
 * @param styleOf What else to say of the edge in a row.
 */
export function networkCharts(
  table: Edges,
  units: readonly NetworkNode[],
  focus: Focus,
  labels: Pick<NetworkChart, 'weightLabel' | 'signs'>,
  styleOf?: (row: number) => Partial<NetworkChart['edges'][number]>,
): [NetworkChart, MatrixChart] {
  const tested = new Set<string | null>();
  const reported: number[] = [];
  let directed = false;
  for (let row = 0; row < table.source.length; row++) {
    if (table.group[row] !== focus.group) continue;
    tested.add(table.source[row]).add(table.target[row]);
    directed ||= table.directed[row] === true;
    if (table.significant[row]) reported.push(row);
  }
  const nodes = groupedByArea(units.filter((unit) => tested.has(unit.name))).map(
    ({ name, area, position }) => ({ name, area, position }),
  );
  const places = new Map<string | null, number>(nodes.map((node, index) => [node.name, index]));
  const ends = (row: number): [number, number] => [
    places.get(table.source[row]) ?? -1,
    places.get(table.target[row]) ?? -1,
  ];
  const picked = focusedEdge(table, focus);
  const graph = {
    ...labels,
    scope: 'group' as const,
    nodes,
    edges: reported.map((row) => ({
      source: ends(row)[0],
      target: ends(row)[1],
      weight: table.weight[row],
      ...styleOf?.(row),
    })),
    directed,
    picked: picked < 0 ? null : ends(picked),
  };
  return [
    {
      ...graph,
      kind: 'network',
      id: 'map',
      title: titleIn('Connections', focus.group),
      layout: possibleLayouts(nodes)[0],
    },
    { ...graph, kind: 'matrix', id: 'matrix', title: titleIn('Connection matrix', focus.group) },
  ];
}
