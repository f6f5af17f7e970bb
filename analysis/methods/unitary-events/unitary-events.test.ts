import { range } from 'd3-array';
import { expect, it } from 'vitest';
import peers from '../../../test/peers/pairs.json' with { type: 'json' };
import { analyse, rejectionRate } from '../../../test/validation/check.ts';
import { respondingUnits, withCoincidences } from '../../../test/validation/scenarios/responding-pairs.ts';
import { drivenUnits } from '../../../test/validation/scenarios/spike-networks.ts';
import { rowsOf } from '../../contract/table.ts';
import { Random } from '../../numerics/random.ts';
import { simulatedSession, trialsAround } from '../../simulate/recording.ts';
import { unitaryEvents } from './index.ts';
import { slideWindows } from './windows.ts';

it('gives the windows worked out on paper, and pairs no bins of two trials', () => {
  // Trials of 3 bins. The first unit is in bins 0 and 2 of the first; the second in its bin 0, and bin 0 of the next.
  const { observed, expected, p } = slideWindows(Int32Array.of(0, 2), Int32Array.of(0, 3), {
    bins: 3,
    span: 2,
    width: 1,
  });
  expect([[...observed], [...expected]]).toEqual([
    [1, 0],
    [0.5, 0],
  ]);
  expect([...p]).toEqual([expect.closeTo(1 - Math.exp(-0.5), 12), 1]);
});

it('equals Elephant in every window', async () => {
  const session = simulatedSession(peers.trains, 5, { trials: trialsAround(range(0, 5, 0.5), [0, 0.5]) });
  const { windows } = (await analyse(unitaryEvents, session, { span: 0.4 })).tables;
  expect(windows.time[0]).toBe(0.2);
  // Elephant's are single precision.
  for (const [column, values] of Object.entries(peers.unitary))
    expect([...windows[column]]).toEqual(values.map((value) => expect.closeTo(value, 4)));
});

it('keeps its level under shared changes in gain, and finds when coincidences were planted', async () => {
  const random = new Random(1);
  const session = respondingUnits({ units: 20, trials: 60, rate: 15, sharedGain: 0.4 }, random);
  expect(rejectionRate((await analyse(unitaryEvents, session)).tables.edges.p as Float64Array)).toBeLessThan(
    0.05,
  );
  const { tables } = await analyse(unitaryEvents, withCoincidences(session, [0.75, 0.85], random), {
    detailed: 1,
  });
  const [found] = rowsOf(tables.edges);
  expect(found).toMatchObject({
    source: 'u01',
    target: 'u02',
    significant: true,
    time: expect.closeTo(0.8, 1),
  });
  const planted = rowsOf(tables.events).filter(({ time }) => Math.abs(Number(time) - 0.8) < 0.05);
  expect(new Set(planted.map(({ trial }) => trial))).toEqual(new Set(range(1, 61)));
});

it('refuses a window longer than the trial', async () => {
  const session = respondingUnits({ units: 2, trials: 5, rate: 20 }, new Random(2));
  await expect(analyse(unitaryEvents, session, { span: 2 })).rejects.toThrow(/fit in a trial of 1 s/);
});

it('reports no pair for a shared response that is sharper than the window, though its windows pass', async () => {
  const { edges, windows } = (await analyse(unitaryEvents, drivenUnits(6, 400, new Random(1)))).tables;
  expect(Math.min(...(windows.q as Float64Array))).toBeLessThan(1e-4);
  expect(edges.significant).not.toContain(true);
});
