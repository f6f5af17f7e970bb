/** A column of labels over many rows, held as its distinct values and one small number a row. */
import { labelOf } from '../text/numbers.ts';

export interface Labels {
  name: string;
  levels: string[];
  codes: Uint32Array;
}

export class LabelColumn {
  private readonly codeByText = new Map<string, number>();
  private readonly codeByLabel = new Map<string, number>();
  private readonly codes: number[] = [];

  get levelCount(): number {
    return this.codeByLabel.size;
  }

  add(text: string): void {
    let code = this.codeByText.get(text);
    if (code === undefined) {
      const label = labelOf(text);
      code = this.codeByLabel.get(label) ?? this.codeByLabel.size;
      this.codeByLabel.set(label, code);
      this.codeByText.set(text, code);
    }
    this.codes.push(code);
  }

  finish(name: string): Labels {
    return { name, levels: [...this.codeByLabel.keys()], codes: Uint32Array.from(this.codes) };
  }
}

/** Some rows of a column. Levels that they don't use are dropped. */
export function labelsAt({ name, levels, codes }: Labels, rows: Uint32Array): Labels {
  const column = new LabelColumn();
  for (const row of rows) column.add(levels[codes[row]]);
  return column.finish(name);
}

/** Labels for the pairs of values that occur, such as "ch3 1". */
export function joinLabels(outer: Labels, inner: Labels): Labels {
  const column = new LabelColumn();
  for (const [row, code] of inner.codes.entries())
    column.add(`${outer.levels[outer.codes[row]]} ${inner.levels[code]}`);
  return column.finish(inner.name);
}

/** For each level of `key`, the rows that have it, in order. */
export function rowsByLevel({ levels, codes }: Labels): Uint32Array[] {
  const counts = new Uint32Array(levels.length);
  for (const code of codes) counts[code]++;
  const rows = Array.from(counts, (count) => new Uint32Array(count));
  counts.fill(0);
  for (let row = 0; row < codes.length; row++) rows[codes[row]][counts[codes[row]]++] = row;
  return rows;
}

/** The one value that `column` has within each level of `key`, or null if it varies within any. */
export function valuesByLevel(column: Labels, key: Labels): string[] | null {
  const found = new Int32Array(key.levels.length).fill(-1);
  for (let row = 0; row < key.codes.length; row++) {
    if (found[key.codes[row]] < 0) found[key.codes[row]] = column.codes[row];
    else if (found[key.codes[row]] !== column.codes[row]) return null;
  }
  return Array.from(found, (code) => column.levels[code]);
}
