import { range } from 'd3-array';
import { correlations } from '../../../analysis/methods/correlations/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse, asPercent, rejectionRate, within } from '../check.ts';
import type { Check } from '../check.ts';
import { FIRINGS, shuffledLevels, unrelatedUnits } from '../scenarios/unrelated-units.ts';
import type { Firing } from '../scenarios/unrelated-units.ts';

const [DATA_SETS, UNITS, TRIALS, LEVELS] = [100, 30, 160, 8];

export const method = `${DATA_SETS} data sets of ${UNITS} independent units (\`test/validation/scenarios/unrelated-units.ts\`), in ${TRIALS} trials
of 1 s at ${LEVELS} levels in a random order. A false positive is p ≤ 0.05. As no pair is correlated, the false discovery rate is the share
of data sets with any pair reported; over ${DATA_SETS} of them, a true 5% comes out at 10% or under in 99 runs of 100.`;

async function edgesOf(firing: Firing, seed: number) {
  const random = new Random(FIRINGS.indexOf(firing), seed);
  const plan = { units: UNITS, trials: TRIALS, condition: shuffledLevels(LEVELS, TRIALS, random) };
  return (await analyse(correlations, unrelatedUnits(firing, plan, random), { minRate: 0 })).tables.edges;
}

export async function* checks(): AsyncIterable<Check> {
  for (const firing of FIRINGS) {
    const all = await Promise.all(range(DATA_SETS).map((seed) => edgesOf(firing, seed)));
    yield {
      what: `False positives of noise correlation, ${firing} units`,
      ...within(rejectionRate(all.flatMap(({ p }) => [...(p as Float64Array)])), -Infinity, 0.06, asPercent),
    };
    const wrong = all.filter(({ significant }) => [...significant].some(Boolean)).length / DATA_SETS;
    yield { what: `False discovery rate, ${firing} units`, ...within(wrong, -Infinity, 0.1, asPercent) };
  }
}
