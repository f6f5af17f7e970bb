import { mean, range } from 'd3-array';
import { where } from '../../../analysis/contract/table.ts';
import type { Session } from '../../../analysis/data/session.ts';
import type { GlmTables } from '../../../analysis/methods/glm/declaration.ts';
import { glm } from '../../../analysis/methods/glm/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse, asPercent, rejectionRate, within } from '../check.ts';
import type { Check } from '../check.ts';
import { burstingChecks } from '../scenarios/bursting.ts';
import { coupledSession } from '../scenarios/coupled-units.ts';
import { stimulatedNetwork } from '../scenarios/networks.ts';

export const method = `The defaults, without the held-out fits. That the coefficients equal statsmodels' to 1e-7 is among the unit tests.`;

async function fitRuns(runs: number, sessionOf: (random: Random) => Session, parameters = {}) {
  const all: GlmTables[] = [];
  for (const seed of range(runs))
    all.push(
      (await analyse(glm, sessionOf(new Random(seed)), { heldOut: 0, ...parameters }, {}, seed))
        .tables as GlmTables,
    );
  return all;
}

export async function* checks(): AsyncIterable<Check> {
  const nulls: [string, number, (random: Random) => Session][] = [
    [
      '5 units at 10 spikes/s for 100 s',
      40,
      (random) => coupledSession({ units: 5, rate: 10, seconds: 100 }, random),
    ],
    [
      '10 units at 2 spikes/s for 100 s',
      15,
      (random) => coupledSession({ units: 10, rate: 2, seconds: 100 }, random),
    ],
    [
      '6 refractory units that share a stimulus',
      25,
      (random) => stimulatedNetwork({ units: 6, trials: 80, edges: 0 }, random).session,
    ],
  ];
  for (const [what, runs, sessionOf] of nulls) {
    const all = await fitRuns(runs, sessionOf);
    yield {
      what: `${what}, ${runs} runs: pairs with p ≤ 0.05`,
      ...within(rejectionRate(all.flatMap(({ edges }) => [...edges.p])), -Infinity, 0.07, asPercent),
    };
    yield {
      what: 'Runs with any edge',
      ...within(
        Number(mean(all, ({ edges }) => Number(edges.significant.includes(true)))),
        -Infinity,
        0.15,
        asPercent,
      ),
    };
  }
  yield* burstingChecks(glm, 20, 0.003, { heldOut: 0 });
  const plan = { units: 2, rate: 20, seconds: 100, couplings: [{ source: 0, target: 1, jump: 0.7 }] };
  const all = await fitRuns(100, (random) => coupledSession(plan, random));
  const covered = all.flatMap(({ filters }) => {
    const { lag, coefficient, error } = where(filters, { source: 'u01', target: 'u02' });
    return [
      ...lag.map((time, knot) =>
        Number(Math.abs(coefficient[knot] - 0.7 * Math.exp(-time / 0.01)) <= 1.96 * error[knot]),
      ),
    ];
  });
  yield {
    what: 'A spike doubles a rate for about 10 ms, 100 runs: found',
    ...within(
      Number(mean(all, ({ edges }) => Number(where(edges, { source: 'u01' }).significant[0]))),
      0.9,
      Infinity,
      asPercent,
    ),
  };
  yield {
    what: 'The 95% intervals cover the filter at its knots',
    ...within(Number(mean(covered)), 0.91, 0.99, asPercent),
  };
  for (const family of ['poisson', 'bernoulli']) {
    const wide = await fitRuns(
      100,
      (random) => coupledSession({ units: 1, rate: 40, seconds: 100 }, random),
      { bin: 0.02, family },
    );
    yield {
      what: `Bins of 20 ms at 40 spikes/s, ${family}, 100 runs: the KS test rejects`,
      ...within(rejectionRate(wide.map(({ units }) => units.p[0])), -Infinity, 0.09, asPercent),
    };
  }
}
