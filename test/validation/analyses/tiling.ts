import { mean, range } from 'd3-array';
import { tiling } from '../../../analysis/methods/tiling/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse, asPercent, rejectionRate, within } from '../check.ts';
import type { Check } from '../check.ts';
import {
  DRIFT,
  nullResults,
  plantedEdges,
  pooledP,
  RESPONDING,
  STIMULUS,
} from '../scenarios/responding-pairs.ts';
import { pointNetwork } from '../scenarios/synapses.ts';
import type { PointPlan } from '../scenarios/synapses.ts';

const SETS = 5;
const EVERY_PAIR = { threshold: 0, fdr: 0.5 };

export const method = `Each false-positive rate pools the pairs of ${SETS} data sets of 20 independent units, with every pair tested. Two standard errors about 5% are
accepted. Without trials, the recording lasts 120 s. With them there are 10 units. ${RESPONDING}`;

const atLevel = (pValues: number[]) => within(rejectionRate(pValues), -Infinity, 0.065, asPercent);

const CONTINUOUS: [string, Omit<PointPlan, 'seconds'>][] = [
  ['0.2 to 1 spikes/s', { rates: [0.2, 1] }],
  ['1 to 10 spikes/s', { rates: [1, 10] }],
  ['Bursts', { rates: [1, 3], bursts: true }],
  ['Times in whole milliseconds', { rates: [1, 5], sampleRate: 1000 }],
];

export async function* checks(): AsyncIterable<Check> {
  for (const [what, plan] of CONTINUOUS) {
    const results = [];
    for (const seed of range(SETS))
      results.push(
        await analyse(tiling, pointNetwork({ ...plan, seconds: 120 }, new Random(seed)).session, EVERY_PAIR),
      );
    const coefficient = Number(
      mean(results.flatMap(({ tables }) => [...(tables.edges.weight as Float64Array)])),
    );
    yield {
      what: `${what}: mean coefficient`,
      paper: '0 at any rate',
      ...within(coefficient, -0.005, 0.005, (value) => value.toFixed(3)),
    };
    yield { what: `${what}: pairs with p ≤ 0.05`, ...atLevel(pooledP(results)) };
  }
  for (const [what, plan] of [STIMULUS, DRIFT]) {
    yield {
      what: `${what}: pairs with p ≤ 0.05`,
      ...atLevel(pooledP(await nullResults(tiling, { ...plan, units: 10 }, SETS, EVERY_PAIR))),
    };
  }
  const found = Number(
    mean(await plantedEdges(tiling, 1, 20, { dt: 0.002 }), ({ significant }) => Number(significant)),
  );
  yield {
    what: 'One shared spike a trial, Δt = 2 ms: the pair is reported',
    ...within(found, 0.9, Infinity, asPercent),
  };
}
