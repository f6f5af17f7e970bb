import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataError } from '../analysis/errors.ts';
import type { OutputFile } from './results/files.ts';

const CAUSES: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EEXIST: 'a file stands where a folder is needed',
  ENOTDIR: 'a file stands where a folder is needed',
  EISDIR: 'it is a folder',
};

function writing(path: string, write: () => unknown): void {
  try {
    write();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new DataError(`Can't write ${path}: ${CAUSES[code] ?? message}.`, 'out');
  }
}

export function makeFolder(folder: string): void {
  writing(folder, () => mkdirSync(folder, { recursive: true }));
}

/** Returns the paths written. */
export async function writeAll(
  folder: string,
  files: AsyncIterable<OutputFile> | Iterable<OutputFile>,
): Promise<string[]> {
  makeFolder(folder);
  const paths: string[] = [];
  for await (const { name, content } of files) {
    const path = join(folder, name);
    writing(path, () => writeFileSync(path, content));
    paths.push(path);
  }
  return paths;
}

/** A kill leaves the old file or the new one, and never part of it. */
export function replaceFile(path: string, content: string | Buffer): void {
  writing(path, () => {
    writeFileSync(`${path}.part`, content);
    renameSync(`${path}.part`, path);
  });
}
