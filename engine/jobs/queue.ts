/** Runs long work on threads of its own, so that the engine keeps answering and a job that dies takes nothing with it. */
import { Worker } from 'node:worker_threads';
import type { Preview } from '../../analysis/contract/analysis.ts';
import { Cancelled, fromFailure, toFailure } from './failure.ts';
import type { JobMessage } from './job-worker.ts';
import { siblingModule } from './sibling-module.ts';
import type { WorkInput, WorkKind, WorkOutput } from './work.ts';

export interface JobState {
  id: number;
  kind: WorkKind;
  title: string;
  running: boolean;
  share: number;
  stage: string;
  /** Null until there is enough progress to tell. */
  secondsLeft: number | null;
  /** `offered`: cancelling would keep what has finished. `asked`: that is being gathered. */
  keeping?: 'offered' | 'asked';
}

interface Job {
  state: JobState;
  input: unknown;
  outcome: PromiseWithResolvers<unknown>;
  /** Set to 1 to ask the job to end itself at its next report. */
  stop: Int32Array;
  worker?: Worker;
}

export interface QueueListener {
  onJobs(jobs: JobState[]): void;
  onPreview(job: number, preview: Preview): void;
}

/** One job of each kind runs at a time: an analysis uses every core, but an import need not wait for it. */
export class JobQueue {
  private readonly listener: QueueListener;
  private jobs: Job[] = [];
  private lastId = 0;

  constructor(listener: QueueListener) {
    this.listener = listener;
  }

  states(): JobState[] {
    return this.jobs.map((job) => job.state);
  }

  /** Rejects with `Cancelled` if the job is cancelled. */
  run<Kind extends WorkKind>(kind: Kind, title: string, input: WorkInput<Kind>): Promise<WorkOutput<Kind>> {
    const state = { id: ++this.lastId, kind, title, running: false, share: 0, stage: '', secondsLeft: null };
    const outcome = Promise.withResolvers<unknown>();
    this.jobs.push({ state, input, outcome, stop: new Int32Array(new SharedArrayBuffer(4)) });
    this.advance();
    return outcome.promise as Promise<WorkOutput<Kind>>;
  }

  /** The user's Cancel. It keeps what has finished if there is any; a second one discards that too. */
  endEarly(id: number): void {
    const job = this.jobs.find(({ state }) => state.id === id);
    if (job?.state.keeping !== 'offered') return this.cancel((state) => state.id === id);
    job.state.keeping = 'asked';
    job.worker?.postMessage('end');
    this.listener.onJobs(this.states());
  }

  cancel(wanted: (job: JobState) => boolean): void {
    const asked = this.jobs.filter((job) => wanted(job.state));
    for (const { stop } of asked) Atomics.store(stop, 0, 1);
    // A job that writes is left to end itself, so that it undoes its own work and its outcome says whether it was too late.
    const cancelled = asked.filter(
      ({ state }) => !(state.running && ['save', 'export', 'merge'].includes(state.kind)),
    );
    for (const job of cancelled) job.outcome.reject(new Cancelled());
    this.remove(cancelled);
  }

  private remove(ended: Job[]): void {
    for (const { worker } of ended) void worker?.terminate();
    this.jobs = this.jobs.filter((job) => !ended.includes(job));
    this.advance();
  }

  private advance(): void {
    for (const [first] of Map.groupBy(this.jobs, (job) => job.state.kind).values()) {
      if (!first.worker) this.start(first);
    }
    this.listener.onJobs(this.states());
  }

  private start(job: Job): void {
    const { state, input, outcome, stop } = job;
    const began = performance.now();
    const receive = (message: JobMessage): void => {
      if (!this.jobs.includes(job)) return;
      if ('isKeepable' in message) {
        state.keeping ??= 'offered';
        return this.listener.onJobs(this.states());
      }
      if ('progress' in message) {
        const { share, stage, preview } = message.progress;
        const seconds = (performance.now() - began) / 1000;
        const secondsLeft = share > 0.03 && seconds > 1 ? (seconds * (1 - share)) / share : null;
        Object.assign(state, { share, stage, secondsLeft });
        if (preview) this.listener.onPreview(state.id, preview);
        else this.listener.onJobs(this.states());
        return;
      }
      if ('failure' in message) outcome.reject(fromFailure(message.failure));
      else outcome.resolve(message.output);
      this.remove([job]);
    };
    state.running = true;
    job.worker = new Worker(siblingModule('job-worker'), { workerData: { kind: state.kind, input, stop } })
      .on('message', receive)
      .on('error', (error) => receive({ failure: toFailure(error) }))
      .on('exit', () =>
        receive({ failure: { kind: 'fault', message: `${state.title} stopped unexpectedly.` } }),
      );
  }
}
