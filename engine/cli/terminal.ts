/** Results go to standard output; progress and warnings to standard error. */
import type { Cell } from '../../analysis/data/session.ts';
import { rounded } from '../../analysis/wording.ts';

/** Names come from users' files, and must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

const clearLine = (): string => (process.stderr.isTTY ? '\r\u001b[K' : '');

export function inform(text: string): void {
  process.stderr.write(`${clearLine()}${printable(text)}\n`);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) inform(`Warning: ${warning}`);
}

let shown = '';

/** One line that rewrites itself, on a terminal only. */
export function showProgress(share: number, stage: string): void {
  const text = `${printable(stage)}: ${Math.floor(100 * share)}%`;
  if (process.stderr.isTTY && text !== shown) process.stderr.write(clearLine() + (shown = text));
}

export function endProgress(): void {
  process.stderr.write(clearLine());
}

export function aligned(headings: readonly string[], rows: readonly Cell[][]): string {
  const cellText = (cell: Cell): string =>
    typeof cell === 'number' && !Number.isInteger(cell)
      ? rounded(cell, Math.abs(cell) < 10 ? 4 : 7)
      : String(cell ?? '');
  const lines = [headings, ...rows.map((row) => row.map(cellText))];
  const widths = headings.map((_, column) =>
    lines.reduce((most, line) => Math.max(most, line[column].length), 0),
  );
  return lines
    .map((line) =>
      line
        .map((text, column) => text.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
