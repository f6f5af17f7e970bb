/** The data that an analysis sees: for each session and condition, some units over some stretches of time. */
import { holdingInterval, intersectIntervals, mergeIntervals, spansOf } from './intervals.ts';
import type { Intervals, Span } from './intervals.ts';
import type { EventSeries, TrialColumn, Unit } from './session.ts';
import type { Signal } from './signal.ts';
import { binOf, timesIn } from './times.ts';

/** One stretch of the session's clock: a trial's window or, without trials, an observed interval. */
export interface Segment {
  start: number;
  stop: number;
  /** The time from which this segment's times are counted: the aligning event, or 0 without trials. */
  zero: number;
  /** Its row in the trial table, or among the aligning events; null without trials. */
  trial: number | null;
  /** Its condition, as an index into `Slice.strata`. A model's mean or baseline should be free in each. */
  stratum: number;
}

export interface Slice {
  session: string;
  /** The value of the column that the trials were split by. */
  condition: string | null;
  /** What fills a table's `group` column: the condition, the session or both, as needed to tell slices apart. */
  group: string | null;
  units: Unit[];
  /** The selected channels of the selected signal, if the session has one. */
  signal?: Signal;
  /** When the session was observed, within any chosen intervals. `observedTime` adds the units' own intervals. */
  observed: Intervals;
  /** Every selected segment, observed or not, in table order. Compute on `observedSegments`. */
  segments: Segment[];
  /** The trials' columns, by `Segment.trial`. Absent without trials. */
  columns?: TrialColumn[];
  /** The session's event series. */
  events?: EventSeries[];
  /** The window that all trials share, counted from their zeros; null without trials. */
  window: Span | null;
  /** Names of the conditions pooled in this slice; one entry if it pools none. */
  strata: string[];
  /** What time is counted from, for axes and sentences: "trial start", an event's name, or null without trials. */
  alignedTo: string | null;
  clock: 'continuous' | 'trials';
  sampleRate: number | null;
  /** See `Session.binWidth`. */
  binWidth?: number;
}

/** For a result that runs over the session's time, where the source held times within trials. */
export function orderWarning(slices: readonly Slice[]): string | false {
  return (
    slices.some(({ clock }) => clock === 'trials') &&
    'The file does not say when its trials took place, so times here give only their order. If it lists them by condition, a change with time may be one of condition.'
  );
}

/** When all of these units were observed. */
export function observedTime(slice: Slice, units: readonly Unit[]): Intervals {
  return units.reduce(
    (shared, unit) => (unit.observed ? intersectIntervals(shared, unit.observed) : shared),
    slice.observed,
  );
}

/** The trials observed whole for all of these units or, without trials, the time in which they all were. */
export function observedSegments(slice: Slice, units: readonly Unit[]): Segment[] {
  const observed = observedTime(slice, units);
  if (slice.window)
    return slice.segments.filter(({ start, stop }) => holdingInterval(observed, start, stop) >= 0);
  const selected = mergeIntervals(slice.segments.map(({ start, stop }) => [start, stop]));
  return untimedSegments(intersectIntervals(selected, observed));
}

/** The observed segments in order of time, each cut to a whole number of bins. Those with fewer than `fewest` are left out. */
export function wholeBins(slice: Slice, units: readonly Unit[], width: number, fewest: number): Segment[] {
  return observedSegments(slice, units)
    .flatMap((segment) => {
      const bins = binOf(segment.stop - segment.start, width);
      return bins < fewest ? [] : { ...segment, stop: segment.start + bins * width };
    })
    .sort((a, b) => a.start - b.start);
}

/** The slices, or the conditions of a lone one. */
export function conditionSlices(slices: readonly Slice[]): Slice[] {
  const [slice] = slices;
  if (slices.length > 1 || slice.strata.length < 2) return [...slices];
  return slice.strata.map((name, index) => ({
    ...slice,
    condition: name,
    group: name,
    strata: [name],
    segments: slice.segments.flatMap((segment) =>
      segment.stratum === index ? { ...segment, stratum: 0 } : [],
    ),
  }));
}

/** Segments for time that has no trials. */
export function untimedSegments(intervals: Intervals): Segment[] {
  return spansOf(intervals).map(([start, stop]) => ({ start, stop, zero: 0, trial: null, stratum: 0 }));
}

/** Consecutive pieces of one length, each counted from its start, to stand in for trials. Remainders are left out. */
export function cutIntoPieces(segments: readonly Segment[], length: number): Segment[] {
  return segments.flatMap((segment) =>
    Array.from({ length: Math.floor((segment.stop - segment.start) / length + 1e-9) }, (_, piece) => {
      const start = segment.start + piece * length;
      return { ...segment, start, stop: start + length, zero: start };
    }),
  );
}

export function segmentSeconds(segments: readonly Segment[]): number {
  return segments.reduce((sum, { start, stop }) => sum + stop - start, 0);
}

/** One array a segment: its spikes, counted from its zero. */
export function alignedSpikes(spikes: Float64Array, segments: readonly Segment[]): Float64Array[] {
  return segments.map(({ start, stop, zero }) =>
    Float64Array.from(timesIn(spikes, start, stop), (time) => Math.max(time, start) - zero),
  );
}

export function spikeCount(spikes: Float64Array, segments: readonly Segment[]): number {
  return segments.reduce((sum, { start, stop }) => sum + timesIn(spikes, start, stop).length, 0);
}

export function timeAxisLabel(slice: Slice): string {
  return slice.alignedTo === null ? 'Time (s)' : `Time from ${slice.alignedTo} (s)`;
}
