/** Runs the manual's commands as they are written, on small stand-ins for the reader's files. */
import { writeFileSync } from 'node:fs';
import { range } from 'd3-array';
import { beforeAll, expect, it, vi } from 'vitest';
import { newFigure } from '../../analysis/charts/figure.ts';
import type { Session } from '../../analysis/data/session.ts';
import { Random } from '../../analysis/numerics/random.ts';
import { simulatedSession, trialsAround } from '../../analysis/simulate/recording.ts';
import { Project } from '../../db/project.ts';
import { createProgram } from '../../engine/cli/main.ts';
import { signalSession } from '../planted-signals.ts';
import { commandsIn, PAGES } from './manual-pages.ts';
import { commandLine } from './spikeweave.ts';

const { at } = commandLine();
const [TRIALS, PERIOD, RATE] = [24, 2, 250];

/** Five units and five channels, with every event and column that a page names. */
function standIn(name: string, seed: number, names = ['u1', 'u2', 'u3', 'u4', 'u5']): Session {
  const [random, seconds] = [new Random(seed), TRIALS * PERIOD];
  const zeros = range(TRIALS).map((trial) => PERIOD * trial + 0.5);
  const column = (name: string, value: (trial: number) => string | number, isTime = false) => ({
    name,
    isTime,
    values: range(TRIALS).map(value),
  });
  const trials = trialsAround(
    zeros,
    [-0.5, 1],
    [
      column('condition', (trial) => (trial % 2 ? 'odd' : 'even')),
      column('direction', (trial) => 90 * (trial % 4)),
      column('speed', () => random.uniform()),
      column('odour', (trial) => (trial % 2 ? 'mint' : 'lime')),
      ...['cue', 'go', 'stimulus'].map((event) => column(event, (trial) => zeros[trial], true)),
    ],
  );
  const trains = names.map(() =>
    Float64Array.from(range(8 * seconds), () => seconds * random.uniform()).sort(),
  );
  const session = simulatedSession(trains, seconds, {
    name,
    trials,
    facts: (unit) => ({ area: unit < 2 ? 'V4' : 'PFC', electrode: String(unit) }),
  });
  const [signal] =
    signalSession({ channels: 5, trials: 1, samples: seconds * RATE, rate: RATE, memory: () => 0.5 }, random)
      .signals ?? [];
  const channels = signal.channels.map((channel, place) => ({
    ...channel,
    name: place < 4 ? String(place + 1) : 'whisker',
    area: place < 2 ? 'V4' : 'PFC',
  }));
  return {
    ...session,
    units: session.units.map((unit, place) => ({ ...unit, name: names[place] })),
    events: [{ name: 'reward', times: Float64Array.from(zeros, (zero) => zero + random.uniform()) }],
    signals: [{ ...signal, channels }],
  };
}

/** A project stands in for each of these, since the readers have tests of their own. */
const PROJECTS: Record<string, () => Session[]> = {
  'day1.nwb': () => [standIn('day1', 1)],
  'before.nwb': () => [standIn('before', 2)],
  'after.nwb': () => [standIn('after', 3)],
  'lfp.mat': () => [{ ...standIn('lfp', 4), units: [] }],
  'counts.csv': () => [standIn('counts', 5, ['653', '658', '711'])],
  'mclust-ca1-tmaze': () => [{ ...standIn('maze', 6), trialTables: [] }],
  'culture.spikeweave': () => [{ ...standIn('culture', 7), trialTables: [] }],
  'lab.spikeweave': () => [standIn('day1', 1)],
  'study.spikeweave': () => [standIn('day1', 1), standIn('day2', 2)],
};
const projectFor = (name: string) => `${name.replace(/\.\w+$/, '')}.spikeweave`;

/**
 * The tutorial has a test of its own. The rest of these are only parsed, in manual.test.ts: they do not end, need a cluster,
 * take minutes, or show how one kind of file is read.
 */
const ELSEWHERE = /example\.spikeweave|^serve |--slurm|--form nonlinear|^info |winny131|odour-1/;

async function run(...words: string[]) {
  const printed = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  const warned = vi.spyOn(process.stderr, 'write').mockReturnValue(true);

  const placed = words
    .flatMap((word) =>
      word === 'data/*.nwb' ? ['before.csv', 'after.csv'] : word in PROJECTS ? projectFor(word) : word,
    )
    .map((word, place, all) =>
      /\.(spikeweave|csv|json)$/.test(word) || all[place - 1] === '--out' ? at(word) : word,
    );
  try {
    await createProgram().parseAsync(placed, { from: 'user' });
    return [...printed.mock.calls, ...warned.mock.calls].map(([text]) => text).join('');
  } finally {
    vi.restoreAllMocks();
  }
}

beforeAll(async () => {
  for (const [name, sessions] of Object.entries(PROJECTS)) {
    const project = Project.create(at(projectFor(name)));
    project.addSessions(sessions());
    project.close();
  }
  const random = new Random(8);
  const rows = (row: (unit: number, trial: number) => string) =>
    range(4)
      .flatMap((unit) => range(20).flatMap((trial) => range(30).map(() => row(unit, trial))))
      .join('\n');
  for (const name of ['spikes', 'before', 'after'])
    writeFileSync(
      at(`${name}.csv`),
      `unit,trial,time,condition\n${rows((unit, trial) => `u${unit + 1},${trial},${10 * random.uniform()},${trial % 2 ? 'odd' : 'even'}`)}`,
    );
  writeFileSync(at('retina.csv'), `unit,time\n${rows((unit) => `u${unit + 1},${100 * random.uniform()}`)}`);
  writeFileSync(
    at('positions.csv'),
    `unit,x,y\n${range(4)
      .map((unit) => `u${unit + 1},${100 * unit},0`)
      .join('\n')}`,
  );
  for (const id of ['synapses', 'psth', 'hawkes', 'tiling']) await run('run', id, 'lab.spikeweave');
  await run('run', 'hawkes', 'study.spikeweave', '--sessions', 'day1');
  const study = Project.open(at('study.spikeweave'));
  const chart = {
    kind: 'plot',
    title: 'Rate',
    x: { label: 'Time (s)', domain: [0, 1] },
    y: { label: 'Rate (spikes/s)', domain: [0, 1] },
    layers: [],
  } as const;
  study.addToFigure(newFigure('Figure 1'), { chart, origin: 'day1', provenance: '', revisions: [] });
  study.close();
});

it.each(
  PAGES.flatMap(commandsIn)
    .filter((words) => !ELSEWHERE.test(words.join(' ')))
    .map((words) => [words.join(' '), words] as const),
)('runs: %s', async (_, words) => {
  const text = await run(...words);
  expect(text).not.toBe('');
  expect(text).not.toMatch(/NaN|undefined|\[object/);
});
