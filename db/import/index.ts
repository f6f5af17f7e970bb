/** Reads any recording: finds the reader by content, and searches folders. */
import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Session } from '../../analysis/data/session.ts';
import { DataError, Question, UsageError, UserError } from '../../analysis/errors.ts';
import { listed } from '../../analysis/wording.ts';
import { explainingFileErrors } from '../file-errors.ts';
import '../signals/stores.ts';
import { uniqueName } from '../unique-name.ts';
import { completeSession } from './complete.ts';
import { entriesOf, filesOf, kindOf } from './files.ts';
import { checkOptions } from './options.ts';
import type { ReadOptions } from './options.ts';
import type { Draft, Progress, Reader } from './reader.ts';
import { READERS } from './readers.ts';

const DEEPEST_FOLDER = 3;

interface Found {
  path: string;
  reader: Reader;
}

function recognised(path: string, verdict: 'yes' | 'possibly'): Found[] {
  const reader = READERS.find(
    (candidate) => candidate.opens === kindOf(path) && candidate.recognises(path) === verdict,
  );
  return reader ? [{ path, reader }] : [];
}

/** A folder is one recording if a reader is sure of it, and otherwise stands for the recordings inside it. */
function search(path: string, depth: number, passedOver: string[], strays: readonly string[] = []): Found[] {
  if (strays.includes(path)) return [];
  const sure = recognised(path, 'yes');
  if (sure.length > 0) return sure;
  const isFolder = kindOf(path) === 'folder';
  const unread: string[] = [];
  const entries = isFolder && depth < DEEPEST_FOLDER ? entriesOf(path) : [];
  const inside = entries.flatMap((entry) => search(entry, depth + 1, unread, strays));
  if (inside.length > 0) {
    passedOver.push(...unread);
    return inside;
  }
  const likely = isFolder || depth === 0 ? recognised(path, 'possibly') : [];
  if (likely.length === 0) passedOver.push(path);
  return likely;
}

function unreadable(path: string): DataError {
  const stats = explainingFileErrors(path, () => statSync(path));
  if (stats.isFile() && stats.size === 0) return new DataError(`${path} is empty.`);
  const singly = stats.isDirectory()
    ? filesOf(path).filter((file) => recognised(file, 'possibly').length > 0)
    : [];
  if (singly.length > 0)
    return new DataError(
      `No file in ${path} is surely a recording. Open one by itself: ${listed(singly.map((file) => basename(file)))}.`,
    );
  const fault = stats.isDirectory() ? 'holds no recording' : 'is not a recording';
  return new DataError(
    `${path} ${fault} that Spikeweave can read. It reads ${listed(
      READERS.map(({ title }) => title),
      Infinity,
    )}.`,
  );
}

async function withSignalFile(draft: Draft, path: string | undefined): Promise<Draft> {
  if (path === undefined) return draft;
  if (draft.clock === 'trials')
    throw new UsageError(
      `${draft.name} has times within trials only, so a signal can't share its clock.`,
      'signalFile',
    );
  const [found] = recognised(resolve(path), 'yes');
  const [other] = found ? await found.reader.read(found.path, {}, () => undefined) : [];
  if (!other?.signals?.length)
    throw new DataError(`${path} is not a file of signals that can be read.`, 'signalFile');
  const own = draft.signals ?? [];
  const names = new Set(own.map(({ name }) => name));
  return {
    ...draft,
    signals: [
      ...other.signals.map((signal) => ({ ...signal, name: uniqueName(signal.name, names) })),
      ...own,
    ],
    invalid: [...draft.invalid, ...other.invalid],
    notes: [
      ...draft.notes,
      ...other.notes,
      `The signals of ${basename(path)} are taken to be on this recording's clock.`,
    ],
  };
}

function withSignalUnit(draft: Draft, { signalUnit }: ReadOptions): Draft {
  if (signalUnit === undefined) return draft;
  const unit = signalUnit.replace('u', 'µ');
  const signals = draft.signals?.map((signal) => ({
    ...signal,
    channels: signal.channels.map((channel) => (channel.unit === 'a.u.' ? { ...channel, unit } : channel)),
  }));
  return { ...draft, signals };
}

/** A file that is only a part of a recording stands for its folder. */
function rootOf(path: string): string {
  const isPart = kindOf(path) === 'file' && READERS.some((reader) => reader.isPart?.(path));
  return isPart ? dirname(path) : path;
}

/**
 * One session for a recording, or one each for the recordings in a folder. The source is only read.
 * @param taken Files that were read as parts of other recordings, and so give no session. More are added to it.
 */
export async function readRecording(
  path: string,
  options: ReadOptions = {},
  onProgress?: Progress,
  taken = new Set<string>(),
): Promise<Session[]> {
  checkOptions(options);
  const given = resolve(path);
  const root = rootOf(given);
  if (root !== given && taken.has(root)) return [];
  if (root !== given) taken.add(root);
  const passedOver: string[] = [];
  // A link can lead to a recording that was found already.
  const byTarget = Map.groupBy(search(root, 0, passedOver), (found) => realpathSync(found.path));
  const recordings = [...byTarget.values()].map(([found]) => found);
  if (recordings.length === 0) throw unreadable(root);

  const sessions: Session[] = [];
  const used = new Set<string | undefined>();
  const strays = new Map<string, UserError>();
  const draftsOf = async ({ path, reader }: Found, report: Progress): Promise<Draft[]> => {
    try {
      return await reader.read(path, options, report);
    } catch (error) {
      if (path === root || !(error instanceof UserError && reader.suggestsStray?.(error))) throw error;
      strays.set(path, error);
      // A file that surely is no recording may have hidden a folder of unit files. One that asks may be the recording.
      const uncovered = error instanceof Question ? [] : search(root, 0, [], [...strays.keys()]);
      const known = new Set(recordings.map((found) => realpathSync(found.path)));
      recordings.push(...uncovered.filter((found) => !known.has(realpathSync(found.path))));
      return [];
    }
  };
  for (const [index, { path, reader }] of recordings.entries()) {
    if (taken.has(path) && kindOf(path) === 'file') continue;
    const report: Progress = (share) => onProgress?.((index + share) / recordings.length);
    for (const read of await draftsOf({ path, reader }, (share) => report(0.8 * share))) {
      if (options.signalFile !== undefined && sessions.length > 0)
        throw new UsageError(
          `${root} holds several recordings, and a signal file belongs to one.`,
          'signalFile',
        );
      const draft = withSignalUnit(await withSignalFile(read, options.signalFile), options);
      const session = await completeSession(draft, { path, format: reader.id }, options);
      sessions.push({
        ...session,
        name: uniqueName(session.name, new Set(sessions.map(({ name }) => name))),
      });
      for (const table of [...Object.values(draft.sideTables), options.trials, options.unitTable])
        used.add(table && resolve(table));
      for (const file of draft.companions ?? []) taken.add(file);
      for (const { store } of draft.signals ?? []) if ('path' in store) used.add(store.path);
    }
    report(1);
  }
  const faults = [...strays.values()];
  if (sessions.length === 0 && faults.length > 0)
    throw faults.find((fault) => fault instanceof Question) ?? faults[0];
  onProgress?.(1);
  // The reader of a folder makes its own note.
  const isInSession = (entry: string): boolean => recordings.some((found) => found.path === dirname(entry));
  const unused = [...passedOver, ...strays.keys()]
    .filter((entry) => !isInSession(entry) && !used.has(entry) && !taken.has(entry))
    .map((entry) => entry.slice(root.length + 1));
  if (unused.length > 0)
    sessions[0]?.notes.push(
      `Not read from ${basename(root)}, as not recognised: ${listed(unused)}. If one is a recording, open it by itself. If one lists units or trials, import again with it as the unit table or the trials table.`,
    );
  return sessions;
}
