import { mean, range, sum } from 'd3-array';
import { expect, it } from 'vitest';
import peers from '../../../test/peers/pairs.json' with { type: 'json' };
import { analyse, rejectionRate } from '../../../test/validation/check.ts';
import { respondingUnits, withCoincidences } from '../../../test/validation/scenarios/responding-pairs.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { selectData } from '../../data/select.ts';
import { Random } from '../../numerics/random.ts';
import { poissonSpikes, steadyDrive } from '../../simulate/network.ts';
import { simulatedSession, trialsAround } from '../../simulate/recording.ts';
import { jointPsth } from './index.ts';

/** From counts by unit, trial and bin of 0.1 s. */
function sessionOf(counts: number[][][], conditions?: string[]) {
  const trains = counts.map((trials) =>
    trials.flatMap((bins, trial) =>
      bins.flatMap((count, bin) => range(count).map((spike) => trial + 0.1 * bin + 0.001 * spike)),
    ),
  );
  const columns = conditions ? [{ name: 'condition', isTime: false, values: conditions }] : [];
  return simulatedSession(trains, counts[0].length, {
    trials: trialsAround(range(counts[0].length), [0, 0.1 * counts[0][0].length], columns),
  });
}

it('gives the cells worked out on paper, with the source along x', async () => {
  const session = sessionOf([
    [
      [8, 1],
      [2, 1],
    ],
    [
      [3, 1],
      [3, 5],
    ],
  ]);
  const result = await analyse(jointPsth, session, { bin: 0.1 });
  expect(rowsOf(where(result.tables.cells, { sourceTime: 0.05 }))).toMatchObject([
    { targetTime: 0.05, raw: 15, predictor: 15, normalised: null },
    { targetTime: 0.15, raw: 9, predictor: 15, normalised: -1 },
  ]);
  const focus = { group: null, unit: 'u01', pair: ['u01', 'u02'] as [string, string] };
  const [chart] = jointPsth.charts({ ...result, slices: selectData([session]).slices, focus });
  expect(chart).toMatchObject({
    values: [null, null, -1, null],
    x: { label: expect.stringContaining('u01') },
  });
});

it('equals SciPy’s correlation across trials in every cell', async () => {
  const session = simulatedSession(peers.trains, 5, { trials: trialsAround(range(0, 5, 0.5), [0, 0.5]) });
  const { cells } = (await analyse(jointPsth, session, { bin: 0.1 })).tables;
  expect([...cells.normalised]).toEqual(peers.normalised.map((value) => expect.closeTo(value, 10)));
});

it('has the mean and variance of every pairing of the trials', async () => {
  const random = new Random(1);
  const counts = range(2).map(() => range(5).map(() => range(3).map(() => random.poisson(3))));
  const orders = (rest: number[]): number[][] =>
    rest.length === 0
      ? [[]]
      : rest.flatMap((first) =>
          orders(rest.filter((other) => other !== first)).map((order) => [first, ...order]),
        );
  const totals = orders(range(5)).map((order) =>
    sum(order, (other, trial) => sum(counts[0][trial], (count, bin) => count * counts[1][other][bin])),
  );
  const centre = Number(mean(totals));
  const sd = Math.sqrt(Number(mean(totals, (total) => (total - centre) ** 2)));
  expect(rowsOf((await analyse(jointPsth, sessionOf(counts), { bin: 0.1 })).tables.edges)).toMatchObject([
    {
      coincidences: totals[0],
      expected: expect.closeTo(centre, 9),
      score: expect.closeTo(Math.abs(totals[0] - centre) / sd, 9),
    },
  ]);
});

it('does not take a shared preference for one condition as correlation', async () => {
  const counts = [
    [[9], [7], [1], [3]],
    [[9], [7], [3], [1]],
  ];
  const { edges } = (await analyse(jointPsth, sessionOf(counts, ['a', 'a', 'b', 'b']), { bin: 0.1 })).tables;
  expect(edges.weight[0]).toBeCloseTo(0, 12);
});

it('rejects about 5% of independent responding pairs, and finds planted coincidences', async () => {
  const random = new Random(2);
  const session = respondingUnits({ units: 40, trials: 60, rate: 8, bursts: true }, random);
  const rate = rejectionRate((await analyse(jointPsth, session)).tables.edges.p as Float64Array);
  expect(rate).toBeGreaterThan(0.02);
  expect(rate).toBeLessThan(0.075);
  const planted = withCoincidences(
    respondingUnits({ units: 3, trials: 200, rate: 5 }, random),
    [0.7, 0.9],
    random,
  );
  expect((await analyse(jointPsth, planted)).tables.edges.significant[0]).toBe(true);
});

it('removes shared drift in blocks, and warns of it without them', async () => {
  const session = respondingUnits({ units: 20, trials: 100, rate: 10, drift: 3 }, new Random(3));
  expect((await analyse(jointPsth, session, { driftBlocks: 1 })).warnings.join()).toContain('drift blocks');
  const { p } = (await analyse(jointPsth, session)).tables.edges;
  expect(rejectionRate(p as Float64Array)).toBeLessThan(0.1);
});

it('notes a partial last bin, and refuses bins that don’t fit', async () => {
  const session = sessionOf([
    [
      [8, 1, 1],
      [2, 1, 1],
    ],
    [
      [3, 1, 1],
      [3, 5, 1],
    ],
  ]);
  expect((await analyse(jointPsth, session, { bin: 0.2 })).warnings.join()).toContain(
    'last 100 ms of each trial',
  );
  await expect(analyse(jointPsth, session, { bin: 1 })).rejects.toThrow(/holds 0 bins/);
});

it('allows for bursts that outlast the pieces of a recording', async () => {
  const random = new Random(4);
  // Pieces last 1 s, and each unit's own bursts 3 s.
  const trains = range(30).map(() =>
    poissonSpikes(steadyDrive(0.15), [0, 37], random)
      .flatMap((onset) => poissonSpikes(steadyDrive(60), [onset, onset + 3], random))
      .sort((a, b) => a - b),
  );
  const { p } = (await analyse(jointPsth, simulatedSession(trains, 40), { driftBlocks: 1 })).tables.edges;
  expect(rejectionRate(p as Float64Array)).toBeLessThan(0.1);
});
