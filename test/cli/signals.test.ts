import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { expect, it } from 'vitest';
import { hasRecordings, recording } from '../recordings.ts';
import { writeSignalDays } from '../signal-files.ts';
import { commandLine } from './spikeweave.ts';

const { at, attempt, json, succeed } = commandLine();

it('gives the same result from flat files on one thread and from a project on two, once the files are gone', () => {
  mkdirSync(at('days'));
  writeSignalDays(at('days'));
  const settings = [
    '--low',
    '15',
    '--high',
    '30',
    '--pairs',
    'between-areas',
    '--rename',
    'day-2:spare=c11',
    '--stages',
    'early=0:0.4,late=0.6:1',
    '--draws',
    '200',
  ];
  const direct = json('run', 'multi-session-edges', 'days', ...settings, '--threads', '1');
  succeed('import', 'study.spikeweave', 'days');
  rmSync(at('days'), { recursive: true });
  expect(json('info', 'study.spikeweave').sessions[0]).toMatchObject({
    units: [],
    trials: 60,
    stop: 60,
    signals: [{ name: 'LFP', channels: 12, rate: 500, samples: 30_000 }],
  });
  expect(
    json('run', 'multi-session-edges', 'study.spikeweave', ...settings, '--threads', '2', '--out', 'out'),
  ).toEqual(direct);
  expect(direct.tables.edges).toContainEqual(
    expect.objectContaining({ source: 'c2', target: 'c9', group: 'late', significant: true }),
  );
  expect(direct.tables.tests).toMatchObject([{ pairs: 36 }, { pairs: 36 }]);
  expect(readFileSync(at('out', 'methods.txt'), 'utf8')).toMatch(
    /above 15 Hz and below 30 Hz.*--rename 'day-2:spare=c11'/s,
  );

  succeed('raster', 'study.spikeweave', '--sessions', 'day-1', '--channels', 'c3', '--out', 'traces');
  expect(readFileSync(at('traces', 'signal-day-1.drawn.csv'), 'utf8')).toMatch(
    /channel,time,value,unit\nc3,/,
  );
  expect(attempt('run', 'hawkes', 'study.spikeweave')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('day-1 has 0'),
  });
});

it.skipIf(!hasRecordings)(
  'reads a BrainVision recording, and finds that its ECoG has an average reference',
  () => {
    const folder = recording('lfp-ecog-brainvision');
    const { channels, names, rate, samples } = JSON.parse(
      readFileSync(`${folder}/expected.json`, 'utf8'),
    ).signals;
    expect(json('info', folder).sessions).toMatchObject([
      { signals: [{ channels, channelNames: names, rate, samples }] },
    ]);
    expect(attempt('run', 'multi-session-edges', folder)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/ECOG_RIGHT_5 .* average reference/),
    });
  },
);
