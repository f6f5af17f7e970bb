/** The files at the top of a batch's folder. A list of them is kept there, so that a user's own file is never taken for one. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../analysis/errors.ts';
import { makeFolder, replaceFile } from '../write-files.ts';
import { partsOf, WRITTEN } from './folder.ts';
import type { Batch } from './folder.ts';

/** Call it before writing any of them. */
export function claimFiles(batch: Batch, more: readonly string[] = []): void {
  const list = join(batch.out, WRITTEN);
  const own = new Set(existsSync(list) ? readFileSync(list, 'utf8').split('\n') : []);
  const tables = partsOf(batch).steps.map(({ stem }) => `${stem}.csv`);
  const added = ['summary.csv', 'recipe.json', 'report.html', ...tables, ...more].filter(
    (name) => !own.has(name),
  );
  const other = added.map((name) => join(batch.out, name)).find((path) => existsSync(path));
  if (other !== undefined)
    throw new UsageError(`The batch would replace ${other}. Choose another folder for its results.`, 'out');
  if (added.length === 0) return;
  makeFolder(batch.out);
  replaceFile(list, [...own, ...added].join('\n'));
}
