import type { Session } from '../data/session.ts';
import type { Random } from '../numerics/random.ts';
import { simulateNetwork } from './network.ts';
import type { Network } from './network.ts';
import { simulatedSession, trialsAround } from './recording.ts';
import { driveByTrial, scaledDrive } from './response.ts';

/** Seconds before each trial. */
const PAUSE = 0.5;

export interface TrialPlan {
  trials: number;
  length: number;
  sampleRate?: number;
  /** Multiplies a unit's drive in a trial. */
  gain?: (trial: number, unit: number) => number;
}

/** One continuous recording in which each drive, counted from the trial's start, repeats in every trial. */
export function simulateTrials(
  network: Network,
  { trials: count, length, sampleRate, gain }: TrialPlan,
  random: Random,
): Session {
  const zeros = Array.from({ length: count }, (_, trial) => PAUSE + trial * (length + PAUSE));
  const trials = trialsAround(zeros, [0, length]);
  const drives = network.drives.map((drive, unit) =>
    driveByTrial(
      trials.starts,
      trials.zeros,
      zeros.map((_, trial) => (gain ? scaledDrive(drive, gain(trial, unit)) : drive)),
    ),
  );
  const seconds = count * (length + PAUSE) + PAUSE;
  return simulatedSession(simulateNetwork({ ...network, drives }, [0, seconds], random), seconds, {
    trials,
    sampleRate,
  });
}
