/** Each recording's folder in a batch: a project of its own, its exports, and a note of what is done. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { resolveParameters } from '../../analysis/contract/parameters.ts';
import { UsageError } from '../../analysis/errors.ts';
import { ANALYSES, findAnalysis } from '../../analysis/methods/index.ts';
import { kindOf, stemOf } from '../../db/import/files.ts';
import { READ_OPTION_LIST } from '../../db/import/options.ts';
import type { ReadOptionKey, ReadOptions } from '../../db/import/options.ts';
import { READERS } from '../../db/import/readers.ts';
import { sideTablesOf } from '../../db/import/tables/side-table.ts';
import { looksLikeProject, withProject } from '../project-files.ts';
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
  /** By path. Each is used only if the reader asks for it. */
  answers?: Record<string, ReadOptions>;
}

/** Lists the files that the batch writes at the top of its folder. */
export const WRITTEN = '.batch-files';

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
  /** Those of the batch's that the reader asked for. */
  answers?: ReadOptions;
  /** Of its sessions as they were read. */
  revisions?: string;
  /** By stem. */
  parts: Record<string, Done>;
}

const inOrder = (_: string, value: unknown): unknown =>
  value && typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)))
    : value;

/** The order of keys does not count: flags, the window and a recipe's file each give their own. */
const digest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value, inOrder)).digest('hex').slice(0, 16);

const filesIn = (reading: ReadOptions): [ReadOptionKey, string][] =>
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

/** A check reruns another analysis, whose version counts too. */
function versionsOf(step: Step): unknown {
  const { version, parameters } = findAnalysis(step.analysis);
  const subject = resolveParameters(parameters, step.parameters).analysis;
  return [version, ANALYSES.find(({ id }) => id === subject)?.version];
}

export function partsOf(batch: Batch): { steps: Part[]; figures: Part[] } {
  const [{ recipe, dpi }, formats] = [batch, formatsOf(batch).sort()];
  const stemFor = distinctStems();
  for (const taken of ['summary', 'state.json', 'failure.json', 'results.spikeweave']) stemFor([taken]);
  const keyOf = (name: string): string => {
    const step = recipe.analyses.find((own) => own.name === name) as Step;
    return digest([step, versionsOf(step), inputsOf(step).map(keyOf), formats, dpi]);
  };
  return {
    steps: recipe.analyses.map(({ name }) => ({ name, stem: stemFor([name]), key: keyOf(name) })),
    figures: recipe.figures.map((figure) => ({
      name: figure.name,
      stem: stemFor([figure.name]),
      key: digest([figure, figure.panels.map(({ result }) => keyOf(result))]),
    })),
  };
}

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

/** A failure to read is noted apart, so that a disk that is missing for a while costs no results. */
const noteOf = ({ out }: Batch, path: string, failed: boolean): string =>
  join(out, folderName(path), failed ? 'failure.json' : 'state.json');

function storedState(batch: Batch, path: string, failed: boolean): State | null {
  try {
    const state = JSON.parse(readFileSync(noteOf(batch, path, failed), 'utf8')) as State;
    const answers = { ...state.answers, ...batch.answers?.[path] };
    const isAnsweredAlike = Object.entries(state.answers ?? {}).every(
      ([key, value]) => batch.answers && digest(value) === digest(answers[key as ReadOptionKey]),
    );
    if (!isAnsweredAlike || state.key !== sourceKey(batch, path)) return null;
    if (failed) return state;
    const entries = withProject(projectOf(batch, path), true, (project) => project.results());
    const isKept = ({ result }: Done): boolean =>
      result === undefined || entries.some(({ id }) => id === result);
    return {
      ...state,
      parts: Object.fromEntries(Object.entries(state.parts).filter(([, done]) => isKept(done))),
    };
  } catch {
    return null;
  }
}

/** Null if it has not been started, its project is lost, or the source has changed since. A deleted result is not done. */
export const readState = (batch: Batch, path: string): State | null =>
  storedState(batch, path, false) ?? storedState(batch, path, true);

export function writeState(batch: Batch, path: string, state: State): void {
  replaceFile(noteOf(batch, path, state.error !== undefined), JSON.stringify(state));
}

/** How it went; undefined if it is yet to be run as it now stands. */
export function outcomeOf(state: State | null, { stem, key }: Part): Done | undefined {
  if (state?.error !== undefined) return { key, error: state.error };
  return state && Object.hasOwn(state.parts, stem) && state.parts[stem].key === key
    ? state.parts[stem]
    : undefined;
}
