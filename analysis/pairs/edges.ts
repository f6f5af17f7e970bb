/** Steps from the tests of pairs to a result's `edges` table and its sentences. */
import type { EDGES } from '../contract/standard-tables.ts';
import type { TableOf } from '../contract/table.ts';
import { DataError } from '../errors.ts';
import { benjaminiHochberg } from '../numerics/multiple-testing.ts';
import { counted, listed, naturalOrder } from '../wording.ts';

type Edges = TableOf<typeof EDGES>;

/** More would not fit in memory as JSON or CSV. */
const MOST_ROWS = 4_500_000;

export const NO_PAIR = 'Too little data: there are no two units that fire in the selected time.';

export const linkKey = (source: string | null, target: string | null, group: string | null = null): string =>
  JSON.stringify([source, target, group]);

/** @param advice What would make the table smaller, as a sentence. */
export function checkRows(rows: number, advice: string, option = 'units'): void {
  if (rows <= MOST_ROWS) return;
  throw new DataError(
    `The result would have ${counted(rows, 'row')}, and the most is ${MOST_ROWS.toLocaleString('en-US')}. ${advice}`,
    option,
  );
}

/** Fills in `q` and `significant` from `p`, over all pairs of all groups. */
export function controlDiscoveries<Table extends Edges>(edges: Table, fdr: number): Table {
  const q = benjaminiHochberg(edges.p);
  return { ...edges, q, significant: Array.from(q, (value) => value <= fdr) };
}

/** "12 pairs", or "12 pairs in 2 groups". */
export function countedInGroups(count: number, noun: string, groups: readonly (string | null)[]): string {
  const distinct = new Set(groups).size;
  return `${counted(count, noun)}${distinct > 1 ? ` in ${distinct} groups` : ''}`;
}

/** The pairs of these rows as a phrase, each once whatever its order. */
export function listedPairs({ source, target }: Edges, rows: Iterable<number>): string {
  const names = Array.from(rows, (row) =>
    [String(source[row]), String(target[row])].sort(naturalOrder).join('–'),
  );
  return listed([...new Set(names)], 4);
}

/** The places of the `most` highest scores, highest first. */
export function clearest(scores: readonly number[], most: number): number[] {
  return [...scores.keys()]
    .filter((place) => !Number.isNaN(scores[place]))
    .sort((a, b) => scores[b] - scores[a])
    .slice(0, most);
}
