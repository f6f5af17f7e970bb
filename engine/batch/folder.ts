/** A batch, and where it keeps each recording: a folder with a project of its own and its exports. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { UsageError } from '../../analysis/errors.ts';
import { kindOf } from '../../db/import/files.ts';
import { READ_OPTION_LIST } from '../../db/import/options.ts';
import type { ReadOptionKey, ReadOptions } from '../../db/import/options.ts';
import { fileStem } from '../results/file-names.ts';
import type { Format } from '../results/files.ts';
import type { Recipe } from './recipe.ts';

export interface Batch {
  recipe: Recipe;
  /** Absolute, as `out` is. */
  paths: string[];
  out: string;
  formats: Format[];
  dpi?: number;
  /** By path. Each is used only if the reader asks for it. */
  answers?: Record<string, ReadOptions>;
}

/** Lists the files that the batch writes at the top of its folder. */
export const WRITTEN = '.batch-files';

const inOrder = (_: string, value: unknown): unknown =>
  value && typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)))
    : value;

/** The order of keys does not count: flags, the window and a recipe's file each give their own. */
export const digest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value, inOrder)).digest('hex').slice(0, 16);

export const filesIn = (reading: ReadOptions): [ReadOptionKey, string][] =>
  READ_OPTION_LIST.flatMap(([key, { kind }]): [ReadOptionKey, string][] => {
    const value = reading[key];
    return kind === 'file' && typeof value === 'string' && kindOf(value) === 'file'
      ? [[key, resolve(value)]]
      : [];
  });

/** With its files named in full, since a job may start in another folder. */
export const withFullPaths = (reading: ReadOptions): ReadOptions => ({
  ...reading,
  ...Object.fromEntries(filesIn(reading)),
});

/** The report shows SVG, whatever else is asked for. */
export const formatsOf = ({ formats }: Batch): Format[] => [...new Set(['svg' as const, ...formats])];

export function newBatch(
  recipe: Recipe,
  paths: readonly string[],
  out: string,
  formats: Format[],
  dpi?: number,
): Batch {
  const [all, folder] = [[...new Set(paths.map((path) => resolve(path)))], resolve(out)];
  // The second time, `data/*` takes in the results too.
  const own =
    all.length > 1 && existsSync(join(folder, WRITTEN)) ? all.filter((path) => path !== folder) : all;
  const around = own.find((path) => (folder + sep).startsWith(path + sep));
  if (around !== undefined)
    throw new UsageError(`The results can't go in ${around}, where they would be read as data.`, 'out');
  return {
    recipe: { ...recipe, reading: withFullPaths(recipe.reading) },
    paths: own,
    out: folder,
    formats,
    dpi,
  };
}

/** It depends on the path alone, so that adding recordings moves none. */
export const folderName = (path: string): string =>
  `${fileStem([basename(path)])}-${digest(path).slice(0, 8)}`;

export const projectOf = ({ out }: Batch, path: string): string =>
  join(out, folderName(path), 'results.spikeweave');
