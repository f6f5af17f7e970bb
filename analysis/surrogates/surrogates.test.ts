import { mean, range, sum } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { closeTo } from '../../test/close-to.ts';
import { sessionOfRuns } from '../../test/validation/scenarios/autoregressive.ts';
import { mergeIntervals } from '../data/intervals.ts';
import { poolTimes } from '../data/merge.ts';
import { selectData } from '../data/select.ts';
import type { Selection } from '../data/select.ts';
import type { Session } from '../data/session.ts';
import { readSamples } from '../data/signal.ts';
import type { Signal } from '../data/signal.ts';
import { alignedSpikes, segmentSeconds } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { binCounts, timesIn } from '../data/times.ts';
import { fourierTransform } from '../numerics/fourier.ts';
import { Random } from '../numerics/random.ts';
import { poissonSpikes, steadyDrive } from '../simulate/network.ts';
import { simulatedSession, trialsAround } from '../simulate/recording.ts';
import { drawOffsets } from './blocks.ts';
import { firstPart, halvesOf } from './parts.ts';
import { plantInSignal, plantInSpikes } from './plant.ts';
import { holdSignal } from './signals.ts';
import { checkSurrogate, surrogateOf } from './surrogate.ts';
import type { SurrogateKind } from './surrogate.ts';

/** Two units with the same spikes, and a third, in 60 trials of two conditions. */
function twins(sampleRate?: number): Session {
  const random = new Random(1);
  const [shared, own] = [0, 1].map(() => poissonSpikes(steadyDrive(20), [0, 120], random));
  const conditions = [
    { name: 'condition', isTime: false, values: range(60).map((trial) => (trial % 2 ? 'a' : 'b')) },
  ];
  const trials = trialsAround(range(0.25, 120, 2), [0, 1.5], conditions);
  return simulatedSession([shared, shared, own], 120, { trials, sampleRate });
}

const sliceOf = (session: Session, selection: Selection = {}) => selectData([session], selection).slices[0];
const make = (slice: Slice, kind: SurrogateKind, span = 1, isSignal = false) =>
  surrogateOf(
    slice,
    {
      kind,
      span,
      isSignal,
      coupled: [
        ['u01', 'u02'],
        ['c0', 'c1'],
      ],
    },
    new Random(2),
  );
const coincidences = ({ units: [a, b] }: Slice, lag = 0, reach = 1e-6) =>
  sum(a.spikes, (time) => timesIn(b.spikes, time + lag - reach, time + lag + reach).length);

describe('surrogate spikes', () => {
  it('shuffles whole trials, within their condition and neighbourhood, and never leaves a coupled pair together', () => {
    const slice = sliceOf(twins());
    const shuffled = make(slice, 'shuffle');
    const [before, after] = [slice, shuffled].map(({ units }) =>
      alignedSpikes(units[0].spikes, slice.segments).map((own) =>
        own.map((time) => Math.round(1e7 * time)).join(),
      ),
    );
    const origins = after.map((trial) => before.indexOf(trial));
    expect(origins.toSorted((a, b) => a - b)).toEqual(range(60));
    expect(origins.map((from) => [from % 2, Math.floor(from / 20)])).toEqual(
      range(60).map((to) => [to % 2, Math.floor(to / 20)]),
    );
    const inTrials = shuffled.units.map((unit) => ({
      ...unit,
      spikes: poolTimes(slice.segments.map(({ start, stop }) => timesIn(unit.spikes, start, stop))),
    }));
    expect(coincidences({ ...shuffled, units: inTrials })).toBe(0);
  });

  it('shifts within blocks, on the sampling grid, and not into time that a unit missed', () => {
    const session = twins(1000);
    session.units[2].observed = mergeIntervals([
      [0, 33],
      [47, 120],
    ]);
    const slice = sliceOf(session, { trials: 'none' });
    const shifted = make(slice, 'shift');
    expect(binCounts(shifted.units[0].spikes, 0, 120, 10)).toEqual(
      binCounts(slice.units[0].spikes, 0, 120, 10),
    );
    expect(
      shifted.units[0].spikes.every((time) => Math.abs(1000 * time - Math.round(1000 * time)) < 1e-6),
    ).toBe(true);
    expect(timesIn(shifted.units[2].spikes, 33, 47)).toHaveLength(0);
    // By chance a spike meets another in its millisecond with probability 0.02.
    expect(coincidences(shifted) / shifted.units[0].spikes.length).toBeLessThan(0.035);
  });

  it.each([undefined, 1000])('jitters evenly within fixed intervals, at a sampling rate of %s', (rate) => {
    const slice = sliceOf(twins(rate), { trials: 'none' });
    const { spikes } = make(slice, 'jitter', 0.025).units[0];
    expect(binCounts(spikes, 0, 120, 0.025)).toEqual(binCounts(slice.units[0].spikes, 0, 120, 0.025));
    const places = binCounts(spikes.map((time) => (time + 1e-7) % 0.025).sort(), 0, 0.025, 0.005);
    expect(sum(places, (count) => (count - spikes.length / 5) ** 2 / (spikes.length / 5))).toBeLessThan(18);
    expect(spikes).not.toEqual(slice.units[0].spikes);
  });

  it.each(['shuffle', 'shift', 'jitter'] as const)('leaves no silence before the trials, by %s', (kind) => {
    const slice = sliceOf(twins());
    expect(make(slice, kind, 0.1).units[2].spikes).toHaveLength(
      timesIn(slice.units[2].spikes, 0, 119.75).length,
    );
  });

  it('moves a trial’s past with it', () => {
    const slice = sliceOf(twins());
    const [before, after] = [slice, make(slice, 'shuffle')].map(({ units }) =>
      alignedSpikes(
        units[0].spikes,
        slice.segments.map((trial) => ({ ...trial, start: trial.start - 0.2 })),
      )
        .map((own) => own.map((time) => Math.round(1e7 * time)).join())
        .sort(),
    );
    expect(after).toEqual(before);
  });

  it('gives ten partners ten offsets', () => {
    const partners = range(10).map((own) => range(10).filter((other) => other !== own));
    expect(drawOffsets(partners, 10, new Random(1)).sort()).toEqual(range(10));
  });

  it('refuses to shuffle trials that overlap, and to jitter a signal', () => {
    const slices = [sliceOf(twins(), { window: [0, 3] })];
    expect(() => checkSurrogate(slices, { kind: 'shuffle', span: 1, isSignal: false })).toThrow('overlap');
    expect(() => checkSurrogate(slices, { kind: 'jitter', span: 1, isSignal: true })).toThrow('on a signal');
  });
});

describe('surrogate signals', () => {
  const [trials, length] = [20, 45];
  const random = new Random(3);
  const runs = range(trials).map(() =>
    range(length).flatMap((at) => Array(2).fill(Math.sin(at / 3) + random.normal())),
  );
  const session = sessionOfRuns(runs, 2);
  const channel = (signal: Signal | undefined, column: number) =>
    [...readSamples(signal as Signal, 0, trials * length)].filter((_, at) => at % 2 === column);
  const periodogram = (values: number[]) =>
    range(20).map((cycle) =>
      Math.hypot(
        ...[Math.cos, Math.sin].map((wave) =>
          sum(values, (value, at) => value * wave((2 * Math.PI * cycle * at) / values.length)),
        ),
      ),
    );
  const product = (signal: Signal | undefined) => {
    const [a, b] = [0, 1].map((column) =>
      channel(signal, column).map((value, at) => value - Math.sin((at % length) / 3)),
    );
    return Number(mean(a, (value, at) => value * b[at]));
  };

  it('has the Fourier transform of its definition, at a prime length', () => {
    const values = range(37).map(() => random.normal());
    const spectrum = Float64Array.from(values.flatMap((value) => [value, 0]));
    fourierTransform(37)(spectrum, spectrum);
    expect(range(20).map((cycle) => Math.hypot(spectrum[2 * cycle], spectrum[2 * cycle + 1]))).toEqual(
      closeTo(periodogram(values)),
    );
  });

  it('keeps the periodogram under random phases, and loses the correlation', () => {
    const slice = sliceOf(session, { trials: 'none' });
    const { signal } = make(slice, 'phase', 1, true);
    expect(periodogram(channel(signal, 1))).toEqual(closeTo(periodogram(channel(slice.signal, 1)), 3));
    const [a, b] = [0, 1].map((column) => channel(signal, column));
    expect(Number(mean(a, (value, at) => value * b[at]))).toBeLessThan(0.6);
  });

  it.each(['phase', 'shuffle'] as const)(
    'keeps the response in trials, and loses the rest, by %s',
    (kind) => {
      const slice = sliceOf(session);
      expect(product(slice.signal)).toBeGreaterThan(0.85);
      expect(Math.abs(product(make(slice, kind, 1, true).signal))).toBeLessThan(0.2);
    },
  );

  it('loses a level that channels share from trial to trial, under random phases', () => {
    const levels = range(400).map((trial) => Array<number>(8).fill(trial % 2 ? 1 : -1));
    const { signal } = make(sliceOf(sessionOfRuns(levels, 2)), 'phase', 1, true);
    const values = readSamples(signal as Signal, 0, 1600);
    // It is 1 in the data, and by chance has an SD of 0.05.
    expect(Math.abs(Number(mean(range(1600), (at) => values[2 * at] * values[2 * at + 1])))).toBeLessThan(
      0.25,
    );
  });

  it('plants a lagged share of one channel in another', () => {
    const slice = sliceOf(session);
    const held = holdSignal(slice, slice.signal as Signal);
    plantInSignal(held, { pairs: [['c0', 'c1']], strength: 0.5, lag: 2 });
    const [source, target] = [0, 1].map((column) => channel(held, column));
    expect(target.slice(2, 12)).toEqual(
      closeTo(
        range(2, 12).map((at) => source[at] + 0.5 * source[at - 2]),
        5,
      ),
    );
  });
});

describe('planted spikes and parts', () => {
  const whole = make(sliceOf(twins(), { trials: 'none' }), 'shift');
  const planted = (strength: number) =>
    plantInSpikes(whole, { pairs: [['u01', 'u02']], strength, lag: 0.008 }, new Random(4));

  it('adds as many spikes as asked, at the lag', () => {
    const added = planted(0.2).units[1].spikes.length - whole.units[1].spikes.length;
    expect(added / whole.units[0].spikes.length).toBeCloseTo(0.2, 1);
    expect(
      coincidences(planted(0.2), 0.008, 0.002) - coincidences(whole, 0.008, 0.002),
    ).toBeGreaterThanOrEqual(added);
  });

  it('silences the target around the lag at a strength of −1', () => {
    expect([coincidences(planted(-1), 0.008, 0.0039), coincidences(whole, 0.008, 0.0039) > 200]).toEqual([
      0,
      true,
    ]);
  });

  it.each([{}, { trials: 'none' }])(
    'cuts halves that share nothing and make the whole, given %j',
    (selection) => {
      const slice = sliceOf(twins(), selection);
      const halves = halvesOf(slice, new Random(1));
      const all = segmentSeconds(slice.segments);
      expect([...halves, firstPart(slice, 0.5)].map(({ segments }) => segmentSeconds(segments))).toEqual(
        closeTo([all / 2, all / 2, all / 2]),
      );
      const spans = (segments: Slice['segments']) =>
        mergeIntervals(segments.map(({ start, stop }) => [start, stop]));
      expect(spans(halves.flatMap(({ segments }) => segments))).toEqual(spans(slice.segments));
    },
  );
});
