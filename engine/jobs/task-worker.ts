/** A thread of the pool: takes items of each batch until none is left. */
import { getEnvironmentData, parentPort } from 'node:worker_threads';
import { runItem } from '../../analysis/contract/run.ts';
import type { SampleStore } from '../../analysis/data/signal.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { STORES_IN_USE } from '../../db/signals/stores-in-use.ts';
import { toFailure } from './failure.ts';
import type { Assignment, Report } from './thread-pool.ts';

const stores = getEnvironmentData(STORES_IN_USE) as SampleStore['kind'][] | undefined;
if (stores) await (await import('../../db/signals/stores.ts')).loadStores(stores);

async function work({ batch, next, port }: Assignment): Promise<void> {
  const report = (message: Report): void => port.postMessage(message);
  try {
    for (let index = Atomics.add(next, 0, 1); index < batch.items.length; index = Atomics.add(next, 0, 1)) {
      report({ index, outcome: await runItem(findAnalysis(batch.analysis).tasks, batch, index) });
    }
  } catch (error) {
    report({ failure: toFailure(error) });
  }
}

parentPort?.on('message', (assignment: Assignment) => void work(assignment));
