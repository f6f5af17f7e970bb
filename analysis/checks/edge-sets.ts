/** The `edges` of any analysis, as sets that can be compared. */
import { EDGES } from '../contract/standard-tables.ts';
import { rowsAt } from '../contract/table.ts';
import type { Table, TableOf } from '../contract/table.ts';
import { linkKey } from '../pairs/edges.ts';

export type Edges = TableOf<typeof EDGES>;

/** The standard columns, without a unit's effect on itself, which no surrogate removes. */
export function edgesOf(table: Table): Edges {
  const standard = Object.fromEntries(Object.keys(EDGES).map((name) => [name, table[name]])) as Edges;
  return rowsAt(
    standard,
    [...standard.source.keys()].filter((row) => standard.source[row] !== standard.target[row]),
  );
}

export const reportedRows = ({ significant }: Edges): number[] =>
  [...significant.keys()].filter((row) => significant[row]);

/** The keys of a row: both ways round if it has no direction. */
export function keysOf({ source, target, group, directed }: Edges, row: number): string[] {
  const key = linkKey(source[row], target[row], group[row]);
  return directed[row] ? [key] : [key, linkKey(target[row], source[row], group[row])];
}

export const testedRows = ({ score, significant }: Edges): number[] =>
  [...score.keys()].filter((row) => significant[row] || !Number.isNaN(score[row]));

/** Some weights, such as a coherence, are positive for an edge of either sign. */
export const showsSigns = ({ weight }: Edges): boolean => weight.some((value) => value < 0);

/** These rows' weights, by their keys. An undirected row stands for its reverse only where that has no row of its own. */
export function weightsOf(edges: Edges, rows: readonly number[]): Map<string, number> {
  const keys = rows.map((row) => keysOf(edges, row));
  return new Map(
    [-1, 0].flatMap((way) => rows.map((row, at) => [String(keys[at].at(way)), edges.weight[row]] as const)),
  );
}

export const reportedWeights = (edges: Edges): Map<string, number> => weightsOf(edges, reportedRows(edges));

/** Whether a row's edge is among those, and not with the other sign. */
export function isAmong(reported: ReadonlyMap<string, number>, edges: Edges, row: number): boolean {
  return keysOf(edges, row).some(
    (key) => reported.has(key) && !(Number(reported.get(key)) * edges.weight[row] < 0),
  );
}
