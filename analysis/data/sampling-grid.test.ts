import { expect, test } from 'vitest';
import { Random } from '../numerics/random.ts';
import { poissonSpikes, steadyDrive } from '../simulate/network.ts';
import { simulatedSession } from '../simulate/recording.ts';
import { dither, gridStep } from './sampling-grid.ts';
import { selectData } from './select.ts';

const stepOf = (spikes: number[], sampleRate?: number) =>
  gridStep(selectData([simulatedSession([spikes], 100, { sampleRate })]).slices[0]);
const train = (rate: number) => poissonSpikes(steadyDrive(rate), [0, 100], new Random(1));

test.each([
  [20, 1000, 0.001],
  [0.5, 1000, 0.001],
  [20, 100, 0.01],
  [20, 30_000, 0],
  [20, undefined, 0],
])('at %f spikes/s and a sampling rate of %s, the step that matters is %f', (rate, sampleRate, step) => {
  expect(stepOf(train(rate), sampleRate)).toBeCloseTo(step, 9);
});

test('finds a step that written times have rounded, and one shorter than any interval', () => {
  expect(stepOf(train(20).map((time) => Number((Math.floor(time * 1500) / 1500).toFixed(6))))).toBeCloseTo(
    1 / 1500,
    7,
  );
  expect(
    stepOf(
      train(20).filter((time, spike, all) => time - all[spike - 1] > 0.004),
      1000,
    ),
  ).toBeCloseTo(0.001, 9);
});

test('a regular train, or a few round times, is no grid', () => {
  expect(stepOf(Array.from({ length: 900 }, (_, spike) => spike / 10))).toBe(0);
  expect(stepOf([2.12, 2.13, 2.15])).toBe(0);
});

test('dither keeps each spike in its step and its trial', () => {
  const trial = { start: 0.3, stop: 0.31, zero: 0.3, trial: 0, stratum: 0 };
  const spread = dither(Float64Array.of(0.1 + 0.2, 0.3, 0.309, 0.31), 0.001, [trial], new Random(1));
  expect(Array.from(spread, (time) => Math.floor(time * 1000))).toEqual([300, 300, 309, 310]);
  expect(spread[0]).not.toBe(spread[1]);
});
