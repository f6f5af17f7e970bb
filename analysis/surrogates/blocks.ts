/**
 * Shuffles and shifts move each series round a block of neighbouring trials, or of time, by an offset of its own.
 * The block is short, so drift stays where it was.
 */
import { leastIndex, range } from 'd3-array';
import type { Span } from '../data/intervals.ts';
import type { Segment } from '../data/slice.ts';
import { byStratum, inTimeOrder, runsOfAbout } from '../data/strata.ts';
import type { Random } from '../numerics/random.ts';

/** Trials, or steps of time, in a block. */
export const PLACES = 10;

/** For each series, the others that it is known to be coupled to. */
export type Partners = readonly (readonly number[])[];

/**
 * Two series with the same offset keep their coupling in that block, and a tenth of a strong one is still an edge. So
 * partners get different offsets wherever there are enough.
 */
export function drawOffsets(partners: Partners, places: number, random: Random): number[] {
  const offsets = partners.map(() => -1);
  for (const series of random.shuffle(range(partners.length))) {
    const order = random.shuffle(range(places));
    const clashes = order.map((place) => partners[series].filter((other) => offsets[other] === place).length);
    offsets[series] = order[leastIndex(clashes) ?? 0];
  }
  return offsets;
}

/** Runs of about ten trials of one condition, each in a random order. */
export function trialBlocks(trials: readonly Segment[], random: Random): Segment[][] {
  return byStratum(inTimeOrder(trials))
    .flatMap((own) => runsOfAbout(own, PLACES))
    .map((block) => random.shuffle(block));
}

/** Down to a whole number of the data's bins or samples, if it has them. */
export const onGrid = (seconds: number, grid: number | null): number =>
  grid ? grid * Math.floor(seconds / grid + 1e-6) : seconds;

/** Each segment in even parts of about ten steps. */
export function timeBlocks(segments: readonly Segment[], step: number, grid: number | null): Span[] {
  return segments.flatMap(({ start, stop }) => {
    const count = Math.max(1, Math.floor((stop - start) / (PLACES * step)));
    const edge = (part: number): number =>
      part === count ? stop : start + onGrid((part * (stop - start)) / count, grid);
    return range(count).map((part): Span => [edge(part), edge(part + 1)]);
  });
}
