import { max, range, sum } from 'd3-array';
import { expect, it } from 'vitest';
import { closeTo } from '../../../test/close-to.ts';
import { analyse } from '../../../test/validation/check.ts';
import { speedSession } from '../../../test/validation/scenarios/confounded-counts.ts';
import { reportedEdges } from '../../../test/validation/scenarios/networks.ts';
import { drivenUnits } from '../../../test/validation/scenarios/spike-networks.ts';
import { where } from '../../contract/table.ts';
import { Random } from '../../numerics/random.ts';
import { confoundedGraph } from './index.ts';
import { cutCells, gather, kernel, localCovariances, sumsIn } from './local.ts';

const random = new Random(1);
const session = speedSession(8, 3, 600, new Random(2));

it('gives equal values one cell, at their middle rank', () => {
  expect(cutCells([5, 1, 5, 9], 20)).toEqual([
    { trials: [1], rank: 0.125, confounder: 1 },
    { trials: [0, 2], rank: 0.5, confounder: 5 },
    { trials: [3], rank: 0.875, confounder: 9 },
  ]);
});

it('has the local covariances of eq. 4', () => {
  const values = random.fillNormal(new Float64Array(60));
  const smoothed = gather(
    { series: 2, values, confounder: range(30) },
    { points: 30, bandwidth: 0.3, bandwidths: 'shared' },
    false,
  );
  const expected = range(30).map((at) => {
    const weights = range(30).map((other) => kernel((other - at) / 30, 0.3));
    return sum(weights, (weight, row) => weight * values[2 * row] * values[2 * row + 1]) / sum(weights);
  });
  expect(localCovariances(smoothed, sumsIn(smoothed, 'plain'), 0).map((own) => own[1])).toEqual(
    closeTo(expected),
  );
});

it.each(['shared', 'each'])(
  'selects the steady edges, and traces the one that turns with speed, with bandwidths %s',
  async (bandwidths) => {
    const result = await analyse(confoundedGraph, session, { confounder: 'speed', bandwidths, resamples: 8 });
    const { edges, courses } = result.tables;
    // The turning edge is real at most speeds, and its average may fall to either side.
    expect(reportedEdges(result).filter((edge) => !/u05 . u06/.test(edge))).toEqual([
      'u01 + u02',
      'u03 + u04',
    ]);
    const pair = { source: 'u05', target: 'u06' };
    expect(where(edges, pair).modulation[0]).toBe(max(edges.modulation as Float64Array));
    const { weight } = where(courses, pair);
    expect([Number(weight[0]) < -0.2, Number(weight.at(-1)) > 0.2]).toEqual([true, true]);
    expect([...edges.regressed].filter(Boolean).length).toBeGreaterThan(
      [...edges.weight].filter(Boolean).length,
    );
  },
);

it('takes the time in the recording by default, and so does not link units that drift together', async () => {
  const result = await analyse(confoundedGraph, drivenUnits(8, 300, new Random(1)), { resamples: 8 });
  expect([reportedEdges(result).length, [...result.tables.edges.plain].filter(Boolean).length > 10]).toEqual([
    0,
    true,
  ]);
});

it('leaves out trials with no value, and refuses text, a constant and an unknown column', async () => {
  const run = (values: (string | number | null)[], confounder = 'x') =>
    analyse(
      confoundedGraph,
      {
        ...session,
        trialTables: [{ ...session.trialTables[0], columns: [{ name: 'x', isTime: false, values }] }],
      },
      { confounder, resamples: 0, compare: false },
    );
  expect((await run(range(600).map((trial) => (trial < 7 ? null : trial % 3)))).warnings).toContain(
    'Left out 7 trials with no x.',
  );
  await expect(run(range(600).map((trial) => (trial === 4 ? 'fast' : 1)))).rejects.toThrow(
    'trial 5 of simulated has "fast"',
  );
  await expect(run(range(600).fill(2))).rejects.toThrow('the same in every trial');
  await expect(run([], 'y')).rejects.toThrow('Choose from x');
});
