/** From sessions and a request to a result. The window, the command line and the library all come through here. */
import type { Result } from '../analysis/contract/analysis.ts';
import { runAnalysis } from '../analysis/contract/run.ts';
import type { RunOptions } from '../analysis/contract/run.ts';
import { selectData } from '../analysis/data/select.ts';
import type { Selection } from '../analysis/data/select.ts';
import type { Session } from '../analysis/data/session.ts';
import { findAnalysis } from '../analysis/methods/index.ts';
import { sameSpikeWarnings } from '../analysis/pairs/same-spikes.ts';
import { listed } from '../analysis/wording.ts';
import { estimateRun } from './estimate.ts';
import type { Estimate } from './estimate.ts';
import { ThreadPool } from './jobs/thread-pool.ts';

export interface AnalyseOptions extends Omit<RunOptions, 'runTasks'> {
  selection?: Selection;
  /** All cores by default. The result does not depend on it. */
  threads?: number;
  /** Called before any work, which an error thrown here prevents. */
  onEstimate?: (estimate: Estimate) => void;
  /** Called whenever part of the work could be kept, with a function that ends the run early and keeps it. */
  onKeepable?: (endEarly: () => void) => void;
}

/** What the importer found odd bears on every result, so each repeats it. Sessions with the same note share a line. */
export function importNotes(sessions: readonly Pick<Session, 'name' | 'notes'>[]): string[] {
  const notes = sessions.flatMap(({ name, notes }) => notes.map((note) => ({ name, note })));
  return [...Map.groupBy(notes, ({ note }) => note)].map(([note, holders]) =>
    holders.length === sessions.length ? note : `${listed(holders.map(({ name }) => name))}: ${note}`,
  );
}

export async function analyse(
  id: string,
  sessions: readonly Session[],
  options: AnalyseOptions = {},
): Promise<Result> {
  const analysis = findAnalysis(id);
  const data = selectData(sessions, options.selection);
  options.onEstimate?.(estimateRun(analysis, data.slices, options.parameters, options.threads));
  const used = sessions.filter(({ name }) => data.slices.some((slice) => slice.session === name));
  if (used.some(({ signals }) => signals)) await (await import('../db/signals/stores.ts')).openSignals(used);
  const pool = new ThreadPool(options.threads);
  try {
    const result = await runAnalysis(analysis, data, {
      ...options,
      runTasks: pool.runner(options.onKeepable),
    });
    // First, since it can make the whole network an artefact.
    const doubts = sameSpikeWarnings(analysis, data.slices, result);
    return { ...result, warnings: [...doubts, ...result.warnings, ...importNotes(used)] };
  } finally {
    await pool.close();
  }
}
