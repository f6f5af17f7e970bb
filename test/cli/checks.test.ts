import { beforeAll, describe, expect, it } from 'vitest';
import { commandLine } from './spikeweave.ts';

const { attempt, succeed, json } = commandLine();
const PROJECT = 'chain.spikeweave';

describe('checks of saved results', { timeout: 60_000 }, () => {
  let saved: { tables: { edges: { score: number }[] } };
  beforeAll(() => {
    succeed('simulate', 'hawkes', '--out', PROJECT);
    saved = json(
      'run',
      'hawkes',
      PROJECT,
      '--max-lag',
      '30ms',
      '--baseline',
      'constant,drift',
      '--window',
      '0,0.8',
    );
    succeed('run', 'correlations', PROJECT);
  }, 60_000);

  it('repeats a result with its own data and settings', () => {
    const { tables, parameters } = json('check', 'surrogates', PROJECT, '1', '--count', '2', '--no-save');
    expect(tables.edges.map(({ score }: { score: number }) => score)).toEqual(
      saved.tables.edges.map(({ score }) => score),
    );
    expect([parameters.kind, tables.surrogates.length]).toEqual(['shuffle', 2]);
  });

  it('compares saved results, and refuses to check the comparison', () => {
    const { tables } = json('run', 'compare', PROJECT, '--results', '1,correlations');
    expect(tables.networks.map(({ coupling }: { coupling: string }) => coupling)).toEqual([
      'lagged',
      'same-trial',
    ]);
    const { status, stderr } = attempt('check', 'split-halves', PROJECT, 'compare');
    expect([status, stderr]).toEqual([2, expect.stringContaining('no network of its own')]);
  });

  it('recommends one analysis, and gives a reason for each', () => {
    const { methods } = json('recommend', PROJECT, '--question', 'synchrony');
    expect(methods.filter(({ verdict }: { verdict: string }) => verdict === 'recommended')).toHaveLength(1);
    expect(
      methods.filter(({ reason }: { reason: string }) => !reason.endsWith('.') && !reason.endsWith('?')),
    ).toEqual([]);
  });
});
