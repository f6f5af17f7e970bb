/** The thread of one job. */
import { parentPort, workerData } from 'node:worker_threads';
import { Cancelled, toFailure } from './failure.ts';
import type { Failure } from './failure.ts';
import { WORK } from './work.ts';
import type { Progress, WorkKind } from './work.ts';

export type JobMessage =
  { progress: Progress } | { isKeepable: true } | { output: unknown } | { failure: Failure };

const REPORT_EVERY_MS = 100;

const send = (message: JobMessage): void => parentPort?.postMessage(message);
const { kind, input, stop } = workerData as { kind: WorkKind; input: never; stop: Int32Array };
let reported = -Infinity;

function report(progress: Progress): void {
  if (Atomics.load(stop, 0) === 1) throw new Cancelled();
  if (!progress.preview && performance.now() - reported < REPORT_EVERY_MS) return;
  reported = performance.now();
  send({ progress });
}

/** The only message that a job gets asks it to end early. */
function onKeepable(endEarly: () => void): void {
  parentPort?.removeAllListeners('message').on('message', endEarly);
  send({ isKeepable: true });
}

try {
  send({ output: await WORK[kind](input, report, onKeepable) });
} catch (error) {
  send({ failure: toFailure(error) });
}
