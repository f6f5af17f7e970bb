/** The level from surrogates, through an analysis that uses it. */
import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { rowsOf, where } from '../analysis/contract/table.ts';
import { jointGranger } from '../analysis/methods/joint-granger/index.ts';
import { Random } from '../analysis/numerics/random.ts';
import { analyse } from './validation/check.ts';
import {
  delayed,
  drivenUnits,
  edgeCount,
  repeated,
  steadyNetwork,
} from './validation/scenarios/spike-networks.ts';

/** Selects nearly every pair by itself. */
const LAX = { sparsity: 1, fusion: 0, resamples: 0 };

it('holds a selection that has no error rate to about one run in 20', async () => {
  const runsWithEdges = async (surrogates: number | null) =>
    (await repeated(jointGranger, 30, (random) => drivenUnits(4, 40, random), { ...LAX, surrogates })).filter(
      edgeCount,
    ).length;
  expect(await runsWithEdges(0)).toBe(30);
  expect(await runsWithEdges(null)).toBeLessThanOrEqual(5);
});

it('keeps a true edge without trials, and says what it had to exceed', async () => {
  const session = steadyNetwork(range(4).fill(8), [delayed(0, 1, 0.3)], 200, new Random(1));
  const { tables, parameters } = await analyse(jointGranger, session, LAX);
  const [edge] = rowsOf(where(tables.edges, { source: 'u01', target: 'u02' }));
  expect([parameters.surrogates, edge.significant]).toEqual([19, true]);
  expect(edge.chance).toBeGreaterThan(0);
  expect(edge.chance).toBeLessThan(Number(edge.weight));
});
