import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { analyse, rejectionRate } from '../../../test/validation/check.ts';
import { SCENARIOS, judgeMany } from '../../../test/validation/scenarios/models.ts';
import type { Scenario } from '../../../test/validation/scenarios/models.ts';
import { runAnalysis } from '../../contract/run.ts';
import { rowsOf } from '../../contract/table.ts';
import { selectData } from '../../data/select.ts';
import { Random } from '../../numerics/random.ts';
import { poissonSpikes, steadyDrive } from '../../simulate/network.ts';
import { simulatedSession } from '../../simulate/recording.ts';
import { simulateTrials } from '../../simulate/trials.ts';
import { goodnessOfFit } from './index.ts';

/** Within three standard errors of 5%. */
function expectLevel(pValues: number[]) {
  expect(Math.abs(rejectionRate(pValues) - 0.05)).toBeLessThan(3 * Math.sqrt((0.05 * 0.95) / pValues.length));
}

describe('a true model is rejected about one time in twenty', () => {
  test.each([
    ['sparsePoisson', 'poisson', ['uniformity', 'counts', 'cumulated-upper', 'cumulated-lower']],
    ['sparseInhomogeneous', 'inhomogeneous-poisson', ['aggregated-spikes-upper', 'cumulated-upper']],
    ['sparseHawkes', 'hawkes', ['cumulated-upper']],
  ] as const)('%s, at 2 spikes a trial on a 1 ms grid', async (name, model, tests) => {
    const judged = await judgeMany({ ...SCENARIOS[name], sampleRate: 1000 }, 500, model);
    expectLevel(judged.verdictP());
    for (const test of tests) expectLevel(judged.testP(test));
  });

  test('Poisson on a grid that holds one spike at most', async () => {
    const random = new Random(1);
    const trains = range(200).map(() =>
      range(2000)
        .filter(() => random.uniform() < 0.2)
        .map((step) => step / 100),
    );
    const { tables } = await analyse(goodnessOfFit, simulatedSession(trains, 20), {
      models: 'poisson',
      replicates: 99,
    });
    expectLevel([...(tables.verdicts.p as Float64Array)]);
  });
});

test('Poisson is rejected for a refractory period of 3 ms', async () => {
  const judged = await judgeMany({ ...SCENARIOS.refractory, sampleRate: 1000 }, 30, 'poisson');
  expect(rejectionRate(judged.verdictP())).toBe(1);
});

describe('names the simplest model that holds, and how the others fail', () => {
  const steady = { drives: [steadyDrive(15)] };
  test.each<[string, Scenario, string, string, string | undefined]>([
    ['a constant rate', steady, 'poisson', 'poisson', undefined],
    ['a response', SCENARIOS.inhomogeneous, 'inhomogeneous-poisson', 'poisson', 'time-varying'],
    ['a refractory period', SCENARIOS.refractoryResponse, 'hawkes', 'inhomogeneous-poisson', 'refractory'],
    [
      'bursts',
      { drives: [steadyDrive(6)], couplings: [{ source: 0, target: 0, weight: 0.5, lags: [0, 0.01] }] },
      'hawkes',
      'poisson',
      'bursty, overdispersed',
    ],
    ['drift', { ...steady, gain: (trial) => 0.5 + trial / 80 }, 'none', 'poisson', 'drifting'],
    [
      'a gain that varies',
      { ...steady, gain: (trial) => Math.exp(0.4 * new Random(trial).normal()) },
      'none',
      'poisson',
      'overdispersed',
    ],
  ])('for %s', async (_, { drives, couplings = [], refractory = 0, gain }, best, failing, failure) => {
    const session = simulateTrials(
      { drives, couplings, refractory },
      { trials: 80, length: 2, gain },
      new Random(1),
    );
    const { tables } = await analyse(goodnessOfFit, session, { fdr: 0.01, replicates: 199 });
    expect(tables.units.model).toEqual([best]);
    expect(tables.verdicts.failure[(tables.verdicts.model as string[]).indexOf(failing)] ?? undefined).toBe(
      failure,
    );
  });
});

test('a unit’s inputs enter its Hawkes model', async () => {
  const network = {
    drives: [10, 5].map(steadyDrive),
    couplings: [{ source: 0, target: 1, weight: 0.8, lags: [0.002, 0.006] as [number, number] }],
    refractory: 0,
  };
  const { tables } = await analyse(
    goodnessOfFit,
    simulateTrials(network, { trials: 40, length: 2 }, new Random(1)),
    { fdr: 0.01 },
  );
  expect(rowsOf(tables.units)).toMatchObject([
    { model: 'poisson', inputs: null },
    { model: 'hawkes', inputs: 'u01' },
  ]);
});

test('each condition has its own rate', async () => {
  const plan = { trials: 60, length: 2, gain: (trial: number) => 1 + (trial % 2) };
  const session = simulateTrials(
    { drives: [steadyDrive(10)], couplings: [], refractory: 0 },
    plan,
    new Random(1),
  );
  const modelOf = async () =>
    (await analyse(goodnessOfFit, session, { models: 'poisson', fdr: 0.01 })).tables.units.model[0];
  expect(await modelOf()).toBe('none');
  session.trialTables[0].columns.push({
    name: 'condition',
    isTime: false,
    values: range(60).map((trial) => trial % 2),
  });
  expect(await modelOf()).toBe('poisson');
});

test('without trials it says so, and a slow change of rate is inhomogeneous Poisson', async () => {
  const spikes = poissonSpikes(
    { rate: (time) => 10 + 6 * Math.sin(time / 15), ceiling: () => 16 },
    [0, 300],
    new Random(1),
  );
  const { tables, warnings } = await analyse(goodnessOfFit, simulatedSession([spikes], 300), { fdr: 0.01 });
  expect(tables.units.model).toEqual(['inhomogeneous-poisson']);
  expect(warnings).toEqual([expect.stringContaining('100 pieces of 3 s')]);
});

test('awkward units get a verdict or a reason, and each shows as it finishes', async () => {
  const train = poissonSpikes(steadyDrive(5), [0, 60], new Random(1));
  const trains = [
    [],
    [3],
    train.flatMap((time) => [time, time]),
    range(600).map((spike) => spike / 10),
    Array(20).fill(7),
  ];
  const previews: unknown[] = [];
  const data = selectData([simulatedSession(trains, 60)]);
  const { tables } = await runAnalysis(goodnessOfFit, data, {
    onPreview: ({ rows }) => previews.push(rows?.[0].unit),
  });
  expect(tables.excluded.unit).toEqual(['u01', 'u02']);
  expect(previews).toEqual(['u03', 'u04', 'u05']);
  const verdicts = rowsOf(tables.verdicts);
  expect(verdicts.filter(({ model }) => model === 'poisson')).toMatchObject(
    ['bursty', 'refractory', 'bursty'].map((failure) => ({
      rejected: true,
      failure: expect.stringContaining(failure),
    })),
  );
  expect(verdicts.filter(({ p, failure }) => p === null && failure === null)).toEqual([]);
});
