import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { max, min, range } from 'd3-array';
import { partsOf } from '../../../analysis/methods/dynamic-causal/fit.ts';
import { objectiveOf } from '../../../analysis/methods/dynamic-causal/objective.ts';
import { withKernelArrays } from '../../../analysis/numerics/dense.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { AS_PUBLISHED, sessionOfRuns } from '../../validation/scenarios/autoregressive.ts';
import { paperPlan, randomGraph, runsOf, simulateGraph } from '../../validation/scenarios/changing-dags.ts';
import type { Report, Target } from '../benchmark.ts';
import { pythonOnOneCore } from '../processes.ts';
import { membersOf, printWholeRun, wholeRunReport } from '../whole-run.ts';

export const method = `The paper's changing graph in 200 trials of 50 bins, as a signal, in the linear form. The whole run is at the defaults: 10 fits to tune, the fit itself, 39 to shuffled trials and 20 to halves.
A pass is the objective with its gradient over all times, on one core, beside the same in NumPy on OpenBLAS, batched over time. Its time is the fastest of many.`;

const MU = 0.1;

const simulated = (series: number, random: Random) =>
  simulateGraph(randomGraph(series, 1, true, random), 200, 50, random);

function onePass(series: number): Target[] {
  const random = new Random(1);
  const trials = simulated(series, random);
  const plan = paperPlan(trials);
  const ours = withKernelArrays((allocate) => {
    const { blocks, evaluate } = objectiveOf(plan, partsOf(plan, trials, allocate, random), allocate);
    blocks[0].values.set(blocks[0].values.map(() => 0.1 * random.normal()));
    const times = range(400).map(() => {
      const started = performance.now();
      evaluate(MU);
      return (performance.now() - started) / 1000;
    });
    return {
      seconds: Number(min(times)),
      knots: blocks[0].values.slice(),
      gradient: blocks[0].gradient.slice(),
    };
  });
  const folder = mkdtempSync(join(tmpdir(), 'spikeweave-bench-'));
  try {
    writeFileSync(join(folder, 'shape.json'), JSON.stringify({ ...plan, mu: MU }));
    writeFileSync(join(folder, 'trials.f64'), trials.values);
    writeFileSync(join(folder, 'knots.f64'), ours.knots);
    const peer = pythonOnOneCore<{ seconds: number; gradient: number[] }>('dynamic_causal.py', folder);
    const gap = Number(max(peer?.gradient ?? [], (slope, at) => Math.abs(slope - ours.gradient[at])));
    const shown = (seconds: number) => `${(1000 * seconds).toPrecision(2)} ms`;
    return [
      {
        what: `A pass with ${series} series`,
        ours: shown(ours.seconds),
        accepted: `at most NumPy’s${peer ? ` ${shown(peer.seconds)}` : ''}`,
        met: peer && ours.seconds <= peer.seconds,
      },
      {
        what: 'Largest difference between the gradients',
        ours: peer ? gap.toExponential(0) : '',
        accepted: 'under 1e-8',
        met: peer && gap < 1e-8,
      },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function report(): Promise<Report> {
  const whole = wholeRunReport(import.meta.filename, 20);
  return { ...whole, targets: [...whole.targets, ...[20, 50].flatMap(onePass)] };
}

if (import.meta.main) {
  const session = sessionOfRuns(runsOf(simulated(20, new Random(1))), 20);
  await printWholeRun(
    'dynamic-causal',
    [session],
    AS_PUBLISHED,
    ({ edges }) => `${membersOf(edges)} series, 200 trials, 50 bins`,
  );
}
