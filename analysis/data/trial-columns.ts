/** The columns by which aligned trials are split, filtered and sorted. */
import { DataError, unknownName, UsageError } from '../errors.ts';
import { listed } from '../wording.ts';
import { parseFilter } from './filter.ts';
import type { Cell, TrialColumn, TrialTable } from './session.ts';
import { firstFrom } from './times.ts';
import { sinceZero } from './trial-rows.ts';

/** Stands for a trial's number, from 1, wherever a column can be named. */
const TRIAL_NUMBER = '#';

/** For each time, the columns of the latest trial to start by then, if it has not stopped. */
export function columnsAtTimes(
  { starts, stops, columns }: TrialTable,
  times: readonly number[],
): TrialColumn[] {
  const order = [...starts.keys()].sort((a, b) => starts[a] - starts[b]);
  const sorted = Float64Array.from(order, (row) => starts[row]);
  const rows = times.map((time) => {
    const row = order[firstFrom(sorted, time + 1e-8) - 1];
    return time <= stops[row] ? row : -1;
  });
  return columns.map((column) => ({ ...column, values: rows.map((row) => column.values[row] ?? null) }));
}

/** A column's cell for a trial. Times are counted from the trial's zero. */
export function trialCells(
  columns: readonly TrialColumn[],
  name: string,
  { session, option }: { session: string; option: string },
): (trial: number, zero: number) => Cell {
  const column = columns.find((candidate) => candidate.name === name);
  if (column) {
    const { isTime, values } = column;
    return (trial, zero) =>
      isTime && values[trial] !== null ? sinceZero(Number(values[trial]), zero) : values[trial];
  }
  if (name === TRIAL_NUMBER) return (trial) => trial + 1;
  throw unknownName(
    `trial column in ${session}`,
    name,
    [...columns.map((other) => other.name), TRIAL_NUMBER],
    option,
  );
}

/** Those of the trials that pass every condition. */
export function trialsWhere(
  session: string,
  { columns, zeros }: { columns: readonly TrialColumn[]; zeros: readonly number[] },
  trials: number[],
  conditions: readonly string[] = [],
): number[] {
  const kept = conditions.reduce((left, text) => {
    const filter = parseFilter(text, 'where');
    if (!filter)
      throw new UsageError(
        `"${text}" is no condition. Write one such as side=left, side=left|right or delay>0.5.`,
        'where',
      );
    const cellOf = trialCells(columns, filter.column, { session, option: 'where' });
    return left.filter((trial) => filter.passes(cellOf(trial, zeros[trial])));
  }, trials);
  if (kept.length > 0) return kept;
  throw new DataError(`No trial of ${session} has ${listed(conditions)}.`, 'where');
}
