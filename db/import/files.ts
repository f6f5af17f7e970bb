/** Looking at source files and folders. Nothing here writes. */
import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import { DataError } from '../../analysis/errors.ts';
import { naturalOrder } from '../../analysis/wording.ts';
import { errorCode, explainingFileErrors } from '../file-errors.ts';

/** Hidden files, editors' leftovers and the paperwork that travels with data. */
const NOT_DATA =
  /^(\.|~\$|__MACOSX$|readme|licen[cs]e|copying|thumbs\.db$|desktop\.ini$)|(~|\.(json|md|bak))$/i;

/** `other` covers what is missing, and devices and pipes, which could block a read for ever. */
export function kindOf(path: string): 'file' | 'folder' | 'other' {
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'other';
  } catch {
    return 'other';
  }
}

export function stemOf(path: string): string {
  return parse(path).name;
}

/** The full paths in a folder that could hold data, in natural order. */
export function entriesOf(folder: string): string[] {
  return explainingFileErrors(folder, () => readdirSync(folder))
    .filter((name) => !NOT_DATA.test(name))
    .sort(naturalOrder)
    .map((name) => join(folder, name));
}

export function filesOf(folder: string): string[] {
  return entriesOf(folder).filter((path) => kindOf(path) === 'file');
}

/** Fewer bytes than asked for where the file ends sooner. */
export function readBytes(path: string, length: number, from = 0): Buffer {
  return explainingFileErrors(path, () => {
    const file = openSync(path, 'r');
    try {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(file, bytes, 0, length, from));
    } finally {
      closeSync(file);
    }
  });
}

export function readWhole(path: string): Buffer {
  try {
    return explainingFileErrors(path, () => readFileSync(path));
  } catch (error) {
    if (errorCode(error) !== 'ERR_FS_FILE_TOO_LARGE') throw error;
    throw new DataError(`${path} is larger than 2 GB, the most that can be read in this format.`);
  }
}
