import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from 'd3-array';
import { Random } from '../../../analysis/numerics/random.ts';
import { timeLimit } from '../benchmark.ts';
import type { Case, Outcome, Target } from '../benchmark.ts';

const [SESSIONS, SAMPLES, CHANNELS] = [5, 750, 192];

export const method = `Five sessions of 192 channels in two areas, with trials of 750 samples at 1 kHz, streamed from 16-bit flat files (4.3 GB at the full size of
Liu et al., 2024), so here the time includes reading. Neighbouring channels correlate at 0.95, and consecutive samples at 0.9. All 9,216 pairs between the areas are
tested with the default 3,000 draws of both bootstraps. The peer is the same algorithm in NumPy and SciPy on OpenBLAS’s threads; it builds no tables.`;

function writeSession(stem: string, trials: number, random: Random): void {
  const channels = range(CHANNELS).map((at) => ({ name: `c${at}`, area: at < CHANNELS / 2 ? 'V4' : 'PFC' }));
  writeFileSync(`${stem}.json`, JSON.stringify({ rate: 1000, type: 'int16', channels }));
  const rows = range(trials).map((trial) => `${(trial * SAMPLES) / 1000},${((trial + 1) * SAMPLES) / 1000}`);
  writeFileSync(`${stem}_trials.csv`, ['start,stop', ...rows].join('\n'));
  const state = new Float64Array(CHANNELS);
  const values = new Int16Array(SAMPLES * CHANNELS);
  for (let trial = 0; trial < trials; trial++) {
    for (let at = 0; at < values.length;) {
      for (let channel = 0, chain = 0; channel < CHANNELS; channel++) {
        state[channel] = 0.9 * state[channel] + random.uniform() - 0.5;
        values[at++] = 300 * (chain = 0.95 * chain + state[channel]);
      }
    }
    appendFileSync(`${stem}.bin`, new Uint8Array(values.buffer));
  }
}

export const cases: Case[] = [300, 3000].map((trials) => ({
  what: `${SESSIONS} × ${trials.toLocaleString('en-US')} trials`,
  analysis: 'multi-session-edges',
  parameters: { pairs: 'between-areas' },
  write: (folder) =>
    range(SESSIONS).forEach((day) => writeSession(join(folder, `day-${day}`), trials, new Random(day))),
  peer: ['edge_test.py', `${SAMPLES}`],
  figure: ({ tables }) => Number(tables.tests.statistic[0]),
}));

export function targets([, full]: Outcome[]): Target[] {
  const { ours, peer } = full;
  const ratios = (['seconds', 'processorSeconds'] as const).map((key) => ours[key] / (peer?.[key] ?? NaN));
  const apart = Math.abs(Number(ours.figure) / Number(peer?.figure) - 1);
  return [
    {
      what: 'Peak memory at full size',
      ours: `${ours.megabytes.toFixed(0)} MB`,
      accepted: 'under 1,500 MB',
      met: ours.megabytes < 1500,
    },
    { what: 'Time at full size', ...timeLimit(full, 120) },
    ...ratios.map((ratio, at) => ({
      what: `${at === 0 ? 'Time' : 'Processor time'} over NumPy’s`,
      ours: peer ? `${ratio.toFixed(2)} times` : '',
      accepted: 'at most 3 times',
      met: peer && ratio <= 3,
    })),
    {
      what: 'Relative difference from NumPy’s largest score',
      ours: peer ? apart.toExponential(1) : '',
      accepted: 'at most 1e-6',
      met: peer && apart <= 1e-6,
    },
  ];
}
