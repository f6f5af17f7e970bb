/** Rates that follow a stimulus. */
import { firstFrom } from '../data/times.ts';
import type { Drive } from './network.ts';

/** A Gaussian bump in the rate: `height` spikes/s at `centre`, with standard deviation `width`. */
export interface Bump {
  centre: number;
  width: number;
  height: number;
}

/** A resting rate with bumps on it. Negative heights are allowed, and the rate stops at zero. */
export function bumpyDrive(rest: number, bumps: readonly Bump[]): Drive {
  const bumpAt = ({ centre, width, height }: Bump, time: number): number =>
    height * Math.exp(-0.5 * ((time - centre) / width) ** 2);
  return {
    rate: (time) =>
      Math.max(
        0,
        bumps.reduce((sum, bump) => sum + bumpAt(bump, time), rest),
      ),
    ceiling: (from, to) =>
      bumps.reduce(
        (sum, bump) => sum + Math.max(0, bumpAt(bump, Math.min(to, Math.max(from, bump.centre)))),
        rest,
      ),
  };
}

export function scaledDrive(drive: Drive, gain: number): Drive {
  return { rate: (time) => gain * drive.rate(time), ceiling: (from, to) => gain * drive.ceiling(from, to) };
}

/** Follows each trial's drive, counted from its zero, from that trial's start until the next one starts. */
export function driveByTrial(starts: Float64Array, zeros: Float64Array, drives: readonly Drive[]): Drive {
  const trialAt = (time: number): number => Math.max(0, firstFrom(starts, time) - 1);
  return {
    rate(time) {
      const trial = trialAt(time);
      return drives[trial].rate(time - zeros[trial]);
    },
    ceiling(from, to) {
      let highest = 0;
      for (let trial = trialAt(from), last = trialAt(to); trial <= last; trial++) {
        highest = Math.max(highest, drives[trial].ceiling(from - zeros[trial], to - zeros[trial]));
      }
      return highest;
    },
  };
}
