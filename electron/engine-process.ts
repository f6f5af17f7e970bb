/** Keeps an engine running. */
import { join } from 'node:path';
import { utilityProcess } from 'electron';
import type { UtilityProcess } from 'electron';
import type { ProjectFile, ShellMessage } from '../engine/api/types.ts';

export interface EngineListener {
  onListening(url: string, restarted: boolean): void;
  onProjects(open: ProjectFile | null, recent: ProjectFile[]): void;
  onGivingUp(): void;
}

/** This many deaths within a minute mean that starting again won't help. */
const MOST_DEATHS = 3;
const STOP_TIMEOUT_MS = 3000;

export class EngineProcess {
  private readonly listener: EngineListener;
  private child: UtilityProcess | undefined;
  private project: string | undefined;
  private deaths: number[] = [];

  constructor(listener: EngineListener) {
    this.listener = listener;
  }

  get running(): boolean {
    return this.child !== undefined;
  }

  start(): void {
    const restarted = this.deaths.length > 0;
    const child = utilityProcess.fork(
      join(import.meta.dirname, 'engine-entry.js'),
      this.project ? [this.project] : [],
      {
        serviceName: 'Spikeweave engine',
      },
    );
    this.child = child;
    // A project that kills the engine as it opens is not tried twice.
    this.project = undefined;
    child.on('message', (message: ShellMessage) => {
      if ('url' in message) return this.listener.onListening(message.url, restarted);
      this.project = message.project?.path;
      this.listener.onProjects(message.project, message.recent);
    });
    child.once('exit', () => {
      if (this.child !== child) return;
      this.child = undefined;
      this.deaths = [...this.deaths.filter((time) => Date.now() - time < 60_000), Date.now()];
      if (this.deaths.length < MOST_DEATHS) this.start();
      else this.listener.onGivingUp();
    });
  }

  /** Lets the engine close its project, and kills it if it does not. */
  stop(): Promise<void> {
    const { child } = this;
    this.child = undefined;
    return new Promise((resolve) => {
      if (!child) return resolve();
      const timer = setTimeout(() => child.kill(), STOP_TIMEOUT_MS);
      child.once('exit', () => {
        clearTimeout(timer);
        resolve();
      });
      child.postMessage('stop');
    });
  }
}
