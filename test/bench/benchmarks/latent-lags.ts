import { Random } from '../../../analysis/numerics/random.ts';
import { sessionOfRuns } from '../../validation/scenarios/autoregressive.ts';
import { randomDelayModel, simulateDelays } from '../../validation/scenarios/random-delays.ts';
import { membersOf, printWholeRun, wholeRunReport } from '../whole-run.ts';

const BINS = 100_000;

export const method = `Hidden states with two parents each on average, seen through delays of up to 3 bins. A bin is one sample. All else is at the defaults, so the time includes
choosing θmax, d and the penalty, both baselines, the refits to halves and 19 surrogates. Each surrogate sums its lagged covariances afresh; \`--surrogates 0\` leaves them out. Memory includes the simulation. Algorithm 1, which is not the default, is timed beside NumPy under [solvers](#solvers).`;

export const report = async () => wholeRunReport(import.meta.filename, 30);

if (import.meta.main) {
  const random = new Random(1);
  const session = sessionOfRuns([simulateDelays(randomDelayModel(30, 2, 3, random), BINS, random)], 30);
  await printWholeRun(
    'latent-lags',
    [session],
    { bin: 1 },
    ({ edges }) => `${membersOf(edges)} series in ${BINS.toLocaleString('en-US')} bins`,
  );
}
