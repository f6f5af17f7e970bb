import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { range } from 'd3-array';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { newFigure } from '../../analysis/charts/figure.ts';
import { Random } from '../../analysis/numerics/random.ts';
import type { Project } from '../../db/project.ts';
import { withProject } from '../../engine/project-files.ts';
import { delayed, steadyNetwork } from '../validation/scenarios/spike-networks.ts';
import { COMMAND, commandLine } from './spikeweave.ts';

const { at, attempt, succeed, json } = commandLine();
const NAMES = ['day 1.csv', "=日 <b>'2.csv", 'day3.csv'];

// In each, the first unit drives the second.
for (const [seed, name] of NAMES.entries()) {
  const { units } = steadyNetwork([8, 8, 8], [delayed(0, 1)], 100, new Random(seed));
  writeFileSync(
    at(name),
    ['unit,time', ...units.flatMap((unit) => [...unit.spikes].map((time) => `${unit.name},${time}`))].join(
      '\n',
    ),
  );
}
writeFileSync(at('bad.csv'), 'unit,time\n');

const rowsOf = (...path: string[]) =>
  Papa.parse<Record<string, string>>(readFileSync(at(...path), 'utf8').replace('\ufeff', ''), {
    header: true,
    skipEmptyLines: true,
  }).data;
const redone = (stderr: string) => stderr.match(/: done\./g)?.length ?? 0;

describe('a batch', { timeout: 120_000 }, () => {
  const batch = (out: string, ...more: string[]) =>
    attempt('batch', 'recipe.json', ...NAMES, '--out', out, ...more);

  it('takes its recipe from a project, without what belongs to one recording', () => {
    succeed('import', 'lab.spikeweave', NAMES[0]);
    succeed('run', 'hawkes', 'lab.spikeweave', '--max-lag', '30ms', '--units', 'u01,u02');
    succeed('run', 'pcmci', 'lab.spikeweave');
    succeed('run', 'compare', 'lab.spikeweave', '--results', '1,2');
    expect(attempt('recipe', 'lab.spikeweave', '3', '--out', 'recipe.json').stderr).toContain(
      'without its choice of units',
    );
    const recipe = JSON.parse(readFileSync(at('recipe.json'), 'utf8'));
    expect(recipe.analyses).toMatchObject([
      { name: 'Hawkes network', parameters: { maxLag: 0.03 } },
      { name: 'PCMCI' },
      { parameters: { results: ['Hawkes network', 'PCMCI'] } },
    ]);
    const panels = [{ result: 'PCMCI', chart: 'map', across: 1, down: 1, title: 'Who leads' }];
    writeFileSync(
      at('recipe.json'),
      JSON.stringify({ ...recipe, figures: [{ ...newFigure('Figure 1'), panels }] }),
    );
  });

  it('resumes after a kill, goes on past a bad file, and gives what single runs give', async () => {
    const child = spawn(process.execPath, [COMMAND, 'batch', 'recipe.json', ...NAMES, '--out', 'out'], {
      cwd: at(),
    });
    child.stderr.on('data', (text) => String(text).includes('PCMCI: done') && child.kill('SIGKILL'));
    await once(child, 'exit');
    const { status, stderr, stdout } = attempt('batch', 'recipe.json', 'bad.csv', ...NAMES, '--out', 'out');
    expect([status, stdout]).toEqual([
      1,
      expect.stringContaining('3 of 4 recordings done; 1 had a failure.'),
    ]);
    expect(stderr).not.toContain('day 1.csv, Hawkes network');
    const [summary, edges] = [rowsOf('out', 'summary.csv'), rowsOf('out', 'Hawkes_network.csv')];
    expect(summary[0]).toMatchObject({
      recording: 'bad.csv',
      status: 'failed',
      summary: expect.stringContaining('bad.csv'),
    });
    const alone = json('run', 'hawkes', NAMES[2], '--max-lag', '30ms').tables.edges;
    expect(edges.filter(({ recording }) => recording === NAMES[2]).map(({ score }) => Number(score))).toEqual(
      alone.map(({ score }: { score: number }) => score),
    );
    expect([...new Set(edges.map(({ recording }) => recording))]).toEqual([
      NAMES[0],
      `'${NAMES[1]}`,
      NAMES[2],
    ]);
    expect(readFileSync(at('out', String(summary.at(-1)?.folder), 'figure.svg'), 'utf8')).toContain(
      'Who leads',
    );
    const report = readFileSync(at('out', 'report.html'), 'utf8');
    expect(report).not.toContain('<b>');
    for (const [, link] of report.matchAll(/(?:src|href)="\.\/([^"]+)"/g))
      expect(statSync(at('out', decodeURIComponent(link)))).toBeTruthy();
  });

  it('does again only what a changed file or setting affects', () => {
    expect(redone(batch('out').stderr)).toBe(0);
    appendFileSync(at(NAMES[2]), '\nu03,99.9999');
    expect(redone(batch('out').stderr)).toBe(4);
    writeFileSync(
      at('recipe.json'),
      readFileSync(at('recipe.json'), 'utf8').replace('"maxLag":0.03', '"maxLag":0.025'),
    );
    expect(redone(batch('out').stderr)).toBe(2 * NAMES.length);
  });

  it('merges into a project once, beside the session that is there already', () => {
    for (const expected of [8, 0])
      expect(batch('out', '--no-run', '--into', 'lab.spikeweave').stderr).toContain(
        `Added ${expected} results`,
      );
    const { sessions, results } = json('info', 'lab.spikeweave');
    expect([sessions.length, results.length, results.some(({ stale }: { stale: boolean }) => stale)]).toEqual(
      [3, 11, false],
    );
    succeed('export', 'lab.spikeweave', 'Comparison, day3', '--out', 'merged.svg');
  });

  const quick = (...words: string[]) => attempt('batch', 'quick.json', '--threads', '1', ...words);
  const trials = (...labels: string[]) =>
    writeFileSync(
      at('day3_trials.csv'),
      ['start,stop,side', ...labels.map((label, row) => `${10 * row},${10 * row + 5},${label}`)].join('\n'),
    );

  it('replaces none of the user’s files', () => {
    const analyses = [{ name: 'day3', analysis: 'intervals', needsTrials: true }];
    writeFileSync(at('quick.json'), JSON.stringify({ recipe: 1, reading: { timeUnit: 's' }, analyses }));
    expect(quick(NAMES[2], '--out', '.').stderr).toContain('would replace');
    expect(attempt('recipe', 'lab.spikeweave', '--out', 'lab.spikeweave').status).toBe(2);
  });

  it('notices a changed side table, and does not merge onto the session with the old one', () => {
    const words = [NAMES[0], NAMES[2], '--out', 'sides', '--into', 'sides.spikeweave'];
    trials('a', 'b', 'a', 'b');
    expect(quick(...words).stderr).toContain('day 1.csv, day3: The recipe analyses trials');
    trials('b', 'a', 'a', 'b');
    expect(quick(...words).stderr).toContain('Added 1 result');
  });

  it('keeps the results of a recording that is missing for a while', () => {
    renameSync(at(NAMES[2]), at('away'));
    expect(quick(NAMES[2], '--out', 'sides').status).toBe(1);
    renameSync(at('away'), at(NAMES[2]));
    const { status, stderr } = quick(NAMES[2], '--out', 'sides');
    expect([status, redone(stderr)]).toEqual([0, 0]);
  });

  const recipeOf = (file: string, ...names: string[]) =>
    writeFileSync(
      at(file),
      JSON.stringify({ recipe: 1, analyses: names.map((name) => ({ name, analysis: 'intervals' })) }),
    );

  /** The process is killed, as for lack of memory, once it opens or makes a path that fits. */
  function crashingAt(path: RegExp, ...words: string[]) {
    const hook = `import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
      for (const [name, own] of Object.entries({ openSync: fs.openSync, mkdirSync: fs.mkdirSync }))
        fs[name] = (path, ...rest) => (${path}.test(path) && process.kill(process.pid, 'SIGKILL'), own(path, ...rest));
      syncBuiltinESMExports();`;
    const preload = ['--import', `data:text/javascript,${encodeURIComponent(hook)}`];
    return spawnSync(process.execPath, [...preload, COMMAND, 'batch', ...words], {
      cwd: at(),
      encoding: 'utf8',
    });
  }

  it.each([
    ['reading', /day_1.*\.partial$/, ['failed', 'failed']],
    ['an analysis', /day_1.*first$/, ['failed', 'done']],
  ])('passes over a recording that crashes twice in %s, but not for good', (out, place, statuses) => {
    recipeOf('two.json', 'first', 'second');
    const words = ['two.json', NAMES[0], NAMES[1], '--out', out];
    const [first, second, third] = [1, 2, 3].map(() => crashingAt(place, ...words));
    expect([first, second].map(({ stdout, stderr }) => [stdout, redone(stderr)])).toEqual([
      ['', 0],
      ['', 2],
    ]);
    expect([third.status, third.stderr]).toEqual([1, expect.stringContaining('stopped twice')]);
    expect(rowsOf(out, 'summary.csv').map(({ status }) => status)).toEqual([...statuses, 'done', 'done']);
    expect(attempt('batch', ...words).stdout).toContain('2 of 2 recordings done.');
  });

  it('passes nothing over in a task of a job array', () => {
    const words = ['two.json', NAMES[0], '--out', 'tasks', '--no-gather'];
    expect([1, 2].map(() => redone(crashingAt(/first$/, ...words).stderr))).toEqual([0, 0]);
    expect(redone(attempt('batch', ...words).stderr)).toBe(2);
  });

  it('leaves no table of an earlier recipe, or of results that are being redone', () => {
    const words = ['changing.json', NAMES[0], '--out', 'changing'];
    const left = () =>
      ['old.csv', 'new.csv', 'mine.csv', 'summary.csv', 'report.html'].filter((name) =>
        existsSync(at('changing', name)),
      );
    recipeOf('changing.json', 'old', 'new');
    succeed('batch', ...words);
    writeFileSync(at('changing', 'mine.csv'), '');
    recipeOf('changing.json', 'new');
    succeed('batch', ...words);
    expect(left()).toEqual(['new.csv', 'mine.csv', 'summary.csv', 'report.html']);
    writeFileSync(at('changing', 'old.csv'), 'Now the user’s.');
    crashingAt(/new$/, ...words, '--seed', '2');
    expect(left()).toEqual(['old.csv', 'mine.csv']);
  });

  it('leaves to each recording what was left to the first', () => {
    for (const seconds of [1, 10]) {
      const spikes = range(400).map(
        (spike) => `u${spike % 2},${spike % 10},${(seconds * (spike + 0.5)) / 400}`,
      );
      writeFileSync(at(`long${seconds}.csv`), ['unit,trial,time', ...spikes].join('\n'));
    }
    succeed('import', 'auto.spikeweave', 'long1.csv');
    const [short, long] = ['auto.spikeweave', 'long10.csv'].map((data) => json('run', 'psth', data));
    expect(long.parameters.bin).toBeGreaterThan(short.parameters.bin);
    succeed('recipe', 'auto.spikeweave', '--out', 'auto.json');
    const [{ folder }] = json('batch', 'auto.json', 'long10.csv', '--out', 'auto').parts;
    expect(JSON.parse(readFileSync(at('auto', folder, 'result.json'), 'utf8'))).toEqual(long);
  });

  it('does so in a check’s settings too, and keeps what was given', () => {
    succeed('import', 'checked.spikeweave', NAMES[0]);
    expect(json('run', 'pcmci', 'checked.spikeweave', '--bin', '20ms').parameters.source).toBe('spikes');
    succeed('check', 'surrogates', 'checked.spikeweave', '1', '--count', '1');
    succeed('recipe', 'checked.spikeweave', '2', '--out', 'checked.json');
    expect(JSON.parse(readFileSync(at('checked.json'), 'utf8')).analyses).toMatchObject([
      {
        parameters: {
          kind: 'auto',
          span: null,
          settings: expect.arrayContaining(['source=auto', 'bin=0.02']),
        },
      },
    ]);
  });

  it('follows a comparison’s results through a renaming, and leaves it out once one is deleted', () => {
    const change = (work: (project: Project) => void) => withProject(at('checked.spikeweave'), false, work);
    const saved = (...names: string[]) =>
      attempt('recipe', 'checked.spikeweave', ...names, '--out', 'compared.json');
    const analyses = () => JSON.parse(readFileSync(at('compared.json'), 'utf8')).analyses;
    succeed('run', 'hawkes', 'checked.spikeweave', '--name', 'Before');
    succeed('run', 'compare', 'checked.spikeweave', '--results', 'pcmci,Before', '--name', 'Both');
    change((project) => project.renameResult(3, 'After'));
    saved('Both');
    expect(analyses().at(-1).parameters.results).toEqual(['PCMCI', 'After']);
    change((project) => project.deleteResult(3));
    const warning = expect.stringContaining('"Both" is left out');
    expect([saved('Both'), saved()]).toMatchObject([
      { status: 2, stderr: warning },
      { status: 0, stderr: warning },
    ]);
    expect(analyses()).toMatchObject([{ analysis: 'pcmci' }, { analysis: 'surrogates' }]);
  });

  it.each([
    ['{"recipe":2,"analyses":[]}', 'recipe: It is no recipe, or one of a later Spikeweave'],
    [
      '{"recipe":1,"analyses":[{"name":"a","analysis":"hawkes","parameters":{"lag":1}}]}',
      'analyses[0]: There is no parameter "lag"',
    ],
    [
      '{"recipe":1,"analyses":[{"name":"a","analysis":"psth","sead":2}]}',
      'analyses[0]: Unrecognized key: "sead". It is misspelt, or needs a later Spikeweave.',
    ],
    [
      '{"recipe":1,"analyses":[{"name":"a","analysis":"psth"}],"figures":[{"name":"a","panels":[{"result":"a","chart":"psth"}]}]}',
      'figures[0]: the name "a" is used twice',
    ],
    ['{"recipe":1,', 'not JSON'],
  ])('names the fault in the recipe %s', (text, message) => {
    writeFileSync(at('faulty.json'), text);
    const { status, stderr } = attempt('batch', 'faulty.json', NAMES[0], '--out', 'none');
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  });
});
