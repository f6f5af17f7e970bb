/** The parts of a run's context that estimators use, for calling them without a run. */
import type { Analysis, RunContext, Task } from '../analysis/contract/analysis.ts';
import { Random } from '../analysis/numerics/random.ts';
import type { ThreadPool } from '../engine/jobs/thread-pool.ts';

export function threadsOf(
  pool: ThreadPool,
  analysis: Analysis,
  seed = 1,
): Pick<RunContext, 'map' | 'stage' | 'random'> {
  const run = pool.runner();
  let batches = 0;
  return {
    random: new Random(seed),
    stage() {},
    map: <Shared, Item, Outcome>(task: Task<Shared, Item, Outcome>, shared: Shared, items: readonly Item[]) =>
      run(
        { analysis: analysis.id, task: task.name, shared, items, key: [seed, ++batches] },
        () => {},
      ) as Promise<Outcome[]>,
  };
}
