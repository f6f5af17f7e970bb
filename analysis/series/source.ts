/** Regularly sampled series, read from spikes or a signal a block at a time, so that their length costs no memory. */
import { readSamples, sampleFrom } from '../data/signal.ts';
import type { Signal } from '../data/signal.ts';
import { binOf, timesIn } from '../data/times.ts';

/** An unbroken run of bins: a trial, or an observed interval. No lag reaches outside its stretch. */
export interface Stretch {
  start: number;
  bins: number;
  /** Its condition, counted from 0. */
  stratum: number;
}

export interface Source {
  /** In seconds. */
  bin: number;
  /** In order of time. */
  stretches: Stretch[];
  /** Spikes are counted in each bin; a signal is averaged over it, so that no sample leaks into an earlier bin. */
  from: { trains: Float64Array[]; roots: boolean } | { signal: Signal };
}

/** In values read at once. */
const LARGEST_READ = 2 ** 20;

export function seriesCount({ from }: Source): number {
  return 'trains' in from ? from.trains.length : from.signal.channels.length;
}

function averageSamples(
  signal: Signal,
  start: number,
  bin: number,
  first: number,
  values: Float64Array,
): void {
  const { rate, runs, channels } = signal;
  const [width, step] = [channels.length, Math.round(bin * rate)];
  const run = runs.findLast((candidate) => candidate.start <= start + 0.5 / rate) ?? runs[0];
  const origin = sampleFrom(run, rate, start - 0.5 / rate) + first * step;
  const wanted = (values.length / width) * step;
  const together = Math.ceil(LARGEST_READ / signal.columns);
  for (let done = 0; done < wanted; done += together) {
    const count = Math.min(together, wanted - done, signal.samples - origin - done);
    const samples = readSamples(signal, origin + done, count);
    for (let sample = 0; sample < count; sample++) {
      const row = Math.floor((done + sample) / step) * width;
      for (let channel = 0; channel < width; channel++)
        values[row + channel] += samples[sample * width + channel] / step;
    }
  }
}

/** Fills `values`, one bin's series after another's, from a stretch's bin `first` on. */
export function readBins(
  { bin, from }: Source,
  { start }: Stretch,
  first: number,
  values: Float64Array,
): Float64Array {
  values.fill(0);
  if ('signal' in from) {
    averageSamples(from.signal, start, bin, first, values);
    return values;
  }
  const width = from.trains.length;
  const count = values.length / width;
  for (const [unit, train] of from.trains.entries()) {
    for (const time of timesIn(train, start + first * bin, start + (first + count) * bin))
      values[Math.max(0, Math.min(count - 1, binOf(time - start, bin) - first)) * width + unit]++;
  }
  if (from.roots)
    for (let at = 0; at < values.length; at++) if (values[at] > 1) values[at] = Math.sqrt(values[at]);
  return values;
}
