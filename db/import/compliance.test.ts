/** What every reader of spikes must do. A new reader adds a writer of the same small recording here. */
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { countWithin } from '../../analysis/data/intervals.ts';
import { DataError } from '../../analysis/errors.ts';
import { scratchFolder } from '../../test/scratch-folder.ts';
import { npy, nwbFile } from '../../test/source-files.ts';
import { Project } from '../project.ts';
import { readRecording, SPIKE_READERS } from './index.ts';

const TRAINS = { 2: [0.125, 0.5, 2.75], 10: [0.25, 1.5] };

/** `path` is what a user opens, and `data` a file in it that holds spikes. */
const WRITERS: Record<string, () => Promise<{ path: string; data: string }>> = {
  async nwb() {
    const path = await nwbFile({
      'units/id': Int32Array.of(2, 10),
      'units/spike_times': Object.values(TRAINS).flat(),
      'units/spike_times_index': Uint32Array.of(3, 5),
    });
    return { path, data: path };
  },
  async phy() {
    const path = scratchFolder({
      'params.py': 'sample_rate = 8000.',
      'spike_times.npy': npy(BigUint64Array.of(1000n, 2000n, 4000n, 12000n, 22000n)),
      'spike_clusters.npy': npy(Int32Array.of(2, 10, 2, 10, 2)),
    });
    return { path, data: join(path, 'spike_times.npy') };
  },
  async 'spike-table'() {
    const path = join(
      scratchFolder({ 'a.csv': 'unit,time\n10,0.25\n2,0.125\n2,0.5\n10,1.5\n2,2.75\n' }),
      'a.csv',
    );
    return { path, data: path };
  },
  async 'unit-files'() {
    const path = scratchFolder({
      '2.txt': TRAINS[2].join('\n'),
      '10.txt': TRAINS[10].join('\n'),
      'README.txt': '1\n',
    });
    return { path, data: join(path, '2.txt') };
  },
};

describe.each(SPIKE_READERS.map(({ id }) => id))('the %s reader', (format) => {
  it('gives sorted seconds in shared memory, inside the observed time, and leaves the source alone', async () => {
    const { path, data } = await WRITERS[format]();
    const before = readFileSync(data);
    const shares: number[] = [];
    const [session, ...others] = await readRecording(path, {}, (share) => shares.push(share));
    expect(others).toEqual([]);
    expect(session).toMatchObject({ source: { path, format }, clock: 'continuous', trialTables: [] });
    expect(session.units.map(({ name, spikes }) => [name, [...spikes]])).toEqual(Object.entries(TRAINS));
    for (const { spikes } of session.units) {
      expect(spikes.buffer).toBeInstanceOf(SharedArrayBuffer);
      expect(countWithin(spikes, session.observed)).toBe(spikes.length);
    }
    expect(shares).toEqual(shares.toSorted());
    expect(shares.at(-1)).toBe(1);
    expect(readFileSync(data).equals(before)).toBe(true);
  });

  it('is chosen by content, not by name', async () => {
    const renamed = join(scratchFolder(), 'données 神経.bin');
    renameSync((await WRITERS[format]()).path, renamed);
    expect((await readRecording(renamed))[0].source.format).toBe(format);
  });

  it('takes a trials table and a unit table, and survives a project', async () => {
    const folder = scratchFolder({
      't.csv': 'start,stop,odour\n0,2,A\n1,3,B\n',
      'u.csv': 'unit,x,y,area,__proto__\n2,0,5,CA1,a\n10,40,5,CA3,b\n11,,,,c\n',
    });
    const options = { trials: join(folder, 't.csv'), unitTable: join(folder, 'u.csv') };
    const [session] = await readRecording((await WRITERS[format]()).path, options);
    expect(session.trialTables[0]).toMatchObject({
      starts: Float64Array.of(0, 1),
      stops: Float64Array.of(2, 3),
    });
    expect(session.trialTables[0].columns[0]).toEqual({
      name: 'condition',
      isTime: false,
      values: ['A', 'B'],
    });
    expect(session.units[1]).toMatchObject({ area: 'CA3', position: { x: 40, y: 5, z: null } });
    expect(session.units[2]).toMatchObject({ name: '11', position: null, spikes: new Float64Array(0) });
    expect(Object.entries(session.units[2].columns)).toEqual([['__proto__', 'c']]);
    const project = Project.create(join(folder, 'p.spikeweave'));
    project.addSessions([session]);
    expect(project.loadSession(session.name)).toEqual(session);
    project.close();
  });

  it('names the file when its end is replaced by rubbish', async () => {
    const { path, data } = await WRITERS[format]();
    const whole = readFileSync(data);
    writeFileSync(data, Buffer.concat([whole.subarray(0, whole.length - 8), Buffer.from('x!')]));
    const error = await readRecording(path).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(DataError);
    expect(error.message).toContain(data);
  });
});

describe('readRecording', () => {
  it('gives one session for each recording in a folder, and says what it passed over', async () => {
    const table = 'unit,time\na,1\n';
    const folder = scratchFolder({
      'day10/spikes.csv': table,
      'day2/rat_day2_u1.txt': '1\n',
      'day2/rat_day2_u2.txt': '2\n',
      'extra/day2.csv': table,
      'notes.txt': 'Lights off at noon.',
      'expected.json': '{}',
    });
    const sessions = await readRecording(folder);
    expect(sessions.map(({ name }) => name)).toEqual(['day2', 'day10', 'day2 (2)']);
    expect(sessions[0].units.map(({ name }) => name)).toEqual(['u1', 'u2']);
    expect(sessions[0].notes.at(-1)).toMatch(/not recognised: notes\.txt\.$/);
  });

  it('says why a path is no recording', async () => {
    const folder = scratchFolder({
      'a/empty.csv': '',
      'a/picture.png': Buffer.from([137, 80, 78, 71, 0, 0, 0, 13, 1, 2, 3, 4]),
    });
    await expect(readRecording(join(folder, 'absent'))).rejects.toThrow(/does not exist/);
    await expect(readRecording(join(folder, 'a/empty.csv'))).rejects.toThrow(/is empty/);
    await expect(readRecording(join(folder, 'a/picture.png'))).rejects.toThrow(/is not a recording/);
    await expect(readRecording(folder)).rejects.toThrow(/holds no recording/);
  });

  it('names the option that is wrong', async () => {
    const { path } = await WRITERS['spike-table']();
    const wrong = [
      { sampleRate: 0 },
      { trialPeriod: NaN },
      { trialPeriod: 1e-9 },
      { trials: 'absent' },
      { unitTable: dirname(path) },
    ];
    for (const options of wrong) {
      await expect(readRecording(path, options)).rejects.toMatchObject({
        name: 'UsageError',
        option: Object.keys(options)[0],
      });
    }
    await expect(readRecording(path, { timeUnit: 'samples' })).rejects.toMatchObject({
      option: 'sampleRate',
    });
  });
});
