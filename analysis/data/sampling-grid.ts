/** Spike times that lie on a grid tie and alias. These functions find the grid and spread times within its steps. */
import type { Random } from '../numerics/random.ts';
import type { Segment, Slice } from './slice.ts';
import { inWholeSteps, sharedFloat64, timesIn } from './times.ts';

/** A finer grid is too fine to matter, and too fine to tell from the rounding of written times. */
const FINEST_STEP = 2e-4;
const FEWEST_GAPS = 20;
const MOST_GAPS = 5000;
/** How far from a whole number of steps a gap may be, in steps. */
const SLACK = 0.02;

/** Times between successive spikes of a unit within a segment, ascending. */
function sampleGaps({ units, segments }: Slice): number[] {
  const gaps: number[] = [];
  for (const [index, { spikes }] of units.entries()) {
    const quota = (MOST_GAPS * (index + 1)) / units.length;
    for (let segment = 0; segment < segments.length && gaps.length < quota; segment++) {
      const times = timesIn(spikes, segments[segment].start, segments[segment].stop);
      for (let spike = 1; spike < times.length && gaps.length < quota; spike++) {
        if (times[spike] - times[spike - 1] > FINEST_STEP * SLACK) gaps.push(times[spike] - times[spike - 1]);
      }
    }
  }
  return gaps.sort((a, b) => a - b);
}

/** `guess`, refined on ever longer gaps, if all are whole multiples of it; else 0. */
function commonStep(gaps: readonly number[], guess: number): number {
  let step = guess;
  for (const gap of gaps) {
    const steps = Math.round(gap / step);
    if (Math.abs(gap / step - steps) > SLACK) return 0;
    step = gap / steps;
  }
  return step;
}

/** The step of the grid that the slice's spikes lie on: its bins, or as its times show; 0 if there is none that matters. */
export function gridStep(slice: Slice): number {
  if (slice.binWidth !== undefined) return slice.binWidth;
  const gaps = sampleGaps(slice);
  // A few distinct gaps share a divisor by chance, and a perfectly regular train is not a grid.
  const distinct = gaps.filter((gap, index) => index === 0 || gap - gaps[index - 1] > FINEST_STEP * SLACK);
  if (gaps.length < FEWEST_GAPS || distinct.length < 5) return 0;
  for (let parts = 1; gaps[0] / parts > FINEST_STEP * (1 - SLACK); parts++) {
    const step = commonStep(gaps, gaps[0] / parts);
    if (step > 0) return Number(step.toPrecision(9));
  }
  return 0;
}

/**
 * Times rounded to a grid are counts too, so a bin must hold a whole number of its steps. A width that was chosen for
 * binned data is left for `fitToBins`, which says when it changes one.
 */
export function binOnGrid(slices: readonly Slice[], chosen: number | null, usual: number): number {
  const [step, width] = [Math.max(...slices.map(gridStep)), chosen ?? usual];
  if (step === 0 || (chosen !== null && slices.some(({ binWidth }) => binWidth !== undefined))) return width;
  return inWholeSteps(width, step);
}

/** Each time drawn anew within its step. Steps count from the start of the latest segment, so spikes stay in theirs. */
export function dither(
  spikes: Float64Array,
  step: number,
  segments: readonly Segment[],
  random: Random,
): Float64Array {
  const starts = Float64Array.from(segments, ({ start }) => start).sort();
  const spread = sharedFloat64(spikes.length);
  for (let spike = 0, segment = 0; spike < spikes.length; spike++) {
    const time = spikes[spike] + step * SLACK;
    while (starts[segment + 1] <= time) segment++;
    spread[spike] = starts[segment] + (Math.floor((time - starts[segment]) / step) + random.uniform()) * step;
  }
  return spread.sort();
}

/** The slice with every unit's spikes dithered; itself if `step` is 0. */
export function ditherSlice(slice: Slice, step: number, random: Random): Slice {
  if (step === 0 || slice.segments.length === 0) return slice;
  const units = slice.units.map((unit) => ({
    ...unit,
    spikes: dither(unit.spikes, step, slice.segments, random),
  }));
  return { ...slice, units };
}
