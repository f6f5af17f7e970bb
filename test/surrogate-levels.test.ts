/** The level from surrogates, through an analysis that uses it. */
import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { rowsOf, where } from '../analysis/contract/table.ts';
import { jointGranger } from '../analysis/methods/joint-granger/index.ts';
import { spectralGraph } from '../analysis/methods/spectral-graph/index.ts';
import { Random } from '../analysis/numerics/random.ts';
import { analyse } from './validation/check.ts';
import { AS_PUBLISHED, sessionOfRuns, simulateProcess } from './validation/scenarios/autoregressive.ts';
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

it('is not raised by channels that are strongly correlated in few trials', async () => {
  const random = new Random(1);
  const terms = range(11).map((source) => ({ source, target: source + 1, lag: 1, weight: 0.9 }));
  const session = sessionOfRuns(
    range(10).map(() => simulateProcess({ series: 12, terms }, 400, random)),
    12,
  );
  const { tables } = await analyse(spectralGraph, session, {
    ...AS_PUBLISHED,
    length: 32,
    bands: 3,
    hidden: false,
    resamples: 0,
  });
  for (const { source, target } of terms)
    expect(where(tables.edges, { source: `c${source}`, target: `c${target}` }).significant).toEqual([true]);
});

it('holds a signal to that rate too, and keeps its true edge', async () => {
  const channels = (weight: number) => (random: Random) => ({
    ...sessionOfRuns(
      [simulateProcess({ series: 3, terms: [{ source: 0, target: 1, lag: 1, weight }] }, 2000, random)],
      3,
    ),
    trialTables: [],
  });
  const runs = (weight: number, count: number, surrogates: number | null) =>
    repeated(jointGranger, count, channels(weight), { ...LAX, ...AS_PUBLISHED, surrogates });
  expect((await runs(0, 30, 0)).filter(edgeCount).length).toBeGreaterThan(20);
  expect((await runs(0, 30, null)).filter(edgeCount).length).toBeLessThanOrEqual(5);
  const [{ tables }] = await runs(0.3, 1, null);
  expect(where(tables.edges, { source: 'c0', target: 'c1' }).significant).toEqual([true]);
});
