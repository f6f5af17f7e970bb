/** Sorted times in seconds, and the half-open bins that count them. */

/**
 * A time this close below an edge counts as on it, and so lands in the later bin. It is well above
 * the rounding of float64 over a month of recording, and well below any sampling period.
 */
export const EDGE_TOLERANCE = 2e-9;

/** Memory that worker threads share instead of copying. */
export function sharedFloat64(source: number | ArrayLike<number>): Float64Array {
  const length = typeof source === 'number' ? source : source.length;
  const array = new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
  if (typeof source !== 'number') array.set(source);
  return array;
}

export function sharedInt32(source: number | ArrayLike<number>): Int32Array {
  const length = typeof source === 'number' ? source : source.length;
  const array = new Int32Array(new SharedArrayBuffer(length * Int32Array.BYTES_PER_ELEMENT));
  if (typeof source !== 'number') array.set(source);
  return array;
}

/** Index of the first time at or after `edge`, which may be known to lie from `low` to `high`. */
export function firstFrom(times: Float64Array, edge: number, low = 0, high = times.length): number {
  const bound = edge - EDGE_TOLERANCE;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The times in [start, stop), as a view. */
export function timesIn(times: Float64Array, start: number, stop: number): Float64Array {
  return times.subarray(firstFrom(times, start), firstFrom(times, stop));
}

/** The bin that holds a time `offset` seconds after the first edge. */
export function binOf(offset: number, width: number): number {
  return Math.floor((offset + EDGE_TOLERANCE) / width);
}

/** Counts in the whole bins that fit in [start, stop). A partial last bin is left out. */
export function binCounts(times: Float64Array, start: number, stop: number, width: number): Float64Array {
  const counts = new Float64Array(binOf(stop - start, width));
  for (const time of timesIn(times, start, start + counts.length * width)) {
    counts[Math.min(counts.length - 1, Math.max(0, binOf(time - start, width)))]++;
  }
  return counts;
}

/**
 * So many bins in seconds, without the product's rounding error.
 * @param digits Fewer for a width that is itself rounded, as an estimated sampling step is.
 */
export const secondsOf = (bins: number, width: number, digits = 12): number =>
  Number((bins * width).toPrecision(digits));

/** The nearest whole number of steps, and one at least, in seconds. */
export const inWholeSteps = (seconds: number, step: number): number =>
  secondsOf(Math.max(1, Math.round(seconds / step)), step);
