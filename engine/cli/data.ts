/** From DATA and the reading and selecting flags to sessions and a selection. */
import { joinList } from '../../analysis/contract/parameters.ts';
import { NO_TRIALS } from '../../analysis/data/select.ts';
import type { Selection } from '../../analysis/data/select.ts';
import type { Session } from '../../analysis/data/session.ts';
import { kindOf } from '../../db/import/files.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import { intervalsIn } from '../interval-files.ts';
import { looksLikeProject } from '../project-files.ts';
import { readSessions } from '../read-sessions.ts';
import { flagOf } from './flags.ts';
import { readOptionsOf, selectionOf } from './options.ts';
import { endProgress, showProgress } from './terminal.ts';

export async function readData(paths: readonly string[], flags: ReadOptions): Promise<Session[]> {
  const sessions = await readSessions(paths, readOptionsOf(flags), (share) => showProgress(share, 'Reading'));
  endProgress();
  return sessions;
}

/** A reader puts the table that `--trials` gave it first, so only projects still need it by name. */
export async function selectionFor(paths: readonly string[], flags: Selection): Promise<Selection> {
  const byName = flags.trials === NO_TRIALS || paths.every(looksLikeProject);
  const within =
    flags.within &&
    (
      await Promise.all(
        flags.within.map(async (item) => (kindOf(item) === 'file' ? intervalsIn(item) : item)),
      )
    ).flat();
  return { ...selectionOf(flags), within, trials: byName ? flags.trials : undefined };
}

/** The words that read this data again. */
export function dataWords(paths: readonly string[], flags: ReadOptions): string[] {
  const given = paths.every(looksLikeProject) ? [] : Object.entries(readOptionsOf(flags));
  return [
    ...paths,
    ...given.flatMap(([key, value]) => {
      if (value === undefined || value === true) return value ? [flagOf(key)] : [];
      return [flagOf(key), Array.isArray(value) ? joinList(value) : String(value)];
    }),
  ];
}
