/** Channels that keep their spectra and lose their coupling. They are held in memory, over the selected time alone. */
import { range, sum } from 'd3-array';
import { holdingInterval } from '../data/intervals.ts';
import { readSamples, sampledTime, sampleFrom } from '../data/signal.ts';
import type { Run, Signal } from '../data/signal.ts';
import { observedSegments } from '../data/slice.ts';
import type { Segment, Slice } from '../data/slice.ts';
import { DataError } from '../errors.ts';
import { fourierTransform } from '../numerics/fourier.ts';
import type { Fourier } from '../numerics/fourier.ts';
import type { Random } from '../numerics/random.ts';
import { drawOffsets, trialBlocks } from './blocks.ts';
import type { Partners } from './blocks.ts';
import { selectedSpans } from './spikes.ts';

export type HeldSignal = Signal & { store: { kind: 'memory'; values: Float32Array } };

/** They take 500 MB. */
const MOST_HELD = 2 ** 27;
const SAMPLES_A_READ = 4096;

interface Part {
  start: number;
  from: number;
  to: number;
}

/** The selected samples, with one to spare around each span. */
function partsOf(slice: Slice, { rate, runs }: Signal): Part[] {
  const spans = selectedSpans(slice, []);
  return runs.flatMap((run) => {
    const own: Part[] = [];
    for (const [start, stop] of spans) {
      const [from, to] = [sampleFrom(run, rate, start - 1 / rate), sampleFrom(run, rate, stop + 1 / rate)];
      const last = own.at(-1);
      if (last && from <= last.to) last.to = to;
      else if (to > from) own.push({ start: run.start + (from - run.first) / rate, from, to });
    }
    return own;
  });
}

export function canHold(slice: Slice, signal: Signal): boolean {
  return sum(partsOf(slice, signal), ({ from, to }) => to - from) * signal.channels.length <= MOST_HELD;
}

/** A copy of the selected channels that may be changed. */
export function holdSignal(slice: Slice, signal: Signal): HeldSignal {
  const [{ channels }, parts] = [signal, partsOf(slice, signal)];
  let samples = 0;
  const runs = parts.map(({ start, from, to }): Run => ({
    start,
    first: (samples += to - from) - (to - from),
    count: to - from,
  }));
  if (!canHold(slice, signal))
    throw new DataError(
      `A surrogate of ${signal.name} would be too large to hold. Choose fewer channels or a shorter stretch.`,
      'channels',
    );
  const values = new Float32Array(samples * channels.length);
  for (const [at, { from, to }] of parts.entries())
    for (let first = from; first < to; first += SAMPLES_A_READ)
      values.set(
        readSamples(signal, first, Math.min(SAMPLES_A_READ, to - first)),
        (runs[at].first + first - from) * channels.length,
      );
  return {
    ...signal,
    samples,
    runs,
    channels: channels.map((channel, column) => ({ ...channel, column, gain: 1, offset: 0 })),
    columns: channels.length,
    type: 'float32',
    store: { kind: 'memory', values },
  };
}

/** The trials that the signal covers, the first sample of each, and the samples that all of them have. */
function sampledTrials(
  slice: Slice,
  signal: Signal,
): { trials: Segment[]; firstOf(trial: Segment): number; length: number } {
  const { rate, runs } = signal;
  const sampled = sampledTime(signal);
  const trials = observedSegments(slice, []).filter(
    ({ start, stop }) => holdingInterval(sampled, start, stop) >= 0,
  );
  const runOf = ({ start }: Segment): Run =>
    runs.findLast((run) => run.start <= start + 0.5 / rate) ?? runs[0];
  const firstOf = (trial: Segment): number => sampleFrom(runOf(trial), rate, trial.start - 0.5 / rate);
  const lengths = trials.map(
    (trial) => sampleFrom(runOf(trial), rate, trial.stop - 0.5 / rate) - firstOf(trial),
  );
  return { trials, firstOf, length: lengths.reduce((least, own) => Math.min(least, own), Infinity) };
}

/** As `shuffleSpikes`. */
export function shuffleChannels(slice: Slice, held: HeldSignal, partners: Partners, random: Random): void {
  const [
    { trials, firstOf, length },
    {
      columns,
      store: { values },
    },
  ] = [sampledTrials(slice, held), held];
  for (const block of trialBlocks(trials, random)) {
    const firsts = block.map(firstOf);
    const before = firsts.map((first) => values.slice(first * columns, (first + length) * columns));
    for (const [channel, offset] of drawOffsets(partners, block.length, random).entries())
      for (const [place, own] of before.entries()) {
        const to = firsts[(place + offset) % block.length] * columns;
        for (let at = channel; at < own.length; at += columns) values[to + at] = own[at];
      }
  }
}

/** Shifts each channel round each run. The shifts are spread over the run, so that no two channels stay near each other. */
export function shiftChannels({ columns, runs, store: { values } }: HeldSignal, random: Random): void {
  for (const { first, count } of runs) {
    const own = values.subarray(first * columns, (first + count) * columns);
    const before = own.slice();
    const shifts = random
      .shuffle(range(columns))
      .map((place) => Math.floor(((place + random.uniform() / 2) * count) / columns));
    for (let at = 0; at < count; at++)
      for (let channel = 0; channel < columns; channel++)
        own[at * columns + channel] = before[((at + shifts[channel]) % count) * columns + channel];
  }
}

/**
 * Replaces a real series, held with zeros for imaginary parts, by one with the same periodogram (Theiler et al., 1992).
 * @param isResidual Its mean then varies from trial to trial like any slow wave, and must lose its coupling too.
 */
function turnPhases(series: Float64Array, transform: Fourier, isResidual: boolean, random: Random): void {
  const length = series.length / 2;
  transform(series, series);
  // The mean and the highest frequency are real, so a sign is all the phase that they have.
  if (isResidual && random.integer(2)) series[0] *= -1;
  if (length % 2 === 0 && random.integer(2)) series[length] *= -1;
  for (let cycle = 1; 2 * cycle < length; cycle++) {
    const [size, angle] = [
      Math.hypot(series[2 * cycle], series[2 * cycle + 1]),
      2 * Math.PI * random.uniform(),
    ];
    series[2 * cycle] = series[2 * (length - cycle)] = size * Math.cos(angle);
    series[2 * (length - cycle) + 1] = -(series[2 * cycle + 1] = size * Math.sin(angle));
  }
  // Forwards again gives the series reversed, which is as random.
  transform(series, series);
  for (let at = 0; at < length; at++) series[2 * at] /= length;
}

/** Each run by itself or, in trials, each trial less its condition's mean, which is then put back. */
export function randomisePhases(slice: Slice, held: HeldSignal, random: Random): void {
  const {
    columns,
    store: { values },
  } = held;
  const { trials, firstOf, length } = sampledTrials(slice, held);
  const sets = slice.window
    ? [...Map.groupBy(trials, ({ stratum }) => stratum).values()].map((own) => ({
        firsts: own.map(firstOf),
        count: length,
      }))
    : held.runs.map(({ first, count }) => ({ firsts: [first], count }));
  for (const { firsts, count } of sets) {
    const [transform, series, response] = [
      fourierTransform(count),
      new Float64Array(2 * count),
      new Float64Array(count),
    ];
    for (const channel of range(columns)) {
      response.fill(0);
      for (const first of firsts.length > 1 ? firsts : [])
        for (let at = 0; at < count; at++)
          response[at] += values[(first + at) * columns + channel] / firsts.length;
      for (const first of firsts) {
        series.fill(0);
        for (let at = 0; at < count; at++)
          series[2 * at] = values[(first + at) * columns + channel] - response[at];
        turnPhases(series, transform, firsts.length > 1, random);
        for (let at = 0; at < count; at++)
          values[(first + at) * columns + channel] = response[at] + series[2 * at];
      }
    }
  }
}
