/**
 * One unit's share of G and b (Reynaud-Bouret et al., 2013, eq 25 to 27), exact from the lags between spikes.
 * Columns count a unit's spikes at lags in (kδ, (k + 1)δ], without the paper's factor δ^(−1/2), so coefficients
 * are in spikes/s. Each unit has one more column, which counts all lags up to the reach.
 */
import { EDGE_TOLERANCE } from '../data/times.ts';
import type { Timeline } from './timeline.ts';

export interface Lags {
  /** K. */
  bins: number;
  /** δ. */
  width: number;
  /** The reach of the wide column, in bins. At least K. */
  wideBins: number;
}

export interface LagSums {
  /**
   * This unit's K + 1 columns against all units', from the pairs in which its spike is the later, and half of each
   * spike against itself. G is this plus its transpose.
   */
  later: Float64Array;
  /** b: every column, summed over this unit's spikes. */
  counts: Float64Array;
}

/** Adds a pair of spikes whose columns may run outside the segment, by intersecting intervals. */
function addClipped(
  later: Float64Array,
  at: number,
  rowLength: number,
  lag: number,
  from: number,
  to: number,
  share: number,
  lags: Lags,
): void {
  const { bins, width, wideBins } = lags;
  // Times count from the later spike.
  const wideEnd = wideBins * width - lag;
  for (let row = 0; row <= bins; row++) {
    const start = Math.max(from, row < bins ? row * width : 0);
    const stop = Math.min(to, wideEnd, row < bins ? (row + 1) * width : Infinity);
    if (stop <= start) continue;
    const cell = at + row * rowLength;
    later[cell + bins] += share * (stop - start);
    for (let bin = Math.floor((start + lag) / width); bin < bins && bin * width - lag < stop; bin++) {
      later[cell + bin] +=
        share * (Math.min(stop, (bin + 1) * width - lag) - Math.max(start, bin * width - lag));
    }
  }
}

/**
 * Two bins overlap by a tent function of the lag, so away from the segments' ends all of G follows from a
 * histogram of lags. Slot s holds the number of lags in ((s − 1)δ, sδ], and the sum of their places in it.
 */
function addHistogram(
  { later, counts }: LagSums,
  slots: Float64Array,
  source: number,
  { bins, width, wideBins }: Lags,
): void {
  const at = source * (bins + 1);
  const rowLength = counts.length;
  for (let offset = 0; offset < wideBins; offset++) {
    const [next, nextPlaces] = [slots[2 * offset + 2], slots[2 * offset + 3]];
    if (offset < bins) counts[at + offset] += next;
    counts[at + bins] += next;
    const overlap = width * (slots[2 * offset + 1] + next - nextPlaces);
    for (let row = 0; row < bins; row++) {
      if (row + offset < wideBins) later[row * rowLength + at + bins] += overlap;
      if (row + offset >= bins) continue;
      later[row * rowLength + at + row + offset] += overlap;
      later[bins * rowLength + at + row + offset] += overlap;
    }
    later[bins * rowLength + at + bins] += overlap * (wideBins - offset);
  }
}

/** The hot loop: every earlier spike within reach of the one at `place`. */
function countLags(
  { times, units }: Timeline,
  place: number,
  perSecond: number,
  slotCount: number,
  slots: Float64Array,
): void {
  const time = times[place];
  const onEdge = EDGE_TOLERANCE * perSecond;
  for (let earlier = place - 1; earlier >= 0; earlier--) {
    const position = (time - times[earlier]) * perSecond + 1;
    if (position - onEdge >= slotCount) return;
    const slot = (position - onEdge) | 0;
    const at = 2 * (units[earlier] * slotCount + slot);
    slots[at]++;
    slots[at + 1] += position - slot;
  }
}

export function sweepLags(timeline: Timeline, unit: number, lags: Lags): LagSums {
  const { times, units, places, segments } = timeline;
  const { bins, width, wideBins } = lags;
  const rowLength = places.length * (bins + 1);
  const sums = { later: new Float64Array((bins + 1) * rowLength), counts: new Float64Array(rowLength) };
  const slotCount = wideBins + 1;
  const slots = new Float64Array(2 * slotCount * places.length);
  const reach = wideBins * width;
  let segment = 0;
  for (const place of places[unit]) {
    const time = times[place];
    while (time >= segments[segment].to) segment++;
    const [from, to] = [segments[segment].from - time, segments[segment].to - time];
    if (from <= 0 && to >= reach) {
      slots[2 * unit * slotCount + 1] += 0.5;
      countLags(timeline, place, 1 / width, slotCount, slots);
      continue;
    }
    for (let earlier = place; earlier >= 0 && time - times[earlier] < reach + EDGE_TOLERANCE; earlier--) {
      const lag = time - times[earlier];
      const at = units[earlier] * (bins + 1);
      addClipped(sums.later, at, rowLength, lag, from, to, earlier === place ? 0.5 : 1, lags);
      const bin = Math.floor((lag - EDGE_TOLERANCE) / width);
      if (from > EDGE_TOLERANCE || bin < 0) continue;
      if (bin < bins) sums.counts[at + bin]++;
      sums.counts[at + bins]++;
    }
  }
  for (let source = 0; source < places.length; source++) {
    addHistogram(sums, slots.subarray(2 * source * slotCount), source, lags);
  }
  return sums;
}
