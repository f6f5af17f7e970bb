import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { sessionOfCounts } from '../../../test/session-of-counts.ts';
import { analyse } from '../../../test/validation/check.ts';
import { FIRINGS, unrelatedUnits } from '../../../test/validation/scenarios/unrelated-units.ts';
import { rowsOf } from '../../contract/table.ts';
import { mergeIntervals } from '../../data/intervals.ts';
import type { Session } from '../../data/session.ts';
import { Random } from '../../numerics/random.ts';
import { simulatedSession } from '../../simulate/recording.ts';
import { quality } from './index.ts';
import { lagWidth } from './refractory.ts';

const unitsOf = async (session: Session, parameters = {}) =>
  rowsOf((await analyse(quality, session, parameters)).tables.units);

it('gives the contamination worked out on paper', async () => {
  // 1,000 spikes in 100 s would have 15 pairs within 1.5 ms if all were foreign. A pair exactly 1.5 ms apart is none.
  const times = [...range(996).map((spike) => spike / 10), 0.001, 0.1005, 0.2012, 0.3015].sort(
    (a, b) => a - b,
  );
  const [row] = await unitsOf(simulatedSession([times], 100));
  expect(row).toMatchObject({ violations: 3, isolated: null, verdict: 'unsure' });
  // The tabled one-sided 95% limits of a Poisson count of 3 are 0.8177 and 7.7537.
  for (const [bound, pairs] of Object.entries({ '': 3, Low: 0.8177, High: 7.7537 }))
    expect(row[`contamination${bound}`]).toBeCloseTo(1 - Math.sqrt(1 - pairs / 15), 4);
});

it('counts a grid’s lag of zero as half a step', () => {
  expect(lagWidth([0, 0.002], 0.001)).toBeCloseTo(0.0015, 12);
  expect(lagWidth([0.001, 0.0025], 0.001)).toBeCloseTo(0.002, 12);
});

it('fails a Poisson train, which has no refractory period, and passes a neuron', async () => {
  const session = unrelatedUnits('steady', { units: 2, trials: 600 }, new Random(1));
  session.units[1].spikes = session.units[1].spikes.filter((time, at, all) => !(time - all[at - 1] < 0.002));
  expect(await unitsOf(session)).toMatchObject([
    { verdict: 'fail', isolated: false },
    { verdict: 'pass', violations: 0 },
  ]);
});

it('takes a gap neither for absence nor for drift, and pairs no spikes across one', async () => {
  const times = [
    ...range(0.25, 100, 0.5),
    99.9999,
    100.0006,
    ...range(100.25, 150, 0.5),
    ...range(450.25, 500, 0.5),
  ];
  const observed = mergeIntervals([
    [0, 100],
    [100.0005, 150],
    [450, 500],
  ]);
  expect(await unitsOf({ ...simulatedSession([times], 500), observed })).toMatchObject([
    { violations: 0, presence: 1, stable: true, rate: expect.closeTo(2.01, 3) },
  ]);
});

it('fails a unit that is lost halfway, and leaves one burst undecided', async () => {
  const counts = [
    range(120).map((trial) => (trial < 60 ? 5 : 0)),
    range(120).map((trial) => (trial === 3 ? 100 : 1)),
  ];
  expect(await unitsOf(sessionOfCounts(counts))).toMatchObject([
    { presence: 0.5, firstRate: 5, lastRate: 0, drift: -1, stable: false, verdict: 'fail' },
    { stable: null },
  ]);
});

it.each(FIRINGS)('fails under 5%% of %s units for drift when no change lasts', async (firing) => {
  const rows = await unitsOf(unrelatedUnits(firing, { units: 100, trials: 600 }, new Random(2)));
  expect(rows.filter(({ stable }) => stable === false).length).toBeLessThan(5);
});

it('leaves contamination empty for coarse bins, and warns where the order of trials may not be that of time', async () => {
  const session: Session = { ...sessionOfCounts([range(30).map(() => 2)]), binWidth: 0.25, clock: 'trials' };
  const { tables, warnings } = await analyse(quality, session);
  expect(rowsOf(tables.units)).toMatchObject([{ contamination: null, isolated: null }]);
  expect(warnings.join()).toMatch(/too coarse.*tuning will look like drift/);
});
