import { range } from 'd3-array';
import { Random } from '../../../analysis/numerics/random.ts';
import { hasRecordings, recording } from '../../recordings.ts';
import { sessionOfRuns } from '../../validation/scenarios/autoregressive.ts';
import { simulateWithFactors, twoMatrices } from '../../validation/scenarios/joint-processes.ts';
import { membersOf, printWholeRun, wholeRunReport } from '../whole-run.ts';

export const method = `The recording is \`monkey-reach-61units\`: 210 reaches of 0.4 s, with the targets as the conditions. Its lowest rate is set to zero, but units with under 10 spikes
in some condition are still left out. The simulation has its full size, with 3% of pairs linked and two factors in the noise, and a bin of one sample. All else is at the defaults, so the time includes
tuning both penalties, the separate fits, the refits to halves, up to 19 surrogates and the held-out forecasts. The solver is timed beside NumPy under [solvers](#solvers).`;

export const report = async () =>
  wholeRunReport(import.meta.filename, 30, hasRecordings ? ['simulated', 'recorded'] : ['simulated']);

function simulated() {
  const random = new Random(1);
  const matrices = twoMatrices(61, 0.03, 0.6, 0.7, random);
  const [conditions, trials, length] = [7, 30, 16 * 61];
  const runs = range(conditions).flatMap((own) => {
    const run = simulateWithFactors(matrices[own % 2], 16 * trials, 2, random);
    return range(trials).map((trial) => run.subarray(trial * length, (trial + 1) * length));
  });
  const session = sessionOfRuns(runs, 61);
  const values = runs.map((_, trial) => `target ${Math.floor(trial / trials)}`);
  session.trialTables[0].columns.push({ name: 'condition', isTime: false, values });
  return [session];
}

async function recorded() {
  const { readRecording } = await import('../../../db/import/index.ts');
  return readRecording(recording('monkey-reach-61units', 'ex1_spikecounts.mat'), { binWidth: 0.001 });
}

if (import.meta.main) {
  const kind = process.argv[2];
  const [sessions, parameters] =
    kind === 'recorded' ? [await recorded(), { minRate: 0 }] : [simulated(), { bin: 1 }];
  await printWholeRun(
    'joint-granger',
    sessions,
    parameters,
    ({ edges, conditions }) => `${membersOf(edges)} ${kind} series in ${conditions.group.length} conditions`,
  );
}
