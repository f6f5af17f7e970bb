/** The columns of a table that has one spike a row. */
import { DataError } from '../../../analysis/errors.ts';
import { listed } from '../../../analysis/wording.ts';
import { stemOf } from '../files.ts';
import type { Progress } from '../reader.ts';
import { firstLines } from '../text/decode.ts';
import { columnOf, hasRole } from '../text/headings.ts';
import { findHeader, findSingleColumn, findTwoColumns, firstWords } from '../text/layout.ts';
import type { Layout } from '../text/layout.ts';
import { lookalikeNote } from '../text/lookalikes.ts';
import { NumberColumn, quoted } from '../text/numbers.ts';
import { readRows } from '../text/rows.ts';
import { LabelColumn } from './labels.ts';
import type { Labels } from './labels.ts';

/** A column with more distinct values than this describes spikes, not units or trials. */
const MOST_LEVELS = 200_000;

export interface SpikeColumns {
  timeHeading: string;
  /** In the file's own unit. NaN in a row that only names a silent unit or trial. */
  times: Float64Array;
  unit: Labels;
  trial: Labels | undefined;
  others: Labels[];
}

export function isSpikeHeader(headings: string[]): boolean {
  return columnOf(headings, 'time') >= 0 && columnOf(headings, 'unit', 'electrode') >= 0;
}

/** Without a unit column, any column of unknown meaning might be one, and ignoring it would merge the units. */
function isOneUnitHeader(headings: string[]): boolean {
  const known = (heading: string): boolean =>
    heading === '' || hasRole(heading, 'time', 'trial', 'condition', 'id');
  return headings.length > 1 && columnOf(headings, 'time') >= 0 && headings.every(known);
}

function headerlessLayout(path: string, lines: string[], notes: string[]): Layout | null {
  const single = findSingleColumn(lines);
  const double = findTwoColumns(lines);
  if (single && double && double.separator === ',') {
    throw new DataError(
      `${path} has no header, so ${quoted(firstWords(lines))} could be a unit and a time, or a time with a decimal ` +
        'comma. Add a first line, "unit,time" or "time".',
    );
  }
  if (!double) {
    // Under any other heading the numbers could be anything.
    const isTimes = single && (single.headerLine === 0 || hasRole(single.headings[0], 'time'));
    return isTimes ? { ...single, headings: [single.headings[0] || 'time'] } : null;
  }
  const levels = [0, 1].map((column) => new Set(double.rows.map((cells) => cells[column])));
  const isWhole = levels.map((texts) => [...texts].every((text) => Number.isInteger(Number(text))));
  if (!isWhole[0] && !isWhole[1]) return null;
  const unitFirst = isWhole[0] && (!isWhole[1] || levels[0].size <= levels[1].size);
  const headings = unitFirst ? ['unit', 'time'] : ['time', 'unit'];
  notes.push(
    `The file has no header. Its columns were taken as ${listed(headings)}, and every id as a unit.`,
  );
  return { ...double, headings };
}

function findLayout(path: string, notes: string[]): Layout {
  const lines = firstLines(path) ?? [];
  const layout =
    findHeader(lines, isSpikeHeader) ??
    findHeader(lines, isOneUnitHeader) ??
    headerlessLayout(path, lines, notes);
  if (layout) return layout;
  if (firstWords(lines) === '') throw new DataError(`${path} is empty.`);
  throw new DataError(
    `${path} begins with ${quoted(firstWords(lines))}. A table of spikes needs a header that names a unit and a ` +
      'time column, such as "unit,time" or "unit,trial,time".',
  );
}

export async function readSpikeColumns(
  path: string,
  notes: string[],
  onProgress: Progress,
): Promise<SpikeColumns> {
  const layout = findLayout(path, notes);
  const timeAt = columnOf(layout.headings, 'time');
  const unitAt = columnOf(layout.headings, 'unit', 'electrode', 'id');
  const trialAt = columnOf(layout.headings, 'trial');
  const times = new NumberColumn(path);
  const labels = layout.headings.map((heading, at) =>
    at === timeAt || heading === '' ? null : new LabelColumn(),
  );
  const onlyUnit = new LabelColumn();
  const stem = stemOf(path);
  const tooVaried: number[] = [];

  const onRow = (cells: string[], line: number): void => {
    times.add(cells[timeAt], line);
    if (unitAt < 0) onlyUnit.add(stem);
    for (let at = 0; at < labels.length; at++) {
      const isKey = at === unitAt || at === trialAt;
      if (isKey && cells[at] === '')
        throw new DataError(`${path}, line ${line}: "${layout.headings[at]}" is blank.`);
      labels[at]?.add(cells[at]);
      if (Number(labels[at]?.levelCount) <= MOST_LEVELS || labels[at] === null) continue;
      if (isKey)
        throw new DataError(
          `${path}, line ${line}: "${layout.headings[at]}" has too many different values to be names.`,
        );
      labels[at] = null;
      tooVaried.push(at);
    }
  };
  const headings = await readRows(path, layout, { notes, onRow, onProgress });
  if (tooVaried.length > 0) notes.push(unkeptNote(tooVaried.map((at) => headings[at])));
  const columns = labels.map((column, at) => column?.finish(headings[at]));
  for (const column of columns) if (column) notes.push(...lookalikeNote(column.name, column.levels));
  return {
    timeHeading: headings[timeAt],
    times: times.finish(notes),
    unit: columns[unitAt] ?? onlyUnit.finish('unit'),
    trial: columns[trialAt],
    others: columns.filter(
      (column, at): column is Labels => column !== undefined && at !== unitAt && at !== trialAt,
    ),
  };
}

export function unkeptNote(names: string[]): string {
  return `Not kept, as they describe neither units nor trials: the columns ${listed(names.map(quoted))}.`;
}
