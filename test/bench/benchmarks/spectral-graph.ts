import { Random } from '../../../analysis/numerics/random.ts';
import { sessionOfRuns } from '../../validation/scenarios/autoregressive.ts';
import { observedLinks, observedRuns, withHidden } from '../../validation/scenarios/hidden-series.ts';
import { membersOf, printWholeRun, wholeRunReport } from '../whole-run.ts';

const CHANNELS = 64;

export const method = `An autoregression with two parents for each channel and two hidden series, in 40 trials of 512 samples, with windows of 128. All else is at the defaults,
so the time includes tuning both penalties, the refits to halves and 19 surrogates. Memory includes the simulation. The solver is timed beside NumPy under [solvers](#solvers).`;

export const report = async () => wholeRunReport(import.meta.filename, 60);

if (import.meta.main) {
  const random = new Random(1);
  const model = withHidden(observedLinks(CHANNELS, random), CHANNELS, 2, random);
  const session = sessionOfRuns(observedRuns(model, CHANNELS, 40, 512, random), CHANNELS);
  await printWholeRun(
    'spectral-graph',
    [session],
    { bin: 1, length: 128 },
    ({ edges, sources, tuning }) =>
      `${membersOf(edges)} channels at ${sources.frequency.length} frequencies, ${tuning.sparsity.length} penalties tried`,
  );
}
