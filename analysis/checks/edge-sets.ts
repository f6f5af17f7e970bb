/** The `edges` of any analysis, as sets that can be compared. */
import { EDGES } from '../contract/standard-tables.ts';
import { rowsAt } from '../contract/table.ts';
import type { Table, TableOf } from '../contract/table.ts';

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

export const linkKey = (source: string | null, target: string | null, group: string | null): string =>
  JSON.stringify([source, target, group]);

/** The keys of a row: both ways round if it has no direction. */
export function keysOf({ source, target, group, directed }: Edges, row: number): string[] {
  const key = linkKey(source[row], target[row], group[row]);
  return directed[row] ? [key] : [key, linkKey(target[row], source[row], group[row])];
}

/** Each reported edge's weight, by its keys. */
export function reportedWeights(edges: Edges): Map<string, number> {
  return new Map(
    reportedRows(edges).flatMap((row) => keysOf(edges, row).map((key) => [key, edges.weight[row]] as const)),
  );
}

/** Whether a row's edge is among those, and not with the other sign. */
export function isAmong(reported: ReadonlyMap<string, number>, edges: Edges, row: number): boolean {
  return keysOf(edges, row).some(
    (key) => reported.has(key) && !(Number(reported.get(key)) * edges.weight[row] < 0),
  );
}
