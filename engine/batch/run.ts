/** Runs a recipe on recordings. Each part is noted once its files are whole, so a kill loses only the part under way. */
import { rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { NO_TRIALS } from '../../analysis/data/select.ts';
import type { Session } from '../../analysis/data/session.ts';
import { DataError, Question } from '../../analysis/errors.ts';
import type { ReadOptionKey, ReadOptions } from '../../db/import/options.ts';
import { flagOf } from '../cli/flags.ts';
import { toFailure } from '../jobs/failure.ts';
import { looksLikeProject, withProject } from '../project-files.ts';
import { readSessions } from '../read-sessions.ts';
import { saveSessions } from '../save-sessions.ts';
import { makeFolder } from '../write-files.ts';
import { Attempts, PASSED_OVER } from './attempts.ts';
import { projectOf } from './folder.ts';
import type { Batch } from './folder.ts';
import { drawFigure, runStep } from './make-part.ts';
import { partsOf } from './parts.ts';
import type { Step } from './recipe.ts';
import { discardGathered } from './shared-files.ts';
import { sourceKey } from './source-key.ts';
import { outcomeOf, readState, writeState } from './state.ts';
import type { Done, State } from './state.ts';

export interface BatchOptions {
  threads?: number;
  /** Tries even what has stopped the process twice, as a job that is submitted again with more memory should. */
  insist?: boolean;
  /** May throw `Cancelled`. */
  onProgress?(share: number, stage: string): void;
  onPart?(path: string, name: string, outcome: Done): void;
}

/** A fault of one recording must not end the others. */
async function orError<Outcome>(work: () => Promise<Outcome>): Promise<Outcome | { error: string }> {
  try {
    return await work();
  } catch (error) {
    const { kind, message, option } = toFailure(error);
    if (kind === 'cancelled') throw error;
    return {
      error:
        kind === 'fault'
          ? `Spikeweave failed through a fault of its own: ${message}`
          : `${message}${option ? ` (See ${flagOf(option)}.)` : ''}`,
    };
  }
}

/** Does the work that `key` names, or says why not. */
type Attempt = <Outcome>(key: string, work: () => Promise<Outcome>) => Promise<Outcome | { error: string }>;

/** As in `run`: a reader puts the table that `trials` names first, so only projects still need it by name. */
function stepFor({ recipe }: Batch, path: string, at: number): Step {
  const [step, { trials }] = [recipe.analyses[at], recipe.reading];
  const isByName = trials === NO_TRIALS || (trials !== undefined && looksLikeProject(path));
  return isByName ? { ...step, selection: { trials, ...step.selection } } : step;
}

/** @param answers Gains those that the reader asks for. */
async function read(batch: Batch, path: string, answers: ReadOptions): Promise<Session[]> {
  if (looksLikeProject(path)) return readSessions([path]);
  const { trials, ...rest } = batch.recipe.reading;
  const options = { ...rest, trials: trials === NO_TRIALS ? undefined : trials, ...answers };
  try {
    return await readSessions([path], options);
  } catch (error) {
    if (!(error instanceof Question)) throw error;
    const key = error.option as ReadOptionKey;
    const answer = batch.answers?.[path]?.[key];
    if (answer === undefined || options[key] !== undefined) throw error;
    return read(batch, path, Object.assign(answers, { [key]: answer }));
  }
}

const revisionsIn = (path: string): string =>
  withProject(path, true, (project) =>
    JSON.stringify(project.sessions().map(({ name }) => [name, project.revisionOf(name)])),
  );

/** Earlier results are removed only once the source has been read anew. */
async function imported(batch: Batch, path: string, attempt: Attempt): Promise<State> {
  const [project, known] = [projectOf(batch, path), readState(batch, path)];
  if (known && known.error === undefined) return known;
  const [key, answers, folder] = [sourceKey(batch, path), {}, dirname(project)];
  makeFolder(folder);
  const outcome = await attempt(key, async () => {
    const sessions = await read(batch, path, answers);
    for (const old of [join(folder, 'state.json'), folder]) rmSync(old, { recursive: true, force: true });
    makeFolder(folder);
    await saveSessions(project, sessions);
    return { revisions: revisionsIn(project) };
  });
  const state = { key, answers, parts: {}, ...outcome };
  writeState(batch, path, state);
  return state;
}

/** What failed before is tried again. */
async function runRecording(
  batch: Batch,
  path: string,
  attempts: Attempts,
  { threads, insist, onProgress, onPart }: BatchOptions,
): Promise<void> {
  const attempt: Attempt = async (key, work) => {
    discardGathered(batch);
    return !insist && attempts.passOver(key)
      ? { error: PASSED_OVER }
      : attempts.make(key, () => orError(work));
  };
  onProgress?.(0, 'Reading');
  const [state, project] = [await imported(batch, path, attempt), projectOf(batch, path)];
  if (state.error !== undefined) return onPart?.(path, 'Reading', { key: state.key, error: state.error });
  const { steps, figures } = partsOf(batch);
  const parts = [...steps, ...figures];
  for (const [at, part] of parts.entries()) {
    const known = outcomeOf(state, part);
    if (known && known.error === undefined) continue;
    const folder = join(dirname(project), part.stem);
    const report = (share: number): void => onProgress?.((at + share) / parts.length, part.name);
    report(0);
    const others = Object.fromEntries(Object.entries(state.parts).filter(([stem]) => stem !== part.stem));
    writeState(batch, path, { ...state, parts: others });
    rmSync(folder, { recursive: true, force: true });
    const outcome = await attempt(state.key + part.key, () => {
      if (revisionsIn(project) !== state.revisions)
        throw new DataError(`The data in ${project} have been changed. Move it elsewhere to start afresh.`);
      return at < steps.length
        ? runStep(batch, project, stepFor(batch, path, at), folder, { threads, onProgress: report })
        : drawFigure(batch, project, batch.recipe.figures[at - steps.length], folder);
    });
    state.parts = { ...others, [part.stem]: { ...outcome, key: part.key } };
    writeState(batch, path, state);
    onPart?.(path, part.name, state.parts[part.stem]);
  }
}

/** A recording at which an earlier run stopped goes last, so that it holds up no other. */
export async function runBatch(batch: Batch, options: BatchOptions = {}): Promise<void> {
  const recordings = batch.paths
    .map((path) => ({ path, attempts: new Attempts(batch, path) }))
    .sort((one, other) => Number(one.attempts.hasStopped) - Number(other.attempts.hasStopped));
  for (const [at, { path, attempts }] of recordings.entries())
    await runRecording(batch, path, attempts, {
      ...options,
      onProgress: (share, stage) =>
        options.onProgress?.((at + share) / recordings.length, `${basename(path)}: ${stage}`),
    });
  for (const { attempts } of recordings) attempts.forgive();
}
