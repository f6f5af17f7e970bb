/** Tidy tables, held by column so that hundreds of thousands of rows stay cheap. */
import type { Cell } from '../data/session.ts';

export interface ColumnSpec {
  type: 'number' | 'text' | 'flag';
  /** What it means, with its unit. */
  help: string;
}

export type TableSpec = Record<string, ColumnSpec>;

/** In a column of numbers NaN stands for no value; rows give it as null. */
export type Column = Float64Array | (string | null)[] | (boolean | null)[];

export type Table = Record<string, Column>;

interface CellTypes {
  number: number;
  text: string;
  flag: boolean;
}

export type Row<Spec extends TableSpec> = { [Key in keyof Spec]: CellTypes[Spec[Key]['type']] | null };

type ColumnOf<Type> = Type extends 'number'
  ? Float64Array
  : Type extends 'text'
    ? (string | null)[]
    : (boolean | null)[];

export type TableOf<Spec extends TableSpec> = { [Key in keyof Spec]: ColumnOf<Spec[Key]['type']> };

export class TableBuilder<Spec extends TableSpec> {
  private readonly spec: Spec;
  private readonly cells: [name: string, values: Cell[]][];

  constructor(spec: Spec) {
    this.spec = spec;
    this.cells = Object.keys(spec).map((name) => [name, []]);
  }

  add(row: Row<Spec>): void {
    this.addSome(row);
  }

  /** Columns that are left out get no value. */
  addSome(row: Partial<Row<Spec>>): void {
    for (const [name, values] of this.cells) values.push(row[name] ?? null);
  }

  finish(): TableOf<Spec> {
    const columns = this.cells.map(([name, values]) => [
      name,
      this.spec[name].type === 'number' ? Float64Array.from(values, (value) => Number(value ?? NaN)) : values,
    ]);
    return Object.fromEntries(columns) as TableOf<Spec>;
  }
}

export function rowCount(table: Table): number {
  return Object.values(table)[0]?.length ?? 0;
}

export function cellAt(column: Column, row: number): Cell {
  const cell = column[row];
  return typeof cell === 'number' && !Number.isFinite(cell) ? null : cell;
}

export function rowsOf(table: Table): Record<string, Cell>[] {
  const columns = Object.entries(table);
  return Array.from({ length: rowCount(table) }, (_, row) =>
    Object.fromEntries(columns.map(([name, column]) => [name, cellAt(column, row)])),
  );
}

/** The rows whose cells equal all of those in `wanted`. */
export function where<T extends Table>(table: T, wanted: { [Key in keyof T]?: Cell }): T {
  const tests = Object.entries(wanted).map(([name, value]) => ({ column: table[name], value }));
  const rows: number[] = [];
  for (let row = 0, count = rowCount(table); row < count; row++) {
    if (tests.every(({ column, value }) => column[row] === value)) rows.push(row);
  }
  return rowsAt(table, rows);
}

export function rowsAt<T extends Table>(table: T, rows: readonly number[]): T {
  const columns = Object.entries(table).map(([name, column]) => [
    name,
    column instanceof Float64Array
      ? Float64Array.from(rows, (row) => column[row])
      : rows.map((row) => column[row]),
  ]);
  return Object.fromEntries(columns) as T;
}
