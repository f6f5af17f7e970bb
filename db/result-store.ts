/** Results to rows and back. The caller holds the transaction. */
import type { Database } from 'better-sqlite3';
import type { Result } from '../analysis/contract/analysis.ts';
import type { Verdict } from '../analysis/contract/review.ts';
import { rowCount } from '../analysis/contract/table.ts';
import type { Column, Table } from '../analysis/contract/table.ts';
import type { Selection } from '../analysis/data/select.ts';
import type { Cell, Session } from '../analysis/data/session.ts';
import { UsageError } from '../analysis/errors.ts';
import { ArrayStore } from './array-store.ts';
import { AS_IMPORTED, differences } from './change-store.ts';
import type { ResultEntry } from './result-entry.ts';
import { childRows, insertRow, parseStored } from './rows.ts';
import { sessionId } from './session-store.ts';

export interface NewResult {
  name: string;
  selection: Selection;
  /** As they were when the run began. */
  sessions: readonly Pick<Session, 'name' | 'revision'>[];
  result: Result;
}

type ResultRow = Pick<ResultEntry, 'id' | 'name' | 'created' | 'analysis' | 'version' | 'seed' | 'summary'> &
  Record<'selection' | 'parameters' | 'asked' | 'warnings', string>;

interface TableRow {
  id: number;
  name: string;
  row_count: number;
}

interface ColumnRow {
  name: string;
  levels: string | null;
  values_array: number;
}

/** Numbers are stored as they are; text and flags as their distinct values and, for each row, an index into those. */
function encodeColumn(column: Column): { levels: string | null; values: Float64Array | Uint32Array } {
  if (column instanceof Float64Array) return { levels: null, values: column };
  const codes = new Map<Cell, number>();
  const values = Uint32Array.from<Cell>(
    column,
    (cell) => codes.get(cell) ?? codes.set(cell, codes.size).size - 1,
  );
  return { levels: JSON.stringify([...codes.keys()]), values };
}

function decodeColumn(arrays: ArrayStore, row: ColumnRow): Column {
  if (row.levels === null) return arrays.float64(row.values_array);
  const levels = parseStored<Cell[]>(row.levels);
  return Array.from(arrays.uint32(row.values_array), (code) => levels[code]) as Column;
}

function tableRows(database: Database, resultId: number): TableRow[] {
  return childRows<TableRow>(database, 'result_tables', 'result_id', resultId);
}

function entryOf(database: Database, row: ResultRow): ResultEntry {
  const { id, name, created, analysis, version, seed, summary } = row;
  const used = database
    .prepare<[number], { session: string; revision: number; now: number }>(
      `SELECT name AS session, result_sessions.revision, sessions.revision AS now
       FROM result_sessions JOIN sessions ON id = session_id WHERE result_id = ? ORDER BY id`,
    )
    .all(id);
  return {
    id,
    name,
    created,
    analysis,
    version,
    selection: parseStored(row.selection),
    parameters: parseStored(row.parameters),
    asked: parseStored(row.asked),
    seed,
    summary,
    warnings: parseStored(row.warnings),
    revisions: used.map(({ session, revision }) => ({ session, revision })),
    changedSince: used.flatMap(({ session, revision, now }) =>
      differences(database, revision, now).map((change) =>
        used.length > 1 ? `${session}: ${change}` : change,
      ),
    ),
    reviews: Object.fromEntries(
      database
        .prepare<[number], [number, Verdict]>('SELECT edge_row, verdict FROM reviews WHERE result_id = ?')
        .raw()
        .all(id),
    ),
    tables: Object.fromEntries(tableRows(database, id).map((table) => [table.name, table.row_count])),
  };
}

export function noSuchResult(id: number): UsageError {
  return new UsageError(`The project has no result ${id}.`);
}

export function resultEntry(database: Database, id: number): ResultEntry {
  const row = database
    .prepare<[number], ResultRow>('SELECT * FROM results WHERE id = ? AND NOT deleted')
    .get(id);
  if (!row) throw noSuchResult(id);
  return entryOf(database, row);
}

export function resultEntries(database: Database): ResultEntry[] {
  const rows = database.prepare<[], ResultRow>('SELECT * FROM results WHERE NOT deleted ORDER BY id').all();
  return rows.map((row) => entryOf(database, row));
}

/** Returns the result's id. */
export function writeResult(
  database: Database,
  { name, selection, sessions: given, result }: NewResult,
): number {
  const sessions = selection.sessions ?? given.map((session) => session.name);
  const { analysis, version, seed, summary } = result;
  const id = insertRow(database, 'results', {
    name,
    created: new Date().toISOString(),
    analysis,
    version,
    selection: JSON.stringify({ ...selection, sessions }),
    parameters: JSON.stringify(result.parameters),
    asked: JSON.stringify(result.asked),
    seed,
    summary,
    warnings: JSON.stringify(result.warnings),
  });
  for (const session of new Set(sessions)) {
    const revision = given.find((candidate) => candidate.name === session)?.revision ?? AS_IMPORTED;
    insertRow(database, 'result_sessions', {
      result_id: id,
      session_id: sessionId(database, session),
      revision,
    });
  }
  const arrays = new ArrayStore(database);
  for (const [position, [name, table]] of Object.entries(result.tables).entries()) {
    const tableId = insertRow(database, 'result_tables', {
      result_id: id,
      position,
      name,
      row_count: rowCount(table),
    });
    for (const [position, [name, column]] of Object.entries(table).entries()) {
      const { levels, values } = encodeColumn(column);
      const stored = arrays.write({ result: id }, values);
      insertRow(database, 'result_columns', {
        table_id: tableId,
        position,
        name,
        levels,
        values_array: stored,
      });
    }
  }
  return id;
}

export function readResult(database: Database, id: number): { entry: ResultEntry; result: Result } {
  const entry = resultEntry(database, id);
  const arrays = new ArrayStore(database);
  const readTable = (tableId: number): Table => {
    const columns = childRows<ColumnRow>(database, 'result_columns', 'table_id', tableId);
    return Object.fromEntries(columns.map((column) => [column.name, decodeColumn(arrays, column)]));
  };
  const tables = Object.fromEntries(
    tableRows(database, id).map((table) => [table.name, readTable(table.id)]),
  );
  const { analysis, version, parameters, asked, seed, summary, warnings } = entry;
  return { entry, result: { analysis, version, parameters, asked, seed, summary, warnings, tables } };
}

/** The results fitted to a session, with those that are deleted but could still be restored. */
export function resultsUsing(
  database: Database,
  session: number,
): { id: number; name: string; deleted: number }[] {
  return database
    .prepare<[number], { id: number; name: string; deleted: number }>(
      'SELECT id, name, deleted FROM results JOIN result_sessions ON result_id = id WHERE session_id = ? ORDER BY id',
    )
    .all(session);
}

export function writeReview(database: Database, id: number, row: number, verdict: Verdict | null): void {
  if (!(row < resultEntry(database, id).tables.edges))
    throw new UsageError(`Result ${id} has no edge in row ${row + 1}.`);
  database.prepare('DELETE FROM reviews WHERE result_id = ? AND edge_row = ?').run(id, row);
  if (verdict !== null) insertRow(database, 'reviews', { result_id: id, edge_row: row, verdict });
}
