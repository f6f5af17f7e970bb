import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { max } from 'd3-array';
import { rowsOf } from '../../../analysis/contract/table.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse } from '../../../engine/analyse.ts';
import {
  AS_PUBLISHED,
  channelOf,
  rungeNetwork,
  sessionOfRuns,
  simulateProcess,
} from '../../validation/scenarios/autoregressive.ts';
import { memoryLimit, timeLimit, usesBothCores } from '../benchmark.ts';
import type { Case, Measurement, Outcome, Target } from '../benchmark.ts';
import { peerScript, printedBy, PYTHON } from '../processes.ts';
import { sparseNetwork } from '../searches.ts';

export const method = `The cases are units at 2 to 10 spikes/s, each driven by two others, at the defaults. The peer is tigramite, if \`SPIKEWEAVE_PYTHON\` can import it, on 20 series of the paper's linear model with 5 lags, α_PC = 0.2 and no cap on either side. Our time there is that of the first run in its process, with the starting of its threads, and includes the two measures that MCI is drawn beside.`;

export const cases: Case[] = [1000, 10_000].map((seconds) => ({
  what: `200 units in ${(100 * seconds).toLocaleString('en-US')} bins`,
  analysis: 'pcmci',
  simulate: () => sparseNetwork(200, seconds),
}));

async function besideTigramite(steps: number): Promise<Target[]> {
  const [random, folder] = [new Random(1), mkdtempSync(join(tmpdir(), 'spikeweave-bench-'))];
  const run = simulateProcess(rungeNetwork(20, 0.287, 0, random), steps, random);
  const session = sessionOfRuns([run], 20);
  const started = performance.now();
  const { tables } = await analyse('pcmci', [session], {
    threads: 2,
    parameters: { ...AS_PUBLISHED, level: 0.2, mostGiven: 100, sourceParents: 100 },
  });
  const seconds = (performance.now() - started) / 1000;
  const what = `20 series of ${steps.toLocaleString('en-US')} samples: faster than tigramite`;
  if (spawnSync(PYTHON, ['-c', 'import tigramite']).status !== 0)
    return [{ what, ours: `${seconds.toFixed(2)} s`, accepted: 'at least 50 times', met: null }];
  writeFileSync(join(folder, 'series.f64'), run);
  const peer = printedBy<Measurement>(PYTHON, [
    '-B',
    peerScript('tigramite_pcmci.py'),
    join(folder, 'series.f64'),
    '20',
  ]);
  const found = new Float64Array(new Uint8Array(readFileSync(join(folder, 'series.found'))).buffer);
  rmSync(folder, { recursive: true });
  const gap = Number(
    max(rowsOf(tables.links), ({ source, target, lag, value, p }) => {
      const cell = (20 * channelOf(source) + channelOf(target)) * 6 + Number(lag);
      return Math.max(
        Math.abs(Number(value) - found[cell]),
        Math.abs(Number(p) - found[found.length / 2 + cell]),
      );
    }),
  );
  const factor = peer.seconds / seconds;
  return [
    {
      what,
      ours: `${factor.toFixed(0)} times (${seconds.toFixed(2)} s, ${peer.seconds.toFixed(1)} s)`,
      accepted: 'at least 50 times',
      met: factor >= 50,
    },
    {
      what: 'The largest difference in a value or p-value',
      ours: gap.toExponential(0),
      accepted: 'under 1e-8',
      met: gap < 1e-8,
    },
  ];
}

export async function targets([usual, long]: Outcome[]): Promise<Target[]> {
  return [
    ...(await besideTigramite(2000)),
    ...(await besideTigramite(20_000)),
    { what: 'Time, 100,000 bins', ...timeLimit(usual, 60) },
    { what: 'Memory', ...memoryLimit(usual) },
    { what: 'Memory at ten times the bins', ...memoryLimit(long) },
    usesBothCores(long),
  ];
}
