import { sum } from 'd3-array';
import { expect, it } from 'vitest';
import { timesIn } from '../data/times.ts';
import { suiteSession, suiteSynapses } from './suite.ts';

it('is fixed by its seed, and has the synapses that its truth lists', () => {
  const [{ units }, again] = [0, 1].map(() => suiteSession(2, 0, { coupled: true, sortingErrors: true }));
  expect(again.units[5].spikes.slice(-20)).toEqual(units[5].spikes.slice(-20));
  const synapses = suiteSynapses(2);
  expect(synapses).toHaveLength(16);
  for (const { source, target, size, delay } of synapses) {
    const following = (lag: number) =>
      sum(
        units[source].spikes,
        (time) => timesIn(units[target].spikes, time + lag, time + lag + 0.004).length,
      );
    expect(Math.sign(following(delay) - following(-0.02))).toBe(Math.sign(size));
  }
});
