import { expect, test } from 'vitest';
import { rowsOf } from '../contract/table.ts';
import { selectData } from '../data/select.ts';
import { timesIn } from '../data/times.ts';
import { simulateExample } from './example.ts';
import { SIMULATIONS } from './index.ts';

const { sessions, truth } = simulateExample();

test('the example splits by day and condition without a warning', () => {
  const { slices, warnings } = selectData(sessions, { align: 'cue', by: 'condition' });
  expect(warnings).toEqual([]);
  expect(slices.map((slice) => slice.segments.length)).toEqual([100, 100, 92, 92, 96, 96]);
  expect(slices[0].window).toEqual([-0.5, 1.5]);
  expect(new Set(slices[0].units.map(({ position }) => `${position?.x},${position?.y}`)).size).toBe(32);
});

test('log counts of the pairs in the gain graph correlate with the planted sign', () => {
  const { units, trialTables } = sessions[0];
  const { starts, stops } = trialTables[0];
  const standardised = (name: unknown) => {
    const { spikes } = units.find((unit) => unit.name === name) ?? units[0];
    const logs = starts.map((start, trial) => Math.log1p(timesIn(spikes, start, stops[trial]).length));
    const mean = logs.reduce((sum, value) => sum + value) / logs.length;
    const centred = logs.map((value) => value - mean);
    return centred.map((value) => value / Math.hypot(...centred));
  };
  for (const { source, target, weight } of rowsOf(truth['gain-edges'])) {
    const other = standardised(target);
    const correlation = standardised(source).reduce((sum, value, trial) => sum + value * other[trial], 0);
    expect(correlation * Math.sign(Number(weight))).toBeGreaterThan(0.25);
  }
});

// The suite is slow, and has its own test.
test.each(Object.keys(SIMULATIONS).filter((model) => !model.startsWith('suite')))(
  '%s is fixed by its seed',
  (model) => {
    const firstSpikes = (seed: number) =>
      SIMULATIONS[model].simulate(seed).sessions[0].units[0].spikes.slice(0, 20);
    const once = firstSpikes(1);
    expect(firstSpikes(1)).toEqual(once);
    expect(firstSpikes(2)).not.toEqual(once);
  },
);
