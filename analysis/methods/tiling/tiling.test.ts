import { range } from 'd3-array';
import { expect, it } from 'vitest';
import peers from '../../../test/peers/pairs.json' with { type: 'json' };
import { analyse, rejectionRate } from '../../../test/validation/check.ts';
import { pointNetwork } from '../../../test/validation/scenarios/synapses.ts';
import { drivenUnits } from '../../../test/validation/scenarios/spike-networks.ts';
import { rowsOf } from '../../contract/table.ts';
import { mergeIntervals } from '../../data/intervals.ts';
import type { Session } from '../../data/session.ts';
import { Random } from '../../numerics/random.ts';
import { simulatedSession, trialsAround } from '../../simulate/recording.ts';
import { tiling } from './index.ts';

const coefficient = async (session: Session, dt: number) =>
  (await analyse(tiling, session, { dt })).tables.edges.weight[0];

it('gives the value worked out on paper, with a lag of exactly Δt counted', async () => {
  // The first train tiles 0.15 + 0.2 s and the second 0.2 s. Half of the first's spikes are near, and all of the second's.
  const byHand = ((0.5 - 0.2) / (1 - 0.5 * 0.2) + 1) / 2;
  expect(await coefficient(simulatedSession([[0.05, 0.7], [0.8]], 1), 0.1)).toBeCloseTo(byHand, 12);
});

it.each(peers.tiling.slice(1))('equals Elephant’s at Δt = %s s', async (dt, expected) => {
  expect(await coefficient(simulatedSession(peers.trains, 5), dt)).toBeCloseTo(expected, 10);
});

it('does not widen the window with the time of the spike, as Elephant does', async () => {
  // Elephant allows a further 1e-5 of the time, and so counts one lag of 2.0095 ms at 4.93 s.
  const [dt, expected] = peers.tiling[0];
  const closer = peers.trains.map((train) => train.map((time) => (time === 4.9298261 ? time - 1e-5 : time)));
  expect(await coefficient(simulatedSession(closer, 5), dt)).toBeCloseTo(expected, 10);
  expect(await coefficient(simulatedSession(peers.trains, 5), dt)).toBeLessThan(expected - 0.005);
});

it('reaches across neither trials nor gaps, and does not count a gap as time', async () => {
  const trains = [[0.99], [1.01]];
  const trials = trialsAround([0, 1], [0, 1]);
  expect(await coefficient(simulatedSession(trains, 2, { trials }), 0.1)).toBeCloseTo(-0.11 / 2, 12);
  const observed = mergeIntervals([
    [0, 1],
    [1.005, 1.505],
  ]);
  expect(await coefficient({ ...simulatedSession(trains, 2), observed }, 0.1)).toBeCloseTo(
    -(0.11 + 0.105) / 2 / 1.5,
    12,
  );
});

it('has no value for a unit that tiles all of the time, and says so', async () => {
  const result = await analyse(tiling, simulatedSession([range(0.01, 1, 0.05), [0.5]], 1));
  expect(rowsOf(result.tables.edges)).toMatchObject([{ weight: null, significant: false }]);
  expect(result.warnings.join()).toContain('no coefficient for u01–u02');
});

it('rejects about 5% of independent bursting pairs, and finds a coupled one', async () => {
  const { session } = pointNetwork({ seconds: 60, rates: [1, 3], bursts: true }, new Random(1));
  const { p } = (await analyse(tiling, session, { threshold: 0 })).tables.edges;
  expect(rejectionRate(p as Float64Array)).toBeGreaterThan(0.005);
  expect(rejectionRate(p as Float64Array)).toBeLessThan(0.1);
  session.units[1].spikes = session.units[0].spikes.map((time) => time + 0.01);
  const [first] = rowsOf((await analyse(tiling, session)).tables.edges);
  expect(first).toMatchObject({ source: 'u01', target: 'u02', directed: false, significant: true });
});

it('does not pass units that share a response and drift, but does one that follows another', async () => {
  const session = drivenUnits(16, 100, new Random(2));
  const { p, weight } = (await analyse(tiling, session, { threshold: 0 })).tables.edges;
  expect(Math.min(...(weight as Float64Array))).toBeGreaterThan(0);
  expect(rejectionRate(p as Float64Array)).toBeLessThan(0.12);
  session.units[1].spikes = session.units[0].spikes.map((time) => time + 0.01);
  expect((await analyse(tiling, session)).tables.edges.significant[0]).toBe(true);
});
