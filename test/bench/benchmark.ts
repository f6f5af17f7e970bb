/** What a file in `benchmarks/` exports. */
import type { Result } from '../../analysis/contract/analysis.ts';
import type { Session } from '../../analysis/data/session.ts';

type Peer = [script: string, ...flags: string[]];

export interface Case {
  what: string;
  analysis: string;
  parameters?: Record<string, unknown>;
  /** The data: one session of spikes, or recordings written to a folder in a format that is imported. */
  simulate?(): Session;
  write?(folder: string): void;
  /** Or the path of a recording. */
  recording?: string;
  /** A script in `peers/` that does the same job on the same spikes, and its flags, which may depend on our run. */
  peer?: Peer | ((ours: Measurement) => Peer);
  /** One number from the result, to set beside the one that the peer prints. */
  figure?(result: Result): number;
  /** Also run it on one thread, and compare the bytes. */
  repeatOnOneThread?: boolean;
}

export interface Measurement {
  seconds: number;
  /** Summed over threads. */
  processorSeconds: number;
  megabytes: number;
  figure: number | null;
  digest?: string;
}

export interface Outcome {
  ours: Measurement;
  /** Null if there is no peer, or Python lacks its packages. */
  peer: Measurement | null;
}

export interface Target {
  what: string;
  ours: string;
  accepted: string;
  /** Null if the peer could not run. */
  met: boolean | null;
  /** Shown if it is missed. */
  reason?: string;
}

export interface Benchmark {
  method: string;
  cases: Case[];
  /** Judges the outcomes, which are in the order of the cases. */
  targets(outcomes: Outcome[]): Target[] | Promise<Target[]>;
}

export interface Report {
  header: string[];
  rows: string[][];
  targets: Target[];
}

/** For whatever is not an analysis of stored spikes: the file makes its own measurements. */
export interface OwnBenchmark {
  method: string;
  report(): Promise<Report>;
}

export function speedUp({ ours, peer }: Outcome, least: number): Omit<Target, 'what'> {
  const factor = (peer?.seconds ?? NaN) / ours.seconds;
  return {
    ours: peer ? `${factor.toFixed(1)} times` : '',
    accepted: `at least ${least} times`,
    met: peer && factor >= least,
  };
}

export function memoryLimit({ ours }: Outcome, megabytes = 1000): Omit<Target, 'what'> {
  return {
    ours: `${ours.megabytes.toFixed(0)} MB`,
    accepted: `under ${megabytes} MB`,
    met: ours.megabytes < megabytes,
  };
}

export function usesBothCores({ ours }: Outcome): Target {
  const cores = ours.processorSeconds / ours.seconds;
  return {
    what: 'Cores in use, on average',
    ours: cores.toFixed(2),
    accepted: 'at least 1.5',
    met: cores >= 1.5,
  };
}

export function timeLimit({ ours }: Outcome, seconds: number): Omit<Target, 'what'> {
  return {
    ours: `${ours.seconds.toFixed(1)} s`,
    accepted: `at most ${seconds} s`,
    met: ours.seconds <= seconds,
  };
}
