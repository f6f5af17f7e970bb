/** Each recording's folder in a batch: a project of its own, its exports, and a note of what is done. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { distinctStems, fileStem } from '../results/file-names.ts';
import type { Format } from '../results/files.ts';
import { replaceFile } from '../write-files.ts';
import { inputsOf } from './recipe.ts';
import type { Recipe, Step } from './recipe.ts';

export interface Batch {
  recipe: Recipe;
  /** Absolute, as `out` is. */
  paths: string[];
  out: string;
  formats: Format[];
  dpi?: number;
}

/** An analysis or a figure. Its key changes with anything that would change its files. */
export interface Part {
  name: string;
  stem: string;
  key: string;
}

export interface Done {
  key: string;
  error?: string;
  summary?: string;
  warnings?: string[];
  /** Reported, where it is a network. For a check on surrogates, those that survive. */
  edges?: number;
  /** Its id in the recording's project. */
  result?: number;
}

export interface State {
  /** Of the source as it was read. */
  key: string;
  error?: string;
  /** By stem. */
  parts: Record<string, Done>;
}

const digest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);

export function newBatch(
  recipe: Recipe,
  paths: readonly string[],
  out: string,
  formats: Format[],
  dpi?: number,
): Batch {
  return { recipe, paths: [...new Set(paths.map((path) => resolve(path)))], out: resolve(out), formats, dpi };
}

/** It depends on the path alone, so that adding recordings moves none. */
export const folderName = (path: string): string =>
  `${fileStem([basename(path)])}-${digest(path).slice(0, 8)}`;

export const projectOf = ({ out }: Batch, path: string): string =>
  join(out, folderName(path), 'results.spikeweave');

export function partsOf({ recipe, formats, dpi }: Batch): { steps: Part[]; figures: Part[] } {
  const stemOf = distinctStems();
  for (const taken of ['summary', 'state.json', 'results.spikeweave']) stemOf([taken]);
  const keyOf = (name: string): string => {
    const step = recipe.analyses.find((own) => own.name === name) as Step;
    return digest([step, findAnalysis(step.analysis).version, inputsOf(step).map(keyOf), formats, dpi]);
  };
  return {
    steps: recipe.analyses.map(({ name }) => ({ name, stem: stemOf([name]), key: keyOf(name) })),
    figures: recipe.figures.map((figure) => ({
      name: figure.name,
      stem: stemOf([figure.name]),
      key: digest([figure, figure.panels.map(({ result }) => keyOf(result))]),
    })),
  };
}

/** Changes if the file does, or any file in the folder, or how it is read. */
export function sourceKey({ recipe, out }: Batch, path: string): string {
  const stampOf = (file: string): unknown => {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats?.isFile() && [file, stats.size, stats.mtimeMs];
  };
  const inside = statSync(path, { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(path, { recursive: true, encoding: 'utf8' }).map((name) => join(path, name))
    : [];
  const files = [path, ...inside.filter((file) => !file.startsWith(out + sep)).sort()];
  return digest([files.map(stampOf).filter(Boolean), recipe.reading]);
}

/** Null if it has not been started, or the source has changed since. */
export function readState(batch: Batch, path: string): State | null {
  try {
    const state = JSON.parse(readFileSync(join(batch.out, folderName(path), 'state.json'), 'utf8')) as State;
    return state.key === sourceKey(batch, path) ? state : null;
  } catch {
    return null;
  }
}

export function writeState({ out }: Batch, path: string, state: State): void {
  replaceFile(join(out, folderName(path), 'state.json'), JSON.stringify(state));
}

/** How it went; undefined if it is yet to be run as it now stands. */
export function outcomeOf(state: State | null, { stem, key }: Part): Done | undefined {
  if (state?.error !== undefined) return { key, error: state.error };
  return state && Object.hasOwn(state.parts, stem) && state.parts[stem].key === key
    ? state.parts[stem]
    : undefined;
}
