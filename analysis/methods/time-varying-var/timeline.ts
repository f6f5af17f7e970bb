/** From prepared series to cells on the trial's or the recording's clock, and between seconds and cells. */
import { sum } from 'd3-array';
import type { Span } from '../../data/intervals.ts';
import type { Slice } from '../../data/slice.ts';
import { binOf, sharedFloat64 } from '../../data/times.ts';
import { DataError } from '../../errors.ts';
import { countRows, readBaseline } from '../../series/baseline.ts';
import type { Series } from '../../series/baseline.ts';
import { readBins, seriesCount } from '../../series/source.ts';
import { duration } from '../../wording.ts';
import { sortIntoCells } from './cells.ts';
import type { Cells, Layout } from './cells.ts';
import { MOST_POINTS, USUAL_POINTS } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { NARROWEST } from './kernel.ts';

export interface Timeline {
  /** Where the first cell begins, and the length of each (s). */
  start: number;
  step: number;
  /** Of cells, gaps included. */
  count: number;
}

type Bandwidth = 'bandwidth' | 'partialBandwidth' | 'factorBandwidth';

/** The series and their residuals then take 480 MB, and the moments 380 MB. */
const MOST_VALUES = 3e7;
const MOST_MOMENTS = 1.2e7;
const FEWEST_CELLS = 4;
const BINS_A_READ = 2048;

export const timeAt = ({ start, step }: Timeline, place: number): number =>
  Number((start + (place + 0.5) * step).toPrecision(12));

/** The series less their baseline, and whether each unit fired, or channel moved, in each bin. */
function hold(series: Series, total: number): { values: Float64Array; active: Uint8Array } {
  const [width, isSignal] = [seriesCount(series), 'signal' in series.from];
  const [values, active] = [sharedFloat64(total * width), new Uint8Array(total * width)];
  const room = new Float64Array(BINS_A_READ * width);
  let before = 0;
  for (const [index, stretch] of series.stretches.entries()) {
    for (let first = 0; first < stretch.bins; first += BINS_A_READ) {
      const size = Math.min(BINS_A_READ, stretch.bins - first) * width;
      const own = readBins(series, stretch, first, values.subarray(before, before + size));
      for (let at = 0; at < size; at++)
        active[before + at] = Number(isSignal ? at >= width && own[at] !== own[at - width] : own[at] > 0);
      const means = readBaseline(series, index, first, room.subarray(0, size));
      for (let at = 0; at < size; at++) own[at] -= means[at];
      before += size;
    }
  }
  return { values, active };
}

/** A long trial of a signal comes as several stretches, cut where its level steps. */
function placeInTrial({ bin, stretches }: Series, [from, to]: Span): Layout['stretches'] {
  let next = 0;
  return stretches.map(({ bins }) => {
    const offset = next;
    next = offset + bins < binOf(to - from, bin) - 1 ? offset + bins : 0;
    return { bins, offset };
  });
}

export function layOut(
  series: Series,
  slice: Slice,
  parameters: Parameters,
): { cells: Cells; timeline: Timeline } {
  const [{ bin, stretches }, { lags, clock, points }] = [series, parameters];
  const [width, total] = [seriesCount(series), sum(stretches, ({ bins }) => bins)];
  const window = clock === 'trial' ? slice.window : null;
  const placed = window
    ? placeInTrial(series, window)
    : stretches.map(({ start, bins }) => ({ bins, offset: Math.round((start - stretches[0].start) / bin) }));
  const span = placed.reduce((most, { bins, offset }) => Math.max(most, offset + bins - lags), 0);
  const narrowest = Math.min(
    ...[parameters.bandwidth, parameters.partialBandwidth, parameters.factorBandwidth].map(
      (own) => own ?? Infinity,
    ),
  );
  // Long gaps, like a narrow kernel, need more cells for the same detail.
  const covered = slice.window ? 1 : Math.min(1, (total - lags * stretches.length) / span);
  const wanted = Math.max(
    Math.round(USUAL_POINTS / Math.max(0.25, covered)),
    Math.ceil((NARROWEST * span * bin) / narrowest),
  );
  const count = Math.min(span, points ?? Math.min(MOST_POINTS, wanted));
  if (total * width > MOST_VALUES)
    throw new DataError(
      `${width} series in bins of ${duration(bin)} are too many to hold for ${slice.session}. Choose wider bins, fewer series or less time.`,
      'bin',
    );
  if ((width * (lags + 1)) ** 2 * count > MOST_MOMENTS)
    throw new DataError(
      `${width} series of order ${lags} at ${count} times are too many to hold. Choose fewer series, lags or times.`,
      'lags',
    );
  const { values, active } = hold(series, total);
  const { rows, degrees } = countRows(series, lags);
  const cells = sortIntoCells(
    values,
    { stretches: placed, binsPerCell: span / count, lags, freedom: degrees / rows },
    active,
  );
  if (cells.places.length < FEWEST_CELLS)
    throw new DataError(
      `${slice.session} has samples at only ${cells.places.length} of the times, and a course needs ${FEWEST_CELLS}. Choose narrower bins, fewer lags or more time.`,
      'bin',
    );
  const start = (window ? window[0] : stretches[0].start) + lags * bin;
  return { cells, timeline: { start, step: (span * bin) / count, count } };
}

/** A bandwidth that the user gave, in cells. */
export function givenBandwidth(parameters: Parameters, name: Bandwidth, { step }: Timeline): number | null {
  const seconds = parameters[name];
  if (seconds !== null && seconds / step < NARROWEST - 1e-9)
    throw new DataError(
      `A bandwidth of ${duration(seconds)} is too narrow for times that are ${duration(step)} apart. Choose ${duration(NARROWEST * step)} or more, or narrower bins and more times.`,
      name,
    );
  return seconds && seconds / step;
}
