/** The spikes that a Hawkes model is fitted to, with their history, laid on one axis. */
import { holdingInterval } from '../data/intervals.ts';
import type { Intervals } from '../data/intervals.ts';
import { mergeTrains } from '../data/merge.ts';
import type { Segment } from '../data/slice.ts';
import { inTimeOrder } from '../data/strata.ts';
import { EDGE_TOLERANCE, sharedFloat64, sharedInt32, timesIn } from '../data/times.ts';

/** A segment on the laid axis. Segments lie further apart than any history reaches, so none sees another. */
export interface LaidSegment {
  /** The time that is fitted. Its history begins `reach` before. */
  from: number;
  to: number;
  /** Added to a time on the session's clock, gives its place on the axis. */
  shift: number;
  segment: Segment;
}

export interface Timeline {
  segments: LaidSegment[];
  /** All units' spikes, ascending, in shared memory. */
  times: Float64Array;
  units: Int32Array;
  /** For each unit, where its spikes lie in `times`. */
  places: Int32Array[];
}

/**
 * In order of time. Unobserved time is not silence: where the `reach` before a segment was not observed,
 * the segment's own beginning serves as history and is not fitted.
 */
export function laySegments(segments: readonly Segment[], observed: Intervals, reach: number): LaidSegment[] {
  const laid: LaidSegment[] = [];
  for (const segment of inTimeOrder(segments)) {
    const seenFrom = observed.starts[holdingInterval(observed, segment.start, segment.stop)];
    const start = Math.max(segment.start, seenFrom + reach);
    if (!(segment.stop - start > EDGE_TOLERANCE)) continue;
    const from = (laid.at(-1)?.to ?? 0) + 3 * reach;
    laid.push({ from, to: from + segment.stop - start, shift: from - start, segment });
  }
  return laid;
}

export function fittedSeconds(segments: readonly LaidSegment[]): number {
  return segments.reduce((sum, { from, to }) => sum + to - from, 0);
}

/** A unit's spikes on the axis: those in the segments, and those up to `reach` before each. */
export function layTrain(
  spikes: Float64Array,
  segments: readonly LaidSegment[],
  reach: number,
): Float64Array {
  const parts = segments.map(({ from, to, shift }) => timesIn(spikes, from - reach - shift, to - shift));
  const laid = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  let place = 0;
  for (const [index, part] of parts.entries()) {
    const { shift } = segments[index];
    for (let spike = 0; spike < part.length; spike++) laid[place++] = part[spike] + shift;
  }
  return laid;
}

export function buildTimeline(
  trains: readonly Float64Array[],
  segments: LaidSegment[],
  reach: number,
): Timeline {
  const laid = trains.map((spikes) => layTrain(spikes, segments, reach));
  const { times, labels } = mergeTrains(laid);
  const units = sharedInt32(labels);
  const places = laid.map((train) => sharedInt32(train.length));
  const filled = new Int32Array(trains.length);
  for (let place = 0; place < labels.length; place++) places[labels[place]][filled[labels[place]]++] = place;
  return { segments, times: sharedFloat64(times), units, places };
}
