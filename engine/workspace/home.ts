/** The folder in which new projects are made, and the list of recent ones. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { DataError } from '../../analysis/errors.ts';
import { PROJECT_EXTENSION } from '../../db/project.ts';
import type { ProjectFile } from '../api/types.ts';
import { safeName } from '../results/file-names.ts';

const MOST_RECENT = 8;

export function projectFile(path: string): ProjectFile {
  return { name: basename(path, PROJECT_EXTENSION), path };
}

export class Home {
  private readonly folder: string;
  private readonly list: string;

  constructor(folder = process.env.SPIKEWEAVE_HOME || join(homedir(), 'Documents', 'Spikeweave')) {
    this.folder = folder;
    this.list = join(folder, '.recent.json');
  }

  pathFor(name: string): string {
    try {
      mkdirSync(this.folder, { recursive: true });
    } catch {
      throw new DataError(
        `Can't make the folder ${this.folder} for projects. Set SPIKEWEAVE_HOME to another.`,
      );
    }
    return join(this.folder, safeName(name) + PROJECT_EXTENSION);
  }

  unusedPath(name: string): string {
    let path = this.pathFor(name);
    const stem = path.slice(0, -PROJECT_EXTENSION.length);
    for (let copy = 2; existsSync(path); copy++) path = `${stem} (${copy})${PROJECT_EXTENSION}`;
    return path;
  }

  recent(): ProjectFile[] {
    return this.paths()
      .filter((path) => existsSync(path))
      .map(projectFile);
  }

  remember(path: string): void {
    const paths = [...new Set([path, ...this.paths()])].slice(0, MOST_RECENT);
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(this.list, JSON.stringify(paths));
    } catch {
      // The list is a convenience: a project must open without it.
    }
  }

  private paths(): string[] {
    try {
      return z.array(z.string()).parse(JSON.parse(readFileSync(this.list, 'utf8')));
    } catch {
      return [];
    }
  }
}
