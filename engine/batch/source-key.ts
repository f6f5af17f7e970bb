/** Whether a recording has changed since it was read. */
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { kindOf, stemOf } from '../../db/import/files.ts';
import { READERS } from '../../db/import/readers.ts';
import { sideTablesOf } from '../../db/import/tables/side-table.ts';
import { looksLikeProject } from '../project-files.ts';
import { digest, filesIn } from './folder.ts';
import type { Batch } from './folder.ts';

/** What a reader may open for it: all of a folder, or a file with its side tables and those of its name. */
function sourceFiles(path: string, out: string): string[] {
  const isPart = kindOf(path) === 'file' && READERS.some((reader) => reader.isPart?.(path));
  const folder = kindOf(path) === 'folder' ? path : dirname(path);
  // Projects and hidden files are never read as part of a recording, and change for other reasons.
  const names = readdirSync(folder, { recursive: isPart || folder === path, encoding: 'utf8' }).filter(
    (name) => !/^\.|\.spikeweave(-\w+)?$/.test(basename(name)),
  );
  if (isPart || folder === path)
    return names.map((name) => join(folder, name)).filter((file) => !file.startsWith(out + sep));
  const stem = stemOf(path).replace(/\.\w+\.cellinfo$/, '');
  return [
    ...names
      .filter((name) => name.startsWith(`${stem}.`) && !name.endsWith('.csv'))
      .map((name) => join(folder, name)),
    ...Object.values(sideTablesOf(path)).filter((file) => file !== undefined),
  ];
}

/** Changes if any file that is read does, or how it is read. */
export function sourceKey({ recipe, out }: Batch, path: string): string {
  const files = [path, ...filesIn(recipe.reading).map(([, file]) => file)];
  try {
    if (!looksLikeProject(path)) files.push(...sourceFiles(path, out));
  } catch {
    // The reader says what is wrong with it.
  }
  const stamps = [...new Set(files)]
    .filter((file) => kindOf(file) === 'file')
    .sort()
    .map((file) => {
      const stats = statSync(file, { throwIfNoEntry: false });
      return [file, stats?.size, stats?.mtimeMs];
    });
  return digest([stamps, recipe.reading]);
}
