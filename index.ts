/**
 * Spikeweave as a library, for Node 24. With the command line, its JSON and the project file, this is the whole
 * public surface; every other module may change in any release.
 *
 * ```ts
 * const sessions = await readSessions(['recording.nwb']);
 * const { summary, tables } = await analyse('hawkes', sessions, { selection: { by: 'condition' } });
 * ```
 */
import type { Session } from './analysis/data/session.ts';
import { analyse as analyseByColumn } from './engine/analyse.ts';
import type { AnalyseOptions } from './engine/analyse.ts';
import { resultJson } from './engine/results/provenance.ts';
import type { ResultJson } from './engine/results/provenance.ts';

/** Mistakes that the caller can mend: bad data, and a bad request. */
export { DataError, UsageError } from './analysis/errors.ts';
/** The analyses with their parameters and tables, as `spikeweave list --json` gives them. */
export { catalogue as listAnalyses } from './engine/catalogue.ts';
/** Reads recordings and projects, as DATA on the command line. */
export { readSessions } from './engine/read-sessions.ts';
export type { Selection } from './analysis/data/select.ts';
export type { ReadOptions } from './db/import/options.ts';
export type { ResultJson as Result, Session };

/** Runs an analysis by its id. The result is what `spikeweave run --json` prints. */
export async function analyse(
  id: string,
  sessions: readonly Session[],
  options: Pick<AnalyseOptions, 'selection' | 'parameters' | 'seed' | 'threads' | 'onProgress'> = {},
): Promise<ResultJson> {
  return resultJson(await analyseByColumn(id, sessions, options));
}
