import { Random } from '../../../analysis/numerics/random.ts';
import { speedSession } from '../../validation/scenarios/confounded-counts.ts';
import { membersOf, printWholeRun, wholeRunReport } from '../whole-run.ts';

const TRIALS = 500;

export const method = `Every unit's rate follows the trial's speed, which is the confounder, and ten pairs share a gain. All else is at the defaults, so the time includes
choosing the bandwidth and the bound, the three baselines, the refits to halves and up to 19 surrogates. The solver is timed beside NumPy under [solvers](#solvers).`;

export const report = async () => wholeRunReport(import.meta.filename, 30);

if (import.meta.main)
  await printWholeRun(
    'confounded-graph',
    [speedSession(50, 10, TRIALS, new Random(1))],
    { confounder: 'speed' },
    ({ edges, points }) =>
      `${membersOf(edges)} units in ${TRIALS} trials, at ${points.share.length} values of the confounder`,
  );
