/** Pauses in the recording, seen as silences of all units that are far longer than any of their others. */
import { spansOf } from '../../../analysis/data/intervals.ts';
import type { Intervals, Span } from '../../../analysis/data/intervals.ts';
import { timesIn } from '../../../analysis/data/times.ts';

const FEWEST_SILENCES = 200;
/** A gap is at least this many times the longest ordinary silence, and few silences lie between the two. */
const SEPARATION = 3;
const MOST_BETWEEN = 2;
/** Silences in which fewer spikes would be expected are never remarkable. */
const MISSED_SPIKES = 30;
/** Keeps the spike that precedes a gap inside the half-open observed time. */
const AFTER_SPIKE = 1e-6;

/** Calls `visit` for each stretch of observed time that holds no spike. */
function forEachSilence(
  pooled: Float64Array,
  observed: Intervals,
  visit: (from: number, to: number) => void,
): void {
  for (const [start, stop] of spansOf(observed)) {
    let from = start;
    for (const time of timesIn(pooled, start, stop)) {
      if (time > from) visit(from, time);
      from = time;
    }
    visit(from, stop);
  }
}

/**
 * The longest ordinary silence, if some others stand clear of it. Bursts and waves also leave long silences, but of
 * every length, so the lengths below the break must fall off as a light tail does: less than twofold over ten ranks.
 */
function ordinaryCeiling(longestFirst: Float64Array): number | null {
  for (let rank = Math.floor(longestFirst.length / 20); rank >= 1; rank--) {
    const ceiling = longestFirst[rank];
    const clear = longestFirst[Math.max(0, rank - 1 - MOST_BETWEEN)] >= SEPARATION * ceiling;
    if (clear && ceiling <= 2 * longestFirst[rank + 10]) return ceiling;
  }
  return null;
}

export interface Silences {
  gaps: Span[];
  /** The longest silence that is not a gap, if it is too long to be chance among independent units; otherwise null. */
  longestOther: number | null;
}

/** @param pooled All units' spikes, ascending. */
export function findLongGaps(pooled: Float64Array, observed: Intervals): Silences {
  const room = new Float64Array(pooled.length + observed.starts.length);
  let count = 0;
  forEachSilence(pooled, observed, (from, to) => (room[count++] = to - from));
  if (count < FEWEST_SILENCES) return { gaps: [], longestOther: null };
  const lengths = room.subarray(0, count).sort().reverse();
  // The mean of the shorter 95%, which the gaps themselves can't inflate.
  const usual = lengths.subarray(Math.floor(count / 20));
  const remarkable = (MISSED_SPIKES * usual.reduce((sum, length) => sum + length)) / usual.length;
  const shortestGap = Math.max(SEPARATION * (ordinaryCeiling(lengths) ?? Infinity), remarkable);

  const gaps: Span[] = [];
  forEachSilence(pooled, observed, (from, to) => {
    if (to - from < shortestGap) return;
    const followsSpike = timesIn(pooled, from, from + AFTER_SPIKE).length > 0;
    gaps.push([followsSpike ? from + AFTER_SPIKE : from, to]);
  });
  const longest = lengths.find((length) => length < shortestGap) ?? 0;
  return {
    gaps,
    longestOther: longest > SEPARATION * remarkable ? longest : null,
  };
}
