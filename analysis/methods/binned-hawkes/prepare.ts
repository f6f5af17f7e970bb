/** From a slice to the counts that are fitted. */
import { median } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { binOnGrid, ditherSlice, gridStep } from '../../data/sampling-grid.ts';
import type { Unit } from '../../data/session.ts';
import { observedSegments, observedTime, segmentSeconds, wholeBins } from '../../data/slice.ts';
import type { Segment, Slice } from '../../data/slice.ts';
import type { Limits } from '../../exponential/fit.ts';
import { cutWindows, fittedCount } from '../../exponential/windows.ts';
import type { Windows } from '../../exponential/windows.ts';
import {
  FEWEST_SPIKES,
  jointUnits,
  keepMostActive,
  TOO_FEW_SPIKES,
} from '../../point-process/joint-units.ts';
import { duration, percent } from '../../wording.ts';
import { countIn, equalBins } from './counts.ts';
import type { Counts } from './counts.ts';
import { USUAL_BIN } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { piecesOf, shuffleTest } from './shuffle-test.ts';

export interface Problem {
  names: string[];
  bin: number;
  counts: Counts;
  limits: Limits;
  /** Null unless the data's times are much finer than the bins. */
  exact: Windows | null;
  /** The length of a usual window, in bins. */
  usualBins: number;
  /** Each window's condition; null without trials. */
  strata: number[] | null;
  /** See `shuffleTest`. */
  shuffled: number[][] | null;
}

const FEWEST_BINS = 5;
/** Faster kernels than a tenth of a bin all look alike in counts, and slower ones than this many bins take up drift. */
export const FASTEST = 0.1;
const SLOWEST = 100;
/** Times are taken for exact if this many of their steps fit in a bin. */
const FINE = 5;

export function settleBin(slices: Slice[], parameters: Parameters): Parameters {
  return { ...parameters, bin: binOnGrid(slices, parameters.bin, USUAL_BIN) };
}

export function binnedSegments(slice: Slice, units: readonly Unit[], bin: number): Segment[] {
  return wholeBins(slice, units, bin, FEWEST_BINS);
}

export function prepare(
  slices: readonly Slice[],
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
): Problem | null {
  const bin = Number(parameters.bin);
  const leaveOut = ({ name }: Unit, reason: string): void => context.exclude(name, slice.group, reason);
  const active = keepMostActive(slices, slice, parameters.most, leaveOut);
  const joint = jointUnits({ ...slice, units: active }, leaveOut);
  const segments = binnedSegments(slice, joint, bin);
  const cut = (units: readonly Unit[]): Windows =>
    cutWindows(
      units.map(({ spikes }) => spikes),
      segments,
      observedTime(slice, units),
      0,
    );
  const units = joint.filter((unit) => {
    const enough = fittedCount(cut([unit]).trains[0]) >= FEWEST_SPIKES;
    if (!enough)
      leaveOut(
        unit,
        segments.length > 0
          ? TOO_FEW_SPIKES
          : `no observed stretch holds ${FEWEST_BINS} bins of ${duration(bin)}`,
      );
    return enough;
  });
  if (units.length === 0) return null;
  const usualBins = Math.round(Number(median(segments, ({ start, stop }) => stop - start)) / bin);
  const step = gridStep(slice);
  const lost = 1 - segmentSeconds(segments) / segmentSeconds(observedSegments(slice, []));
  if (lost > 0.001)
    context.warn(
      `${percent(Number(lost.toPrecision(2)))} of the time was left out: a unit was not observed, or it did not fill a last bin.`,
    );
  const shuffled = shuffleTest(
    units.map(({ spikes }) => spikes),
    slice.window ? segments : piecesOf(segments, bin, usualBins),
    bin,
  );
  if (!shuffled && units.length > 1)
    context.warn(
      'There are too few trials, or too little time, to shuffle. So a shared response or drift passes the test as excitation.',
    );
  return {
    names: units.map(({ name }) => name),
    bin,
    counts: countIn(cut(units), equalBins(bin)),
    limits: {
      fastest: FASTEST * bin,
      slowest: Math.min(SLOWEST, usualBins / FEWEST_BINS) * bin,
      branching: 100,
    },
    exact:
      FINE * step > 1.001 * bin ? null : cut(ditherSlice({ ...slice, units }, step, context.random).units),
    usualBins,
    strata: slice.window && segments.map(({ stratum }) => stratum),
    shuffled,
  };
}
