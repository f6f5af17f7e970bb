/** Plain rows in and out. Table and column names come from our own code; a user's text is only ever a bound value. */
import type { Database } from 'better-sqlite3';
import { Damage } from './file-errors.ts';

/** Returns the new row's id. */
export function insertRow(
  database: Database,
  table: string,
  row: Record<string, string | number | null>,
): number {
  const names = Object.keys(row);
  const sql = `INSERT INTO ${table} (${names.join(', ')}) VALUES (${names.map(() => '?').join(', ')})`;
  return Number(database.prepare(sql).run(...Object.values(row)).lastInsertRowid);
}

/** The rows that belong to one parent, in the order in which they were given. */
export function childRows<Row>(database: Database, table: string, parentColumn: string, id: number): Row[] {
  return database
    .prepare<[number], Row>(`SELECT * FROM ${table} WHERE ${parentColumn} = ? ORDER BY position`)
    .all(id);
}

/** Reads a column that holds JSON. */
export function parseStored<T>(text: string): T {
  try {
    return JSON.parse(text) as T;
  } catch {
    throw new Damage();
  }
}
