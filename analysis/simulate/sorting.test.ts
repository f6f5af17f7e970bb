import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { Random } from '../numerics/random.ts';
import { missort } from './sorting.ts';

const NONE = { missed: 0, leaked: 0, overlap: 0, noise: 0 };

it('loses the later of two spikes that overlap', () => {
  const trains = [Float64Array.of(1, 2), Float64Array.of(1.0005, 3)];
  expect(missort(trains, 4, { ...NONE, overlap: 0.001 }, new Random(1))).toEqual([
    Float64Array.of(1, 2),
    Float64Array.of(3),
  ]);
});

it('misses, leaks and adds spikes at the stated rates', () => {
  const trains = [Float64Array.from(range(10_000)), new Float64Array(0)];
  const [own, other] = missort(
    trains,
    10_000,
    { ...NONE, missed: 0.2, leaked: 0.25, noise: 0.1 },
    new Random(1),
  );
  expect(own.filter(Number.isInteger).length / 10_000).toBeCloseTo(0.6, 1);
  expect(other.filter(Number.isInteger).length / 10_000).toBeCloseTo(0.2, 1);
  expect(other.filter((time) => !Number.isInteger(time)).length / 10_000).toBeCloseTo(0.1, 1);
});
