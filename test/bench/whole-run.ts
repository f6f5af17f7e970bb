/** One run of an analysis in a process of its own, for sessions that `stored-session.ts` can't hold. */
import type { Result } from '../../analysis/contract/analysis.ts';
import type { Session } from '../../analysis/data/session.ts';
import { analyse } from '../../engine/analyse.ts';
import { memoryLimit, timeLimit } from './benchmark.ts';
import type { Measurement, Report } from './benchmark.ts';
import { peakMegabytes } from './peak-memory.ts';
import { cellsOf, measure } from './processes.ts';

/** @param describe Names the case from its result, so that the page says what was really fitted. */
export async function printWholeRun(
  id: string,
  sessions: readonly Session[],
  parameters: Record<string, unknown>,
  describe: (tables: Result['tables']) => string,
): Promise<void> {
  const [started, used] = [performance.now(), process.cpuUsage()];
  const { tables } = await analyse(id, sessions, { threads: 2, parameters });
  const seconds = (performance.now() - started) / 1000;
  const { user, system } = process.cpuUsage(used);
  const measurement: Measurement = {
    seconds,
    processorSeconds: (user + system) / 1e6,
    megabytes: peakMegabytes(),
    figure: null,
  };
  console.log(JSON.stringify({ ...measurement, what: describe(tables) }));
}

/** @param file Calls `printWholeRun` when it is the main module, with one of the `kinds` as its argument. */
export function wholeRunReport(file: string, seconds: number, kinds = ['']): Report {
  const runs = kinds.map((kind) => measure(process.execPath, file, kind) as Measurement & { what: string });
  return {
    header: ['Case', 'Time', 'Processor', 'Memory'],
    rows: runs.map((ours) => [ours.what, ...cellsOf(ours)]),
    targets: runs.flatMap((ours, at) => [
      { what: `Time${kinds[at] && `, ${kinds[at]}`}`, ...timeLimit({ ours, peer: null }, seconds) },
      { what: `Memory${kinds[at] && `, ${kinds[at]}`}`, ...memoryLimit({ ours, peer: null }) },
    ]),
  };
}

export const membersOf = ({ source, target }: Result['tables'][string]): number =>
  new Set([...source, ...target]).size;
