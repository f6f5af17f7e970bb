/** Trials in order of time, by condition, and in runs of neighbours. */
import type { Segment } from './slice.ts';

type Stratified = Pick<Segment, 'stratum'>;

export function inTimeOrder(segments: readonly Segment[]): Segment[] {
  return segments.toSorted((a, b) => a.start - b.start);
}

/** Conditions come in the order of their first trials, and each keeps the order of its own. */
export function byStratum<Trial extends Stratified>(trials: readonly Trial[]): Trial[][] {
  return [...Map.groupBy(trials, ({ stratum }) => stratum).values()];
}

/** As `byStratum`, with each trial's place in the list for the trial. */
export function placesByStratum(trials: readonly Stratified[]): number[][] {
  return [...Map.groupBy(trials.keys(), (place) => trials[place].stratum).values()];
}

/** So many runs of neighbours, whose lengths differ by one at most. None is empty, so there may be fewer. */
export function evenRuns<Item>(items: readonly Item[], count: number): Item[][] {
  return [...Map.groupBy(items, (_, rank) => Math.floor((rank * count) / items.length)).values()];
}

/** Even runs of at least this length, or one run of all. */
export function runsOfAbout<Item>(items: readonly Item[], length: number): Item[][] {
  return evenRuns(items, Math.max(1, Math.floor(items.length / length)));
}
