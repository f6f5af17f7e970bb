/** The files at the top of a batch's folder. A list of them is kept there, so that a user's own file is never taken for one. */
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UsageError } from '../../analysis/errors.ts';
import { makeFolder, replaceFile } from '../write-files.ts';
import { WRITTEN } from './folder.ts';
import type { Batch } from './folder.ts';
import { partsOf } from './parts.ts';

function claimedIn(out: string): string[] {
  const list = join(out, WRITTEN);
  const names = existsSync(list) ? readFileSync(list, 'utf8').split('\n') : [];
  return names.filter((name) => name === basename(name));
}

const isTable = (name: string): boolean => name.endsWith('.csv');

/** Call it before writing any of them. The tables of analyses that have left the recipe are removed. */
export function claimFiles(batch: Batch, more: readonly string[] = []): void {
  const { out } = batch;
  const tables = partsOf(batch).steps.map(({ stem }) => `${stem}.csv`);
  const [claimed, wanted] = [
    claimedIn(out),
    ['summary.csv', 'recipe.json', 'report.html', ...tables, ...more],
  ];
  const dropped = claimed.filter((name) => isTable(name) && !wanted.includes(name));
  const added = wanted.filter((name) => !claimed.includes(name));
  if (dropped.length + added.length === 0) return;
  // First, since on some disks a name that differs only in case is the same file.
  for (const name of dropped) rmSync(join(out, name), { force: true });
  const other = added.map((name) => join(out, name)).find((path) => existsSync(path));
  if (other !== undefined)
    throw new UsageError(`The batch would replace ${other}. Choose another folder for its results.`, 'out');
  makeFolder(out);
  replaceFile(
    join(out, WRITTEN),
    [...claimed.filter((name) => !dropped.includes(name)), ...added].join('\n'),
  );
}

/** Call it before changing a result, so that a run that is not gathered leaves no table of the old ones. */
export function discardGathered({ out }: Batch): void {
  for (const name of claimedIn(out))
    if (isTable(name) || name === 'report.html') rmSync(join(out, name), { force: true });
}
