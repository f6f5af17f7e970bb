/**
 * Spreads the items of a batch over threads. Every thread, the caller's included, takes the next item from a
 * shared counter, so uneven items balance out and a batch's shared data is copied once a thread, not once an item.
 */
import { availableParallelism } from 'node:os';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { MessagePort } from 'node:worker_threads';
import { runItem } from '../../analysis/contract/run.ts';
import type { TaskBatch, TaskRunner } from '../../analysis/contract/run.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { fromFailure } from './failure.ts';
import type { Failure } from './failure.ts';
import { siblingModule } from './sibling-module.ts';

export interface Assignment {
  batch: TaskBatch;
  /** The index of the next item that nobody has taken. */
  next: Int32Array;
  /** For this batch's reports. */
  port: MessagePort;
}

export type Report = { index: number; outcome: unknown } | { failure: Failure };

export const DEFAULT_THREADS = availableParallelism();

/** How long the caller works on batches that may end early, before it leaves them to other threads and listens. */
const BEFORE_LISTENING_MS = 300;

export class ThreadPool {
  private readonly threads: number;
  private readonly workers: Worker[] = [];
  /** The first death of a thread. It fails the batches that are waiting, and every later one. */
  private crash: Error | undefined;
  private readonly waiting = new Set<(error: Error) => void>();

  private listenFrom: number | undefined;
  private hasEnded = false;
  private endBatch: (() => void) | undefined;

  constructor(threads = DEFAULT_THREADS) {
    this.threads = threads;
  }

  /** @param onKeepable Called once finished items can be kept, with the function that ends the run early. */
  runner(onKeepable?: (endEarly: () => void) => void): TaskRunner {
    return async (batch, onItem) => {
      if (batch.mayEndEarly && this.hasEnded) return [];
      const { tasks } = findAnalysis(batch.analysis);
      const count = batch.items.length;
      const listenFrom =
        batch.mayEndEarly && onKeepable
          ? (this.listenFrom ??= performance.now() + BEFORE_LISTENING_MS)
          : Infinity;
      const next = new Int32Array(new SharedArrayBuffer(4));
      const outcomes = new Array<unknown>(count);
      const finished = Promise.withResolvers<unknown[]>();
      let done = 0;
      const take = (report: Report): void => {
        if ('failure' in report) throw fromFailure(report.failure);
        outcomes[report.index] = report.outcome;
        onItem(report.index, report.outcome);
        if (++done === count) finished.resolve(outcomes);
      };
      const assign = (worker: Worker): MessagePort => {
        const { port1, port2 } = new MessageChannel();
        worker.postMessage({ batch, next, port: port2 } satisfies Assignment, [port2]);
        return port1;
      };
      const ports = this.helpers(Math.min(this.threads, count) - 1).map(assign);
      try {
        while (performance.now() < listenFrom) {
          const index = Atomics.add(next, 0, 1);
          if (index >= count) break;
          take({ index, outcome: await runItem(tasks, batch, index) });
          for (const port of ports) {
            for (let sent = receiveMessageOnPort(port); sent; sent = receiveMessageOnPort(port))
              take(sent.message);
          }
        }
        if (done === count) return outcomes;
        if (Atomics.load(next, 0) < count) ports.push(assign(this.helpers(ports.length + 1)[ports.length]));
        if (listenFrom < Infinity) {
          this.endBatch = () => {
            void this.close();
            finished.resolve(outcomes);
          };
          onKeepable?.(() => {
            this.hasEnded = true;
            this.endBatch?.();
          });
        }
        for (const port of ports) {
          port.on(
            'message',
            (report: Report) => void Promise.resolve(report).then(take).catch(finished.reject),
          );
        }
        if (this.crash) throw this.crash;
        this.waiting.add(finished.reject);
        return await finished.promise;
      } finally {
        this.endBatch = undefined;
        this.waiting.delete(finished.reject);
        Atomics.store(next, 0, count);
        for (const port of ports) port.close();
      }
    };
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.terminate()));
  }

  /** Started when first needed. */
  private helpers(count: number): Worker[] {
    while (this.workers.length < count) {
      this.workers.push(
        new Worker(siblingModule('task-worker')).on('error', (error: Error) => {
          this.crash ??= error;
          for (const fail of this.waiting) fail(error);
        }),
      );
    }
    return this.workers.slice(0, Math.max(0, count));
  }
}
