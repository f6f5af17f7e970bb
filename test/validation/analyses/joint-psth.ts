import { mean } from 'd3-array';
import { jointPsth } from '../../../analysis/methods/joint-psth/index.ts';
import { asPercent, rejectionRate, within } from '../check.ts';
import type { Check } from '../check.ts';
import {
  BURSTS,
  DRIFT,
  nullResults,
  plantedEdges,
  pooledP,
  RESPONDING,
  SHARP,
  SPARSE,
  STIMULUS,
} from '../scenarios/responding-pairs.ts';

const SETS = 20;

export const method = `${RESPONDING} Each false-positive rate pools the pairs of ${SETS} data sets of 20 units, with default parameters unless the row says otherwise.`;

const atLevel = (pValues: number[]) => within(rejectionRate(pValues), 0.02, 0.06, asPercent);

export async function* checks(): AsyncIterable<Check> {
  for (const [what, plan] of [STIMULUS, SPARSE, BURSTS, SHARP])
    yield {
      what: `${what}: pairs with p ≤ 0.05`,
      ...atLevel(pooledP(await nullResults(jointPsth, plan, SETS))),
    };
  yield {
    what: `${DRIFT[0]}: pairs with p ≤ 0.05`,
    ...atLevel(pooledP(await nullResults(jointPsth, DRIFT[1], SETS))),
  };
  const drifting = await nullResults(jointPsth, DRIFT[1], SETS, { driftBlocks: 1 });
  const warned = Number(mean(drifting, ({ warnings }) => Number(warnings.join().includes('drift blocks'))));
  yield {
    what: 'The same with `--drift-blocks 1`: results that warn of drift',
    ...within(warned, 0.9, Infinity, asPercent),
  };
  const found = Number(
    mean(await plantedEdges(jointPsth, 1, 50, { bin: 0.005, detailed: 0 }), ({ significant }) =>
      Number(significant),
    ),
  );
  yield {
    what: 'One shared spike a trial, bins of 5 ms: the pair is reported',
    ...within(found, 0.9, Infinity, asPercent),
  };
}
