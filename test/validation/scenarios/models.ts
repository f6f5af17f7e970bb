/** Many independent data sets from one known model, judged by goodness-of-fit. */
import { range } from 'd3-array';
import { rowsOf } from '../../../analysis/contract/table.ts';
import { goodnessOfFit } from '../../../analysis/methods/goodness-of-fit/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { steadyDrive } from '../../../analysis/simulate/network.ts';
import type { Network } from '../../../analysis/simulate/network.ts';
import { bumpyDrive, scaledDrive } from '../../../analysis/simulate/response.ts';
import { simulateTrials } from '../../../analysis/simulate/trials.ts';
import type { TrialPlan } from '../../../analysis/simulate/trials.ts';
import { analyse } from '../check.ts';

export interface Scenario extends Partial<Network>, Partial<TrialPlan> {
  drives: Network['drives'];
  /** Analyse the whole recording, as if it had no trials. */
  whole?: boolean;
}

/** 20 spikes a trial. */
const RESPONSE = bumpyDrive(5.5, [
  { centre: 0.4, width: 0.02, height: 40 },
  { centre: 1.2, width: 0.2, height: 14 },
]);

export const SCENARIOS = {
  poisson: { drives: [steadyDrive(20)] },
  sparsePoisson: { drives: [steadyDrive(1)] },
  inhomogeneous: { drives: [scaledDrive(RESPONSE, 2)] },
  sparseInhomogeneous: { drives: [scaledDrive(RESPONSE, 0.1)] },
  refractory: { drives: [steadyDrive(20)], refractory: 0.003 },
  refractoryResponse: { drives: [RESPONSE], refractory: 0.003 },
  /** Like the paper's pair: the first unit excites itself and the second, which excites it back. */
  hawkes: {
    drives: [steadyDrive(4), steadyDrive(6)],
    couplings: [
      { source: 0, target: 0, weight: 0.4, lags: [0, 0.02] },
      { source: 0, target: 1, weight: 0.4, lags: [0.002, 0.008] },
      { source: 1, target: 0, weight: 0.2, lags: [0.004, 0.01] },
    ],
  },
  strongHawkes: {
    drives: [steadyDrive(3)],
    couplings: [{ source: 0, target: 0, weight: 0.7, lags: [0, 0.02] }],
  },
  slowPoisson: { drives: [steadyDrive(5)] },
  slowWave: {
    drives: [{ rate: (time) => 8 + 5 * Math.sin(time / 6), ceiling: () => 13 }],
    trials: 1,
    length: 100,
    whole: true,
  },
  sparseHawkes: {
    drives: [steadyDrive(0.7)],
    couplings: [{ source: 0, target: 0, weight: 0.3, lags: [0, 0.01] }],
  },
} satisfies Record<string, Scenario>;

/**
 * Every unit of every data set, 40 trials of 2 s unless the scenario says otherwise. A limit of 199 simulations
 * leaves the chance of p ≤ 5% as it is.
 */
export async function judgeMany(scenario: Scenario, dataSets: number, models: string) {
  const { drives, couplings = [], refractory = 0, trials = 40, length = 2, whole, ...plan } = scenario;
  const results = [];
  for (const seed of range(dataSets)) {
    const session = simulateTrials(
      { drives, couplings, refractory },
      { trials, length, ...plan },
      new Random(seed),
    );
    results.push(
      (
        await analyse(
          goodnessOfFit,
          session,
          { models, replicates: 199 },
          { trials: whole ? 'none' : undefined },
          seed,
        )
      ).tables,
    );
  }
  const verdicts = results.flatMap((tables) => rowsOf(tables.verdicts));
  const tests = results.flatMap((tables) => rowsOf(tables.tests));
  const pValues = (rows: typeof tests) => rows.map(({ p }) => Number(p ?? NaN));
  return {
    verdicts,
    tests,
    verdictP: (model = models) => pValues(verdicts.filter((row) => row.model === model)),
    testP: (test: string, model = models) =>
      pValues(tests.filter((row) => row.test === test && row.model === model)),
  };
}
