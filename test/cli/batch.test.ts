import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { newFigure } from '../../analysis/charts/figure.ts';
import { Random } from '../../analysis/numerics/random.ts';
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

  it.each([
    ['{"recipe":2,"analyses":[]}', 'recipe: It is no recipe, or one of a later Spikeweave'],
    [
      '{"recipe":1,"analyses":[{"name":"a","analysis":"hawkes","parameters":{"lag":1}}]}',
      'analyses[0]: There is no parameter "lag"',
    ],
    ['{"recipe":1,', 'not JSON'],
  ])('names the fault in the recipe %s', (text, message) => {
    writeFileSync(at('faulty.json'), text);
    const { status, stderr } = attempt('batch', 'faulty.json', NAMES[0], '--out', 'none');
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  });
});
