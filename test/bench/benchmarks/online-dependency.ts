import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { range, sum } from 'd3-array';
import { gridOf } from '../../../analysis/methods/online-dependency/rows.ts';
import { track } from '../../../analysis/methods/online-dependency/track.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { simulatedSession } from '../../../analysis/simulate/recording.ts';
import { hasRecordings, recording } from '../../recordings.ts';
import { driftingProcess } from '../../validation/scenarios/drifting-coefficients.ts';
import { memoryLimit, timeLimit, usesBothCores } from '../benchmark.ts';
import type { Measurement, Report } from '../benchmark.ts';
import { cellsOf, fastest, printedBy, pythonOnOneCore } from '../processes.ts';
import { membersOf, printWholeRun } from '../whole-run.ts';

const [SERIES, BINS, PARTICLES, BIN] = [30, 5000, 100, 0.05];
const RATE = 10;
const SAMPLED_BINS = 1000;
const MODEL = { mixing: 'redrawn', constant: 10, drift: 700 } as const;

export const method = `Poisson units at ${RATE} spikes/s are run as in the paper, with every input of every target and an update at every bin, and without the simpler filters. The recording, \`mclust-ca1-tmaze\`, is run with the defaults.
The step as published is timed on one core, for ${SAMPLED_BINS.toLocaleString('en-US')} bins of one target with ${SERIES} inputs, beside the same step in NumPy with all particles in one array.`;

async function stepCosts() {
  const rows = driftingProcess(SERIES, SAMPLED_BINS, new Random(1)).rowsOf(0);
  const follow = (particles: number) =>
    track([rows], SERIES, gridOf(SAMPLED_BINS, 1), { ...MODEL, particles }, new Random(1));
  const [quarter, seconds] = [
    await fastest(() => follow(PARTICLES / 4)),
    await fastest(() => follow(PARTICLES)),
  ];
  const folder = mkdtempSync(join(tmpdir(), 'spikeweave-bench-'));
  const file = join(folder, 'rows.f64');
  const flat = range(SAMPLED_BINS).flatMap((row) => [
    ...rows.inputs.subarray(row * SERIES, (row + 1) * SERIES),
    rows.values[row],
  ]);
  writeFileSync(file, Float64Array.from(flat));
  const words = [SERIES, PARTICLES, MODEL.constant, MODEL.drift].map(String);
  const peer = pythonOnOneCore<{ seconds: number; error: number }>('particle_learning.py', file, ...words);
  rmSync(folder, { recursive: true });
  return { quarter, seconds, error: sum(follow(PARTICLES).error) / SAMPLED_BINS, peer };
}

export async function report(): Promise<Report> {
  const sizes = [
    [BINS, PARTICLES],
    [BINS, PARTICLES / 10],
    [10 * BINS, PARTICLES / 10],
    ...(hasRecordings ? [[]] : []),
  ];
  const runs = sizes.map((size) =>
    printedBy<Measurement & { what: string }>(process.execPath, [import.meta.filename, ...size.map(String)]),
  );
  const [full, short, long, recorded] = runs.map((ours) => ({ ours, peer: null }));
  const { quarter, seconds, error, peer } = await stepCosts();
  const each = (total: number) => `${((1e6 * total) / SAMPLED_BINS / PARTICLES).toFixed(1)} µs`;
  const growth = long.ours.megabytes / short.ours.megabytes;
  return {
    header: ['Case', 'Time', 'Processor', 'Memory'],
    rows: [
      ...runs.map((ours) => [ours.what, ...cellsOf(ours)]),
      ['One step of one particle', each(seconds), '', ''],
      ['The same in NumPy', peer ? each(peer.seconds) : '', '', ''],
    ],
    targets: [
      { what: `Time with ${PARTICLES} particles`, ...timeLimit(full, 120) },
      usesBothCores(full),
      { what: 'Memory', ...memoryLimit(full) },
      {
        what: 'Memory at ten times the bins',
        ours: `${growth.toFixed(2)} times`,
        accepted: 'at most 1.25 times',
        met: growth <= 1.25,
      },
      {
        what: 'Speed of the step over NumPy’s',
        ours: peer ? `${(peer.seconds / seconds).toFixed(1)} times` : '',
        accepted: 'at least 1',
        met: peer && seconds <= peer.seconds,
      },
      {
        what: 'Forecast error, ours and NumPy’s',
        ours: peer ? `${error.toFixed(3)} and ${peer.error.toFixed(3)}` : '',
        accepted: 'within 3%',
        met: peer && Math.abs(error / peer.error - 1) <= 0.03,
      },
      {
        what: 'Time for four times the particles, which the paper finds linear',
        ours: `${(seconds / quarter).toFixed(1)} times`,
        accepted: '3 to 5 times',
        met: Math.abs(seconds / quarter - 4) <= 1,
      },
      ...(recorded ? [{ what: 'Time for the recording', ...timeLimit(recorded, 60) }] : []),
    ],
  };
}

if (import.meta.main) {
  const [bins, particles] = process.argv.slice(2).map(Number);
  if (bins) {
    // Drawn straight into typed arrays: the network simulator's own peak would hide the analysis's.
    const [random, seconds] = [new Random(1), bins * BIN];
    const trains = range(SERIES).map(() =>
      new Float64Array(RATE * seconds).map(() => seconds * random.uniform()).sort(),
    );
    const session = simulatedSession(trains, seconds);
    await printWholeRun(
      'online-dependency',
      [session],
      { follow: 'all', step: BIN, particles, compare: false },
      ({ edges }) =>
        `${membersOf(edges)} units × ${bins.toLocaleString('en-US')} bins × ${particles} particles`,
    );
  } else {
    const { readRecording } = await import('../../../db/import/index.ts');
    const sessions = await readRecording(recording('mclust-ca1-tmaze'));
    await printWholeRun(
      'online-dependency',
      sessions,
      {},
      ({ edges }) => `${membersOf(edges)} recorded units for 77 min`,
    );
  }
}
