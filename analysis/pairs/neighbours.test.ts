import { mean, range, sum } from 'd3-array';
import { expect, it } from 'vitest';
import { selectData } from '../data/select.ts';
import { Random } from '../numerics/random.ts';
import { simulatedSession, trialsAround } from '../simulate/recording.ts';
import { settleDriftBlocks } from './drift-blocks.ts';
import { neighbourRuns, pairingMoments } from './neighbours.ts';

function slicesOf(trials: number, conditions: number, rise = 0) {
  const random = new Random(trials);
  const spikes = range(trials).flatMap((trial) =>
    range(random.poisson(10 + (rise * trial) / trials)).map((spike) => trial + spike / 100),
  );
  const values = range(trials).map((trial) => `c${trial % conditions}`);
  const table = trialsAround(range(trials), [0, 1], [{ name: 'condition', isTime: false, values }]);
  return selectData([simulatedSession([spikes], trials, { trials: table })]).slices;
}

it.each([
  [200, 1, 20],
  [200, 2, 20],
  [210, 7, 6],
  [12, 3, 1],
])(
  'cuts %i trials of %i conditions into %i drift blocks if they drift, unless told',
  (trials, conditions, blocks) => {
    expect(settleDriftBlocks(slicesOf(trials, conditions), { driftBlocks: null })).toEqual({
      driftBlocks: 1,
    });
    const slices = slicesOf(trials, conditions, 15);
    expect(settleDriftBlocks(slices, { driftBlocks: null })).toEqual({ driftBlocks: blocks });
    expect(settleDriftBlocks(slices, { driftBlocks: 3 })).toEqual({ driftBlocks: 3 });
  },
);

it('groups neighbours of one condition, and refuses too few', () => {
  expect(neighbourRuns(slicesOf(20, 2)[0].segments)).toEqual([
    [0, 2, 4, 6, 8],
    [10, 12, 14, 16, 18],
    [1, 3, 5, 7, 9],
    [11, 13, 15, 17, 19],
  ]);
  expect(neighbourRuns(slicesOf(8, 2)[0].segments)).toBeNull();
});

it('has the moments of every pairing', () => {
  const term = (first: number, second: number) => ((first + 2) * (second + 1) ** 2) % 7;
  const totals = ['012', '021', '102', '120', '201', '210'].map(
    (order) => sum(range(3), (trial) => term(trial, Number(order[trial]))) + term(3, 3),
  );
  const centre = Number(mean(totals));
  expect(pairingMoments([[0, 1, 2], [3]], term)).toEqual({
    seen: totals[0],
    mean: expect.closeTo(centre, 12),
    variance: expect.closeTo(Number(mean(totals, (total) => (total - centre) ** 2)), 12),
  });
});
