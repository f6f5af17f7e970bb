/** Channels that make a session's Gram matrix singular: dead ones, bridged ones, and those that others add up to. */
import { GramFactor, submatrix } from '../../numerics/gram.ts';
import { correlationOf } from '../../numerics/covariance.ts';
import { choleskyInPlace } from '../../numerics/dense.ts';
import type { Moments } from './moments.ts';

/** A channel repeats others if they leave less than this share of its variance unexplained. Rounding leaves some. */
const OWN_SHARE = 1e-3;

export type Fault = { channel: number } & (
  | { kind: 'missing' | 'constant' }
  | { kind: 'copy'; of: number }
  /** `average`: it is minus the sum of the others, as after re-referencing to their mean. */
  | { kind: 'sum' | 'average'; of: number[] }
);

export function degenerateChannels({ covariance, scales }: Moments): Fault[] {
  const faults: Fault[] = [];
  const live = [...scales.keys()].filter((channel) => {
    if (!Number.isFinite(scales[channel])) faults.push({ channel, kind: 'missing' });
    else if (scales[channel] === 0) faults.push({ channel, kind: 'constant' });
    return faults.at(-1)?.channel !== channel;
  });
  const size = live.length;
  const correlation = correlationOf(submatrix(covariance, scales.length, live), size);
  const lower = choleskyInPlace(correlation.slice(), size, OWN_SHARE);
  const sound: number[] = [];
  for (const [at, channel] of live.entries()) {
    if (lower[at * (size + 1)] > 0) {
      sound.push(at);
      continue;
    }
    const shared = Float64Array.from(sound, (other) => correlation[at * size + other]);
    const twin = shared.findIndex((entry) => 1 - entry * entry <= 2 * OWN_SHARE);
    if (twin >= 0) {
      faults.push({ channel, kind: 'copy', of: live[sound[twin]] });
      continue;
    }
    const slopes = new GramFactor(submatrix(correlation, size, sound), sound.length)
      .solve(shared)
      .map((slope, other) => (slope * scales[channel]) / scales[live[sound[other]]]);
    const largest = Math.max(...slopes.map(Math.abs));
    const parts = [...slopes.keys()].filter((other) => Math.abs(slopes[other]) > largest / 10);
    const average = parts.every((other) => Math.abs(slopes[other] + 1) < 0.25);
    faults.push({ channel, kind: average ? 'average' : 'sum', of: parts.map((other) => live[sound[other]]) });
  }
  return faults;
}
