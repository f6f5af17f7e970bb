/** A session's trials as matrices of channels by time, read one at a time so that they are never all in memory. */
import type { Segment } from '../../data/slice.ts';
import { binCounts, binOf } from '../../data/times.ts';
import { addCrossProducts, diagonalOf } from '../../numerics/covariance.ts';

export interface Trials {
  /** q. */
  channels: number;
  /** p. */
  bins: number;
  /** Each trial's stratum, numbered from 0. Trials of one stratum share their mean. */
  strata: number[];
  /** A new array: one channel's bins after another's. */
  read(trial: number): Float64Array;
}

/** What can be sent to another thread to make `Trials` there. */
export interface SpikeSource {
  trains: Float64Array[];
  segments: Segment[];
  /** Both in seconds. */
  length: number;
  bin: number;
}

/** The square root of a count has nearly the same variance at any rate. */
export function binnedTrials({ trains, segments, length, bin }: SpikeSource): Trials {
  const bins = binOf(length, bin);
  return {
    channels: trains.length,
    bins,
    strata: segments.map(({ stratum }) => stratum),
    read(trial) {
      const { start } = segments[trial];
      const values = new Float64Array(trains.length * bins);
      for (const [channel, train] of trains.entries()) {
        values.set(binCounts(train, start, start + bins * bin, bin), channel * bins);
      }
      for (let at = 0; at < values.length; at++) values[at] = Math.sqrt(values[at]);
      return values;
    },
  };
}

/** n: each stratum's mean uses up one trial. */
export function freeTrials({ strata }: Pick<Trials, 'strata'>): number {
  return strata.length - new Set(strata).size;
}

/** Calls `visit` with each trial less its stratum's mean at every time, and the number of trials in that stratum. */
export function forEachCentred(trials: Trials, visit: (values: Float64Array, peers: number) => void): void {
  for (const members of Map.groupBy(trials.strata.keys(), (trial) => trials.strata[trial]).values()) {
    const sums = new Float64Array(trials.channels * trials.bins);
    for (const trial of members) {
      const values = trials.read(trial);
      for (let at = 0; at < sums.length; at++) sums[at] += values[at];
    }
    for (const trial of members) {
      const values = trials.read(trial);
      for (let at = 0; at < sums.length; at++) values[at] -= sums[at] / members.length;
      visit(values, members.length);
    }
  }
}

/** All that the regressions need of a session. */
export interface Moments {
  /** n·p. */
  samples: number;
  /** Between channels, flat by rows. */
  covariance: Float64Array;
  /** Each channel's standard deviation. */
  scales: Float64Array;
}

export function spatialMoments(trials: Trials): Moments {
  const { channels } = trials;
  const samples = freeTrials(trials) * trials.bins;
  const covariance = new Float64Array(channels * channels);
  forEachCentred(trials, (values) => addCrossProducts(covariance, values, channels, 1 / samples));
  return { samples, covariance, scales: diagonalOf(covariance, channels).map(Math.sqrt) };
}
