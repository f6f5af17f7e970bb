import assert from 'node:assert';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import Sqlite from 'better-sqlite3';
import { describe, expect, it, onTestFinished } from 'vitest';
import type { Result } from '../analysis/contract/analysis.ts';
import { mergeIntervals } from '../analysis/data/intervals.ts';
import { createUnit } from '../analysis/data/session.ts';
import type { Session } from '../analysis/data/session.ts';
import { summariseSession } from '../analysis/data/summary.ts';
import { sharedFloat64 } from '../analysis/data/times.ts';
import { DataError, UsageError } from '../analysis/errors.ts';
import { scratchFolder } from '../test/scratch-folder.ts';
import { openDatabase } from './connection.ts';
import { isProjectFile, Project } from './project.ts';
import { MIGRATIONS, versionOf } from './schema.ts';
import type { Migration } from './schema.ts';

const HOSTILE = ['=1+1', '<b>x</b>', 'a"; DROP TABLE units; --', '../x', '神経 1', '__proto__', '007'];

function session(name = 'day 1'): Session {
  const long = sharedFloat64(Float64Array.from({ length: 300_000 }, (_, spike) => spike / 30_001));
  return {
    name,
    source: { path: '/data/day 1.nwb', format: 'nwb' },
    clock: 'continuous',
    sampleRate: 29997.173822,
    observed: mergeIntervals([
      [0, 4],
      [5, 11],
    ]),
    units: [
      createUnit('long', long, {
        electrode: '3',
        position: { x: 0, y: -20.5, z: null },
        area: 'CA1',
        quality: 'good',
        columns: Object.fromEntries([
          ['__proto__', 1],
          ['snr', null],
          ['kept', true],
        ]),
        observed: mergeIntervals([[0, 10]]),
      }),
      createUnit('silent', sharedFloat64(0), { observed: mergeIntervals([]) }),
      ...HOSTILE.map((hostile, index) => createUnit(hostile, long.subarray(index, index + 3))),
    ],
    trialTables: [
      {
        name: 'trials',
        starts: Float64Array.of(0, 1),
        stops: Float64Array.of(2, 3),
        zeros: Float64Array.of(0.5, 1.5),
        columns: [
          { name: 'go', isTime: true, values: [0.1 + 0.2, null] },
          { name: 'condition', isTime: false, values: ['1', 1] },
        ],
      },
    ],
    events: [{ name: 'reward', times: Float64Array.of(1.25) }],
    notes: ['A note.'],
  };
}

const result: Result = {
  analysis: 'hawkes',
  version: 3,
  parameters: { bin: 0.005, penalty: null, models: ['a', 'b'], refit: true },
  asked: { bin: null },
  seed: 4_000_000_000,
  summary: 'One edge.',
  warnings: ['Few trials.'],
  tables: {
    edges: {
      source: ['__proto__', null, 'null'],
      weight: Float64Array.of(-0, NaN, Infinity),
      significant: [true, null, false],
    },
    excluded: { unit: [], count: new Float64Array(0) },
  },
};

function filledProject() {
  const folder = scratchFolder();
  const path = join(folder, 'study.spikeweave');
  const project = Project.create(path);
  onTestFinished(() => project.close());
  project.addSessions([session()]);
  const entry = project.addResult({
    name: 'First fit',
    selection: { window: [-1, 2] },
    sessions: [{ name: 'day 1' }],
    result,
  });
  return { folder, path, project, entry };
}

function reopen(path: string, readonly = false) {
  const project = Project.open(path, { readonly });
  onTestFinished(() => project.close());
  return project;
}

function runSql(path: string, sql: string) {
  new Sqlite(path).exec(sql).close();
}

describe('a project', () => {
  it('gives back what was saved, from one file', () => {
    const { folder, path, entry } = filledProject();
    expect(readdirSync(folder)).toEqual(['study.spikeweave']);
    const project = reopen(path, true);
    const loaded = project.loadSession('day 1');
    assert.deepStrictEqual(loaded, session());
    expect(loaded.units[0].spikes.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(project.sessions()).toEqual([summariseSession(session())]);
    expect(project.results()).toEqual([entry]);
    expect(entry).toMatchObject({
      selection: { sessions: ['day 1'], window: [-1, 2] },
      tables: { edges: 3, excluded: 0 },
    });
    const saved = project.loadResult(entry.id).result;
    expect(saved).toEqual(result);
    expect(Object.keys(saved.tables.edges)).toEqual(['source', 'weight', 'significant']);
  });

  it('numbers sessions whose names clash', () => {
    const added = filledProject().project.addSessions([session(), session()]);
    expect(added.map(({ name }) => name)).toEqual(['day 1 (2)', 'day 1 (3)']);
  });

  it('is unchanged by an import or a result that fails part-way', () => {
    const { path, project } = filledProject();
    const before = readFileSync(path);
    const twin = createUnit('twin', sharedFloat64(0));
    expect(() => project.addSessions([session('a'), { ...session('b'), units: [twin, twin] }])).toThrow();
    expect(() =>
      project.addResult({ name: 'x', selection: { sessions: ['a'] }, sessions: [], result }),
    ).toThrow(UsageError);
    expect(readFileSync(path).equals(before)).toBe(true);
  });

  it('renames, deletes and restores results, and never reuses an id', () => {
    const { path, project, entry } = filledProject();
    project.renameResult(entry.id, HOSTILE[2]);
    expect(() => project.renameResult(entry.id, ' ')).toThrow(UsageError);
    project.deleteResult(entry.id);
    expect(reopen(path, true).results()).toEqual([]);
    expect(() => project.loadResult(entry.id)).toThrow(UsageError);
    project.restoreResult(entry.id);
    expect(project.results()).toEqual([{ ...entry, name: HOSTILE[2] }]);
    project.deleteResult(entry.id);
    const later = reopen(path);
    later.forgetDeleted();
    expect(() => later.restoreResult(entry.id)).toThrow(UsageError);
    expect(
      later.addResult({ name: 'Next', selection: {}, sessions: [{ name: 'day 1' }], result }).id,
    ).toBeGreaterThan(entry.id);
  });

  it('keeps a session that a result uses, and frees its space once it can go', () => {
    const { path, project, entry } = filledProject();
    expect(() => project.removeSession('day 1')).toThrow(/used by 1 result: "First fit"/);
    project.deleteResult(entry.id);
    project.removeSession('day 1');
    expect(project.sessions()).toEqual([]);
    expect(statSync(path).size).toBeLessThan(200_000);
  });

  it('can be read by another thread while it is open', async () => {
    const { path } = filledProject();
    const code = `
      const { parentPort, workerData: [module, path] } = require('node:worker_threads');
      import(module).then(({ Project }) => {
        const project = Project.open(path, { readonly: true });
        parentPort.postMessage(project.loadSession('day 1').units[0].spikes.length);
        project.close();
      });`;
    const workerData = [new URL('./project.ts', import.meta.url).href, path];
    expect(await once(new Worker(code, { eval: true, workerData }), 'message')).toEqual([300_000]);
  });

  it('refuses changes when opened read-only', () => {
    expect(() => reopen(filledProject().path, true).addSessions([session()])).toThrow(/read-only/);
  });

  it('saves a copy over another file, and leaves nothing behind when it cannot', () => {
    const { folder, path, project } = filledProject();
    const copy = join(folder, "it's a copy");
    writeFileSync(copy, 'old');
    project.saveCopy(copy);
    expect(isProjectFile(copy)).toBe(true);
    expect(reopen(copy).results()).toEqual(project.results());
    mkdirSync(join(folder, 'folder'));
    expect(() => project.saveCopy(join(folder, 'folder'))).toThrow(DataError);
    expect(() => project.saveCopy(join(folder, 'absent', 'copy'))).toThrow(DataError);
    expect(() => project.saveCopy(path)).toThrow(UsageError);
    expect(readdirSync(folder).sort()).toEqual(['folder', "it's a copy", 'study.spikeweave']);
  });
});

describe('a bad file', () => {
  it('is never replaced by a new project', () => {
    expect(() => Project.create(filledProject().path)).toThrow(/already exists/);
  });

  it('gets one clear error and is left as it was', () => {
    const { folder, path } = filledProject();
    const whole = readFileSync(path);
    runSql(join(folder, 'other.db'), 'CREATE TABLE notes (text)');
    const cases: [Buffer, RegExp, boolean][] = [
      [Buffer.alloc(0), /is empty/, false],
      [Buffer.from('unit,time\n'.repeat(100)), /not a Spikeweave project/, false],
      [readFileSync(join(folder, 'other.db')), /not a Spikeweave project/, false],
      [whole.subarray(0, 100), /damaged or was cut short/, true],
      [whole.subarray(0, 8192), /damaged or was cut short/, true],
      [whole.subarray(0, -1), /damaged or was cut short/, true],
    ];
    const bad = join(folder, 'bad.spikeweave');
    for (const [content, message, isProject] of cases) {
      writeFileSync(bad, content);
      expect(isProjectFile(bad)).toBe(isProject);
      expect(() => Project.open(bad)).toThrow(message);
      expect(readFileSync(bad).equals(content)).toBe(true);
    }
    expect(() => Project.open(join(folder, 'absent'))).toThrow(/does not exist/);
    expect(existsSync(join(folder, 'absent'))).toBe(false);
    expect(isProjectFile(folder)).toBe(false);
  });

  it('is noticed when one bit of a spike time has changed', () => {
    const { path } = filledProject();
    const content = readFileSync(path);
    content[content.indexOf(Buffer.from(Float64Array.of(123_456 / 30_001).buffer))] ^= 1;
    writeFileSync(path, content);
    expect(() => reopen(path).loadSession('day 1')).toThrow(/damaged/);
  });
});

describe('versions', () => {
  const addColumn: Migration = (database) => database.exec('ALTER TABLE sessions ADD COLUMN animal TEXT');
  const fillColumn: Migration = (database) => database.exec("UPDATE sessions SET animal = 'unknown'");
  const later = [...MIGRATIONS, addColumn, fillColumn];

  it.each([false, true])('runs missing steps in order (read-only: %s)', (readonly) => {
    const { path } = filledProject();
    const before = readFileSync(path);
    const database = openDatabase(path, readonly, later);
    expect(versionOf(database)).toBe(later.length);
    expect(database.prepare('SELECT animal FROM sessions').pluck().all()).toEqual(['unknown']);
    database.close();
    expect(readFileSync(path).equals(before)).toBe(readonly);
  });

  it('leaves the file as it was when a step fails', () => {
    const { path } = filledProject();
    const before = readFileSync(path);
    const orphanUnits: Migration = (database) => database.exec('DELETE FROM sessions');
    expect(() => openDatabase(path, false, [...later, orphanUnits])).toThrow(/refer to nothing/);
    expect(readFileSync(path).equals(before)).toBe(true);
  });

  it('refuses a file from a newer version', () => {
    const { path } = filledProject();
    runSql(path, `PRAGMA user_version = ${MIGRATIONS.length + 1}`);
    expect(() => Project.open(path)).toThrow(/newer Spikeweave/);
  });
});
