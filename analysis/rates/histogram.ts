/** Peri-stimulus time histograms, and without trials the rate over a session. */
import { ticks } from 'd3-array';
import type { Unit } from '../data/session.ts';
import { observedSegments } from '../data/slice.ts';
import type { Segment, Slice } from '../data/slice.ts';
import { binOf, firstFrom, inWholeSteps } from '../data/times.ts';

const USUAL_BINS = 80;
const Z = 1.959963984540054;

export interface Histogram {
  /** Of the bins, from the aligning event. */
  starts: number[];
  width: number;
  /** Summed over trials. */
  counts: Float64Array;
  /** Their squares, trial by trial, summed. */
  squares: Float64Array;
  /** 1 without trials; 0 if the unit was never observed. */
  trials: number;
  /** What lay in a partial last bin, over all trials. */
  leftOut: { seconds: number; spikes: number };
}

/** A round width that gives about 80 bins, and is a whole number of any bins that the data came in. */
export function usualBin(slices: readonly Slice[]): number {
  const length = Math.max(
    ...slices.map(({ window, segments }) =>
      window ? window[1] - window[0] : segments.reduce((sum, { start, stop }) => sum + stop - start, 0),
    ),
  );
  const own = Math.max(...slices.map(({ binWidth = 0 }) => binWidth));
  const width = ticks(0, length, USUAL_BINS)[1];
  return own > 0 ? inWholeSteps(width, own) : width;
}

/** @param segments By default all that the unit was observed in. */
export function histogramOf(
  slice: Slice,
  unit: Unit,
  width: number,
  segments: readonly Segment[] = observedSegments(slice, [unit]),
): Histogram {
  const { window } = slice;
  const { spikes } = unit;
  const stretches = window ? [window] : segments.map(({ start, stop }) => [start, stop]);
  const sizes = stretches.map(([from, to]) => binOf(to - from, width));
  const starts = stretches.flatMap(([from], at) =>
    Array.from({ length: sizes[at] }, (_, bin) => from + bin * width),
  );
  const [counts, squares] = [new Float64Array(starts.length), new Float64Array(starts.length)];
  const leftOut = { seconds: 0, spikes: 0 };
  let offset = 0;
  for (const [at, { start, stop }] of segments.entries()) {
    const bins = sizes[window ? 0 : at];
    const end = firstFrom(spikes, stop);
    for (let spike = firstFrom(spikes, start), last = -1, run = 0; spike < end; spike++) {
      const bin = Math.max(0, binOf(spikes[spike] - start, width));
      if (bin >= bins) {
        leftOut.spikes += end - spike;
        break;
      }
      run = bin === last ? run + 1 : 1;
      last = bin;
      counts[offset + bin]++;
      squares[offset + bin] += 2 * run - 1;
    }
    leftOut.seconds += Math.max(0, stop - start - bins * width);
    if (!window) offset += bins;
  }
  return {
    starts,
    width,
    counts,
    squares,
    trials: window ? segments.length : Math.min(1, segments.length),
    leftOut,
  };
}

/**
 * Spikes a second, with a pointwise 95% band: Byar's approximation to the Poisson interval (Breslow and Day, 1987,
 * equation 2.13), on the count divided by its Fano factor across trials where that is above 1.
 */
export function ratesOf({
  counts,
  squares,
  trials,
  width,
}: Histogram): Record<'rate' | 'low' | 'high', number[]> {
  const fanoOf = (count: number, square: number): number =>
    count > 0 && trials > 1 ? (square * trials - count ** 2) / (count * (trials - 1)) : 1;
  // A bin with few spikes shows its own spread poorly, so the histogram's pooled factor is the least that it is given.
  const total = counts.reduce((sum, count) => sum + count, 0);
  const pooled = Math.max(
    1,
    counts.reduce((sum, count, bin) => sum + count * fanoOf(count, squares[bin]), 0) / total || 1,
  );
  const bound = (count: number, z: number): number =>
    count > 0 ? count * Math.max(0, 1 - 1 / (9 * count) + z / (3 * Math.sqrt(count))) ** 3 : 0;
  const edge = (extra: number, z: number): number[] =>
    Array.from(counts, (count, bin) => {
      const fano = Math.max(pooled, fanoOf(count, squares[bin]));
      return (fano * bound(count / fano + extra, z)) / (trials * width);
    });
  return {
    rate: Array.from(counts, (count) => count / (trials * width)),
    low: edge(0, -Z),
    high: edge(1, Z),
  };
}
