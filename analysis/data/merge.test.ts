import { expect, test } from 'vitest';
import { Random } from '../numerics/random.ts';
import { mergeTrains } from './merge.ts';

test.each([0, 1, 2, 7])('merging %i trains is a stable sort of their spikes', (count) => {
  const random = new Random(count);
  const trains = Array.from({ length: count }, () =>
    Float64Array.from({ length: random.integer(9) }, () => random.integer(12)).sort(),
  );
  const sorted = trains
    .flatMap((train, label) => Array.from(train, (time) => [time, label]))
    .sort((a, b) => a[0] - b[0]);
  const { times, labels } = mergeTrains(trains);
  expect(Array.from(times, (time, spike) => [time, labels[spike]])).toEqual(sorted);
});
