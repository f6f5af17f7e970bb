/** Spans of a signal, band-passed and downsampled as they are read. */
import { UsageError } from '../errors.ts';
import { withKernelArrays } from '../numerics/dense.ts';
import { bandPassTaps, filterAndDecimate, transitionOf } from '../numerics/fir-filter.ts';
import type { Band } from '../numerics/fir-filter.ts';
import { rounded } from '../wording.ts';
import type { Span } from './intervals.ts';
import { readSamples } from './signal.ts';
import type { Signal } from './signal.ts';

/** Unless told otherwise: 200 Hz for a band that ends at 30 Hz, and 1 kHz without an upper edge. */
const SAMPLES_A_CYCLE = 20 / 3;
const USUAL_RATE = 1000;
/** Downsampling without an upper edge puts one at this share of the new rate, against aliasing. */
const GUARD_EDGE = 0.4;
/** In values: all channels over the filter's length. */
const LARGEST_READ = 2 ** 25;

export interface FilterSettings extends Band {
  /** The least rate to keep, in Hz; null to choose it from the band. */
  rate: number | null;
}

export interface Filter extends Band {
  taps: Float64Array;
  /** One sample in this many is kept. */
  step: number;
}

export function designFilter(signal: Signal, { low, high: given, rate }: FilterSettings): Filter {
  const wanted = rate ?? (given === null ? USUAL_RATE : SAMPLES_A_CYCLE * given);
  const step = Math.max(1, Math.floor(signal.rate / wanted + 1e-3));
  const kept = signal.rate / step;
  const high = given ?? (step > 1 ? GUARD_EDGE * kept : null);
  if (low !== null && low >= (high ?? GUARD_EDGE * kept)) {
    const top = rounded(high ?? GUARD_EDGE * kept);
    throw new UsageError(`The band must start below ${top} Hz, where it ends for ${signal.name}.`, 'low');
  }
  if (high !== null && high + transitionOf({ low, high }) / 2 > kept / 2) {
    throw new UsageError(
      `${signal.name} at ${rounded(kept, 6)} Hz can't hold a band up to ${high} Hz. Lower the band, or keep a higher rate.`,
      'high',
    );
  }
  if ((4 * signal.rate * signal.channels.length) / transitionOf({ low, high }) > LARGEST_READ) {
    throw new UsageError(
      `This band needs too long a filter for ${signal.name} at ${rounded(signal.rate, 6)} Hz. Widen it, or raise its lower edge.`,
      'low',
    );
  }
  return { low, high, step, taps: bandPassTaps({ low, high }, signal.rate) };
}

/**
 * Fills `output` with filtered samples, the first centred on sample `first`.
 * @param usable The unbroken samples around them. The filter sees these mirrored beyond their ends, never a gap.
 */
export function readFiltered(
  signal: Signal,
  { taps, step }: Filter,
  first: number,
  usable: Span,
  output: Float64Array,
): Float64Array {
  const channels = signal.channels.length;
  const count = output.length / channels;
  if (taps.length === 1) return readSamples(signal, first, count, output);
  const from = first - (taps.length - 1) / 2;
  const length = (count - 1) * step + taps.length;
  const [start, stop] = [Math.max(from, usable[0]), Math.min(from + length, usable[1])];
  const period = Math.max(1, 2 * (stop - start - 1));
  return withKernelArrays((allocate) => {
    const input = allocate(length * channels);
    readSamples(signal, start, stop - start, input.subarray((start - from) * channels));
    for (let sample = from; sample < from + length; sample++) {
      if (sample >= start && sample < stop) continue;
      const phase = Math.abs(sample - start) % period;
      const mirrored = (start + Math.min(phase, period - phase) - from) * channels;
      input.copyWithin((sample - from) * channels, mirrored, mirrored + channels);
    }
    return filterAndDecimate(input, channels, taps, step, output);
  });
}
