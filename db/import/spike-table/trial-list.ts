/** Which trials there are, in what order, when spikes carry trial numbers. */
import { DataError } from '../../../analysis/errors.ts';
import { counted, listed, naturalOrder } from '../../../analysis/wording.ts';
import { findColumn, rowNames } from '../tables/side-table.ts';
import type { SideTable } from '../tables/side-table.ts';
import type { NamedCells } from '../tables/unit-table.ts';
import type { Labels } from './labels.ts';

/** The trials' names in table order. A table with no trial column is matched by its rows' order. */
function listedNames(table: SideTable, trial: Labels, notes: string[]): string[] {
  const key = findColumn(table.columns, 'trial', 'id');
  if (key) return rowNames(table, key, 'trials');
  const first = trial.levels.includes('0') ? 0 : 1;
  notes.push(
    `The trials table has no trial column, so its rows were taken as trials ${first}, ${first + 1} and so on.`,
  );
  return table.lines.map((_, row) => String(row + first));
}

/** A trial in which no unit fired has no row, so the spikes alone can't tell it from one that never ran. */
function ownNames({ levels }: Labels, notes: string[]): string[] {
  const numbers = levels.map(Number).sort((a, b) => a - b);
  if (!numbers.every(Number.isInteger))
    return levels.every((level) => /^[^\d ]*\d+$/.test(level)) ? levels.toSorted(naturalOrder) : levels;
  const skipped = numbers[numbers.length - 1] - numbers[0] + 1 - numbers.length;
  if (skipped > 0) {
    const first = Number(numbers.find((number, rank) => numbers[rank + 1] > number + 1)) + 1;
    notes.push(
      `${counted(skipped, 'trial number is', 'trial numbers are')} skipped (the first is ${first}). If such trials ran ` +
        'but had no spikes, list all trials in a trials table, or rates will be too high.',
    );
  }
  return levels.toSorted((a, b) => Number(a) - Number(b));
}

export interface TrialList {
  count: number;
  /** For each level of the spikes' trial column, its trial's row. */
  rowOfLevel: number[];
  /** The trial number, and the spike table's own columns about trials where the trials table has none of that name. */
  columns: NamedCells[];
}

export function listTrials(
  trial: Labels,
  own: readonly NamedCells[],
  table: SideTable | undefined,
  notes: string[],
): TrialList {
  const names = table ? listedNames(table, trial, notes) : ownNames(trial, notes);
  const rowByName = new Map(names.map((name, row) => [name, row]));
  const unlisted = trial.levels.filter((level) => !rowByName.has(level));
  if (table && unlisted.length > 0) {
    throw new DataError(
      `${table.path} has no row for ${counted(unlisted.length, 'trial')} with spikes: ${listed(unlisted)}.`,
      'trials',
    );
  }
  const levelByName = new Map(trial.levels.map((name, level) => [name, level]));
  const taken = new Set(table?.columns.map(({ name }) => name.toLowerCase()));
  const columns = [
    { name: 'trial', values: names.map((name) => (String(Number(name)) === name ? Number(name) : name)) },
    ...own.map(({ name, values }) => ({
      name,
      values: names.map((one) => values[levelByName.get(one) ?? -1] ?? null),
    })),
  ];
  return {
    count: names.length,
    rowOfLevel: trial.levels.map((level) => Number(rowByName.get(level))),
    columns: columns.filter(({ name }) => !taken.has(name.toLowerCase())),
  };
}
