import { expect, it } from 'vitest';
import { createChannel } from '../data/signal.ts';
import type { Signal } from '../data/signal.ts';
import { simulatedSession } from '../simulate/recording.ts';
import { sessionRaster } from './raster.ts';
import { signalTraces } from './traces.ts';

function drawn(values: Int16Array, runs: Signal['runs'], seconds: number) {
  const store = { kind: 'memory', values } as const;
  const signal: Signal = {
    name: 's',
    rate: 10,
    samples: values.length,
    runs,
    channels: [createChannel('a', 0)],
    columns: 1,
    type: 'int16',
    store,
  };
  const chart = signalTraces(signal, sessionRaster(simulatedSession([], seconds)));
  if (chart.spikes.as !== 'traces') throw new Error('No traces');
  return { ...chart.spikes.traces[0], gaps: chart.gaps };
}

it('draws every sample of a short span, and breaks the line at a pause', () => {
  const runs = [
    { start: 0, first: 0, count: 3 },
    { start: 1, first: 3, count: 2 },
  ];
  expect(drawn(Int16Array.of(5, 5, 7, 2, 1), runs, 1.2)).toEqual({
    times: [0, 0.1, 0.2, 0.3, 1, 1.1, 1.2],
    values: [5, 5, 7, NaN, 2, 1, NaN],
    gaps: [{ row: null, span: [0.3, 1] }],
  });
});

it('keeps a peak of one sample in a long span', () => {
  const { times, values } = drawn(
    new Int16Array(100_000).with(54_321, -9),
    [{ start: 0, first: 0, count: 100_000 }],
    10_000,
  );
  expect(times[values.indexOf(-9)]).toBe(5432.1);
  expect(times.length).toBeLessThan(1300);
});
