/** The note of what is done for a recording, by which a batch resumes. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ReadOptionKey, ReadOptions } from '../../db/import/options.ts';
import { withProject } from '../project-files.ts';
import { replaceFile } from '../write-files.ts';
import { digest, folderName, projectOf } from './folder.ts';
import type { Batch } from './folder.ts';
import type { Part } from './parts.ts';
import { sourceKey } from './source-key.ts';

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
