import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { range, sum } from 'd3-array';
import { Curves, rootMeanSquare } from '../../../analysis/methods/time-varying-var/curves.ts';
import { fitLagged } from '../../../analysis/methods/time-varying-var/estimate.ts';
import { localMoments } from '../../../analysis/methods/time-varying-var/kernel.ts';
import { localCorrelation, residualsOf } from '../../../analysis/methods/time-varying-var/precision.ts';
import { pilotSizes, scadSlope } from '../../../analysis/methods/time-varying-var/select.ts';
import { climePath } from '../../../analysis/numerics/clime-path.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { AS_PUBLISHED, sessionOfRuns } from '../../validation/scenarios/autoregressive.ts';
import { changingSpikes } from '../../validation/scenarios/changing-spikes.ts';
import { cellsOf as cellsOfSeries, driftingSeries } from '../../validation/scenarios/drifting-series.ts';
import { onThisThread } from '../../validation/scenarios/joint-processes.ts';
import { memoryLimit, timeLimit, usesBothCores } from '../benchmark.ts';
import type { Measurement, Report } from '../benchmark.ts';
import { cellsOf, fastest, measure, pythonOnOneCore } from '../processes.ts';
import { membersOf, printWholeRun } from '../whole-run.ts';

export const method = `The whole runs use two threads and the defaults, so they include all three stages, their tuning, the bands and the tests. The first is the paper's Example 1.
The inner steps are on that example, on one core each. Stage 2 forms the local moments and follows every target through the same 15 sets of weights to the same tolerance; the peer is the same block descent, with each step a NumPy operation over all times.
Stage 3 is one time's CLIME at 8 bounds; the peer gives each linear programme to SciPy's HiGHS, which cannot follow a path. Agreement is in the sum of the solution's norms.`;

const [SERIES, ROWS] = [50, 400];
const TOLERANCE = 1e-7;

const example = (series: number, rows: number) => driftingSeries(1, series, rows, new Random(1)).values;

const WHOLE_RUNS = {
  usual: () => ({ ...sessionOfRuns([example(SERIES, ROWS)], SERIES), trialTables: [] }),
  wide: () => ({ ...sessionOfRuns([example(160, ROWS)], 160), trialTables: [] }),
  long: () => changingSpikes({ kind: 'switch', layout: 'session', units: 100, seconds: 7200 }, 1).session,
};

async function addInnerSteps({ rows, targets }: Report) {
  const { cells, bandwidth } = cellsOfSeries(example(SERIES, ROWS), SERIES);
  const fit = await fitLagged(cells, bandwidth, { localPenalty: null, curvePenalty: null }, onThisThread);
  const weights = range(SERIES).map((target) => {
    const sizes = pilotSizes({ ...fit, penalty: null }, target);
    return range(15).map((step) => sizes.map((size) => scadSlope(size, 0.87 ** step)));
  });
  const { correlation } = localCorrelation(localMoments(residualsOf(cells, fit.selections), bandwidth), 10);
  const bounds = range(8).map((step) => 0.7 * 0.77 ** step);
  const steps = {
    curves() {
      const moments = localMoments(cells, bandwidth);
      return sum(weights, (path, target) => {
        const curves = new Curves(moments, target);
        for (const own of path) curves.solve(own, TOLERANCE);
        return sum(curves.values, rootMeanSquare);
      });
    },
    clime: () => sum(climePath(correlation, SERIES, bounds), (columns) => sum(columns, Math.abs)),
  };
  const folder = mkdtempSync(join(tmpdir(), 'spikeweave-bench-'));
  try {
    writeFileSync(
      join(folder, 'problem.json'),
      JSON.stringify({ series: SERIES, bandwidth, bounds, tolerance: TOLERANCE }),
    );
    const arrays = {
      values: cells.values,
      cells: cells.cellOfBin.subarray(1),
      weights: weights.flat().flatMap((own) => [...own]),
      correlation,
    };
    for (const [name, values] of Object.entries(arrays))
      writeFileSync(join(folder, `${name}.f64`), Float64Array.from(values));
    for (const [name, what] of [
      ['curves', 'Stage 2'],
      ['clime', 'Stage 3'],
    ] as const) {
      const seconds = await fastest(steps[name]);
      const peer = pythonOnOneCore<{ seconds: number; figure: number }>('drifting_curves.py', name, folder);
      const [factor, gap] = peer
        ? [peer.seconds / seconds, Math.abs(steps[name]() / peer.figure - 1)]
        : [NaN, NaN];
      rows.push([
        `${what} alone`,
        `${seconds.toPrecision(2)} s`,
        '',
        '',
        peer ? `${peer.seconds.toPrecision(2)} s` : '',
      ]);
      targets.push(
        {
          what: `${what}, speed over the peer’s`,
          ours: peer ? `${factor.toFixed(1)} times` : '',
          accepted: 'at least 1 times',
          met: peer && factor >= 1,
        },
        {
          what: `${what}, relative difference`,
          ours: peer ? gap.toExponential(0) : '',
          accepted: 'under 1e-3',
          met: peer && gap < 1e-3,
        },
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function report(): Promise<Report> {
  const runs = Object.keys(WHOLE_RUNS).map(
    (kind) => measure(process.execPath, import.meta.filename, kind) as Measurement & { what: string },
  );
  const found: Report = {
    header: ['Case', 'Time', 'Processor', 'Memory', 'Peer’s time'],
    rows: runs.map((ours) => [ours.what, ...cellsOf(ours), '']),
    targets: [
      { what: `Time, ${runs[0].what}`, ...timeLimit({ ours: runs[0], peer: null }, 60) },
      ...runs.map((ours) => ({ what: `Memory, ${ours.what}`, ...memoryLimit({ ours, peer: null }) })),
      { ...usesBothCores({ ours: runs[1], peer: null }), what: `Cores in use, ${runs[1].what}` },
    ],
  };
  await addInnerSteps(found);
  return found;
}

if (import.meta.main) {
  const kind = process.argv[2] as keyof typeof WHOLE_RUNS;
  await printWholeRun(
    'time-varying-var',
    [WHOLE_RUNS[kind]()],
    kind === 'long' ? {} : AS_PUBLISHED,
    ({ edges, fits }) =>
      `${membersOf(edges)} ${kind === 'long' ? 'units' : 'series'} × ${Number(fits.samples[0]).toLocaleString('en-US')} bins`,
  );
}
