import { EDGE_TOLERANCE, firstFrom, timesIn } from '../data/times.ts';
import type { Segment } from '../data/slice.ts';

export interface Correlogram {
  /** Bins from −bins·width to bins·width. A positive lag means that the target fires later. */
  counts: Float64Array;
  /** The seconds in which each bin could have held a target spike, over all source spikes. */
  exposures: Float64Array;
}

/**
 * Pairs within one segment. Each bin holds its edge that is further from zero, as a Hawkes kernel's does, and
 * simultaneous spikes are left out, so swapping the two units exactly reverses the counts.
 */
export function correlogram(
  source: Float64Array,
  target: Float64Array,
  segments: readonly Segment[],
  width: number,
  bins: number,
): Correlogram {
  const counts = new Float64Array(2 * bins);
  const exposures = new Float64Array(2 * bins);
  const reach = bins * width;
  let inside = 0;
  for (const { start, stop } of segments) {
    const targets = timesIn(target, start, stop);
    for (const time of timesIn(source, start, stop)) {
      for (
        let spike = firstFrom(targets, time - reach);
        targets[spike] < time + reach + EDGE_TOLERANCE;
        spike++
      ) {
        const lag = targets[spike] - time;
        const bin = Math.floor((Math.abs(lag) - EDGE_TOLERANCE) / width);
        if (bin >= 0 && bin < bins) counts[lag > 0 ? bins + bin : bins - 1 - bin]++;
      }
      if (time - reach >= start && time + reach <= stop) {
        inside++;
        continue;
      }
      for (let bin = 0; bin < 2 * bins; bin++) {
        const from = time + (bin - bins) * width;
        exposures[bin] += Math.max(0, Math.min(stop, from + width) - Math.max(start, from));
      }
    }
  }
  return { counts, exposures: exposures.map((seconds) => seconds + inside * width) };
}
