/** Numbers as people and spreadsheets write them. Whether "1,234" is about one or a thousand is settled by its column. */
import { basename } from 'node:path';
import type { Cell } from '../../../analysis/data/session.ts';
import { DataError } from '../../../analysis/errors.ts';

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const DECIMAL_COMMA = /^[+-]?\d*,\d+(e[+-]?\d+)?$/i;
const EITHER = /^[+-]?[1-9]\d{0,2},\d{3}$/;
const COMMA_GROUPS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const POINT_GROUPS = /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/;
const MISSING = /^(|nan?|n\/a|#n\/a|null|none)$/i;

type Mark = 'point' | 'comma' | 'either' | 'none';

function readNumber(text: string): [value: number, decimalMark: Mark] | null {
  if (PLAIN.test(text)) return [Number(text), text.includes('.') ? 'point' : 'none'];
  const bare = text.replace('−', '-').replace(/(?<=\d)['’\s](?=\d{3}(\D|$))/g, '');
  if (bare !== text) return readNumber(bare);
  if (DECIMAL_COMMA.test(text))
    return [Number(text.replace(',', '.')), EITHER.test(text) ? 'either' : 'comma'];
  if (COMMA_GROUPS.test(text)) return [Number(text.replaceAll(',', '')), 'point'];
  if (POINT_GROUPS.test(text)) return [Number(text.replaceAll('.', '').replace(',', '.')), 'comma'];
  return null;
}

export function isNumber(text: string): boolean {
  return Number.isFinite(readNumber(text)?.[0]);
}

export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

/** A cell as an error message shows it. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** A name or id. Programs that hold every column as a float write 7 as "7.0" or "7.000000e+00". */
export function labelOf(text: string): string {
  const wasFloat = /^-?\d+(\.0+|\.\d+e\+\d+)$/i.test(text) && Number.isSafeInteger(Number(text));
  return wasFloat ? String(Number(text)) : text.normalize('NFC');
}

/** Gathers one column. A missing value becomes NaN. */
export class NumberColumn {
  private readonly path: string;
  private readonly values: number[] = [];
  private readonly undecided: number[] = [];
  private readonly firstWith: Partial<Record<Mark, string>> = {};

  constructor(path: string) {
    this.path = path;
  }

  add(text: string, line: number | undefined): void {
    const read = readNumber(text);
    if (read && Number.isFinite(read[0])) {
      this.firstWith[read[1]] ??= line === undefined ? quoted(text) : `${quoted(text)} on line ${line}`;
      if (read[1] === 'either') this.undecided.push(this.values.length);
      this.values.push(read[0]);
    } else if (isMissing(text)) {
      this.values.push(NaN);
    } else {
      throw new DataError(`${this.path}, line ${line}: expected a number but found ${quoted(text)}.`);
    }
  }

  finish(notes: string[]): Float64Array {
    const { point, comma, either } = this.firstWith;
    if (point && comma) {
      throw new DataError(
        `${this.path} mixes decimal points (${point}) and commas (${comma}). Save it with one kind.`,
      );
    }
    const values = Float64Array.from(this.values);
    if (either && !comma) {
      if (point) for (const row of this.undecided) values[row] = Math.round(values[row] * 1000);
      notes.push(
        `In ${basename(this.path)}, the comma of ${either} and others like it was read as ` +
          `${point ? 'a thousands separator' : 'a decimal mark'}. If that is wrong, save the numbers without commas.`,
      );
    }
    return values;
  }
}

/** A column of any content: numbers or flags if all of its cells are, and otherwise text. */
export function typedCells(
  path: string,
  texts: readonly string[],
  lines: readonly number[],
  notes: string[],
): Cell[] {
  const present = texts.filter((text) => !isMissing(text));
  // "007" is a code, and would merge with "7" as a number.
  if (present.length > 0 && present.every((text) => isNumber(text) && !/^0\d+$/.test(text))) {
    const column = new NumberColumn(path);
    for (const [row, text] of texts.entries()) column.add(text, lines[row]);
    return Array.from(column.finish(notes), (value) => (Number.isNaN(value) ? null : value));
  }
  if (present.length > 0 && present.every((text) => /^(true|false)$/i.test(text))) {
    return texts.map((text) => (isMissing(text) ? null : text.toLowerCase() === 'true'));
  }
  // Among words, "none" and "NA" are words too: a condition, or an area.
  return texts.map((text) => (text === '' ? null : text.normalize('NFC')));
}
