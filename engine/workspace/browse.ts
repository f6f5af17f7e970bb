/** Folder listings for a window in a browser, whose own file dialog would show the wrong machine over a tunnel. */
import { readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { DataError } from '../../analysis/errors.ts';
import { naturalOrder } from '../../analysis/wording.ts';
import type { Listing } from '../api/types.ts';

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

export function listFolder(wanted: string | null): Listing {
  const folder = resolve(wanted ?? homedir());
  let names: string[];
  try {
    names = readdirSync(folder);
  } catch (error) {
    const denied = ['EACCES', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '');
    throw new DataError(
      `Can't list ${folder}: ${denied ? 'permission is denied' : 'there is no such folder'}.`,
    );
  }
  const entries = names
    .filter((name) => !name.startsWith('.'))
    .map((name) => ({ name, path: join(folder, name), isFolder: isFolder(join(folder, name)) }))
    .sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || naturalOrder(a.name, b.name));
  return { folder, parent: dirname(folder) === folder ? null : dirname(folder), separator: sep, entries };
}
