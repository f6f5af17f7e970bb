/** A session's trials as matrices of time by channel, read one at a time so that they are never all in memory. */
import { readFiltered } from '../../data/filtered-signal.ts';
import type { Filter } from '../../data/filtered-signal.ts';
import type { Span } from '../../data/intervals.ts';
import type { Signal } from '../../data/signal.ts';
import { binCounts } from '../../data/times.ts';
import { withKernelArrays } from '../../numerics/dense.ts';

export interface Trials {
  /** q. */
  channels: number;
  /** p. */
  bins: number;
  /** Each trial's stratum. Trials of one stratum share their mean. */
  strata: number[];
  /** For trials cut from one signal: the bins between each and the next. */
  gaps?: number[];
  /** For spikes, whose rates drift: each trial's condition. Trials are in order of time. */
  conditions?: number[];
  /** Fills `values` with one bin's channels after another's. */
  read(trial: number, values: Float64Array): void;
}

/** What can be sent to another thread to make `Trials` there. */
export type Source = Pick<Trials, 'bins' | 'strata'> &
  (
    | { trains: Float64Array[]; starts: number[]; bin: number; conditions: number[] }
    /** For each trial, its first sample and the unbroken samples around it. */
    | { signal: Signal; filter: Filter; places: { first: number; usable: Span }[] }
  );

export function trialsOf(source: Source): Trials {
  const { bins, strata } = source;
  if ('signal' in source) {
    const { signal, filter, places } = source;
    return {
      channels: signal.channels.length,
      bins,
      strata,
      gaps: places
        .slice(1)
        .map(({ first }, before) =>
          Math.max(0, Math.round((first - places[before].first) / filter.step) - bins),
        ),
      read: (trial, values) =>
        readFiltered(signal, filter, places[trial].first, places[trial].usable, values),
    };
  }
  const { trains, starts, bin, conditions } = source;
  return {
    channels: trains.length,
    bins,
    strata,
    conditions,
    read(trial, values) {
      for (const [channel, train] of trains.entries()) {
        const counts = binCounts(train, starts[trial], starts[trial] + bins * bin, bin);
        // The square root of a count has nearly the same variance at any rate.
        for (let at = 0; at < bins; at++) values[at * trains.length + channel] = Math.sqrt(counts[at]);
      }
    },
  };
}

export function withChannels(source: Source, kept: readonly number[]): Source {
  return 'signal' in source
    ? { ...source, signal: { ...source.signal, channels: kept.map((at) => source.signal.channels[at]) } }
    : { ...source, trains: kept.map((at) => source.trains[at]) };
}

/** n: each stratum's mean uses up one trial. */
export function freeTrials({ strata }: Pick<Trials, 'strata'>): number {
  return strata.length - new Set(strata).size;
}

/**
 * Visits Helmert's contrasts: each trial less the mean of the earlier ones in its stratum, scaled to a trial's variance.
 * They have mean zero, are uncorrelated, and have the cross products of the centred trials, all in a single reading.
 */
export function forEachContrast(trials: Trials, visit: (values: Float64Array, index: number) => void): void {
  withKernelArrays((allocate) => {
    const [values, mean] = [0, 1].map(() => allocate(trials.channels * trials.bins));
    let index = 0;
    for (const members of Map.groupBy(trials.strata.keys(), (trial) => trials.strata[trial]).values()) {
      trials.read(members[0], mean);
      for (let earlier = 1; earlier < members.length; earlier++) {
        trials.read(members[earlier], values);
        const share = 1 / (earlier + 1);
        const scale = Math.sqrt(earlier * share);
        for (let at = 0; at < values.length; at++) {
          const difference = values[at] - mean[at];
          mean[at] += share * difference;
          values[at] = scale * difference;
        }
        visit(values, index++);
      }
    }
  });
}

/** About `count` of the trials: neighbours within a stratum, two by two, spread over the session. */
export function thinned(trials: Trials, count: number): Trials {
  if (trials.strata.length <= count) return trials;
  const couples = [...Map.groupBy(trials.strata.keys(), (trial) => trials.strata[trial]).values()].flatMap(
    (members) => members.flatMap((trial, rank) => (rank % 2 === 1 ? [[members[rank - 1], trial]] : [])),
  );
  const every = Math.ceil((2 * couples.length) / count);
  const kept = couples.filter((_, couple) => couple % every === 0).flat();
  return {
    ...trials,
    strata: kept.map((trial) => trials.strata[trial]),
    read: (trial, values) => trials.read(kept[trial], values),
  };
}
