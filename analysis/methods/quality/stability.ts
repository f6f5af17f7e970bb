/** Whether a unit is there throughout, and at one rate. Time is counted over the segments laid end to end. */
import { max, min, sum } from 'd3-array';
import { segmentSeconds } from '../../data/slice.ts';
import type { Segment } from '../../data/slice.ts';
import { binOf, firstFrom, timesIn } from '../../data/times.ts';

const BLOCKS_A_THIRD = 4;
/** Fewer spikes than this could not differ by five standard errors even if all were at one end. */
const FEWEST_FOR_DRIFT = 26;

/** Counts in `blocks` consecutive blocks, each holding `length` seconds of the segments, which must be in order. */
function blockCounts(
  spikes: Float64Array,
  segments: readonly Segment[],
  length: number,
  blocks: number,
): number[] {
  const counts = new Array<number>(blocks).fill(0);
  let before = 0;
  for (const { start, stop } of segments) {
    const times = timesIn(spikes, start, stop);
    for (let block = binOf(before, length), from = 0; block < blocks && from < times.length; block++) {
      const to = firstFrom(times, start + (block + 1) * length - before, from);
      counts[block] += to - from;
      from = to;
    }
    before += stop - start;
  }
  return counts;
}

/** The share of whole blocks that hold a spike; NaN with fewer than two. */
export function presenceRatio(spikes: Float64Array, segments: readonly Segment[], length: number): number {
  const blocks = binOf(segmentSeconds(segments), length);
  return blocks < 2 ? NaN : blockCounts(spikes, segments, length, blocks).filter(Boolean).length / blocks;
}

export interface Drift {
  firstRate: number;
  lastRate: number;
  drift: number;
  stable: boolean | null;
}

/**
 * A unit is unstable if its first and last thirds differ by more than `fold`, by five Poisson standard errors, and in
 * every one of their four blocks. The last condition keeps a few bursts or waves from passing for drift. A
 * change that is large but not clear is left undecided.
 */
export function driftOf(spikes: Float64Array, segments: readonly Segment[], fold: number): Drift {
  const third = segmentSeconds(segments) / 3;
  const counts = blockCounts(spikes, segments, third / BLOCKS_A_THIRD, 3 * BLOCKS_A_THIRD);
  const [early, late] = [counts.slice(0, BLOCKS_A_THIRD), counts.slice(-BLOCKS_A_THIRD)];
  const [low, high] = sum(early) < sum(late) ? [early, late] : [late, early];
  const both = sum(low) + sum(high);
  const isLarge = sum(high) > fold * sum(low);
  const isClear = Number(max(low)) < Number(min(high)) && sum(high) - sum(low) > 5 * Math.sqrt(both);
  return {
    firstRate: sum(early) / third,
    lastRate: sum(late) / third,
    drift: (sum(late) - sum(early)) / both,
    stable: both < FEWEST_FOR_DRIFT || (isLarge && !isClear) ? null : !isLarge,
  };
}
