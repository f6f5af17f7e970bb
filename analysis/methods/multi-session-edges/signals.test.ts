import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { couple, signalSession } from '../../../test/planted-signals.ts';
import type { SignalPlan } from '../../../test/planted-signals.ts';
import { runAnalysis } from '../../contract/run.ts';
import { rowsOf, where } from '../../contract/table.ts';
import type { Table } from '../../contract/table.ts';
import { selectData } from '../../data/select.ts';
import { bandPassTaps } from '../../numerics/fir-filter.ts';
import { Random } from '../../numerics/random.ts';
import { multiSessionEdges } from './index.ts';

function days(...plans: Partial<SignalPlan>[]) {
  const random = new Random(1);
  return plans.map((plan, day) =>
    signalSession(
      { name: `d${day}`, channels: 6, trials: 40, samples: 100, rate: 200, memory: () => 0.6, ...plan },
      random,
    ),
  );
}
const run = (sessions: ReturnType<typeof days>, parameters = {}, seed = 1) =>
  runAnalysis(multiSessionEdges, selectData(sessions), { parameters: { draws: 199, ...parameters }, seed });
const pairs = (edges: Table) => rowsOf(edges).map(({ source, target }) => `${source}-${target}`);
const linked = (weight: number) => ({ mix: (values: Float64Array) => couple(values, 1, 4, weight) });

it.each([{}, { low: 15, high: 30 }, { calibration: 'multiplier' }, { tuning: 'cross-validation' }])(
  'finds the one coupled pair and bounds its strength, given %j',
  async (parameters) => {
    const {
      tables,
      warnings,
      parameters: used,
    } = await run(days(linked(0.4), linked(0.4)), { ...parameters, levels: '0.2,0.45' });
    const found = where(tables.edges, { significant: true });
    expect(pairs(found)).toEqual(['c1-c4']);
    expect([Number(found.low[0]) < 0.4, Number(found.high[0]) > 0.4]).toEqual([true, true]);
    expect([tables.levels.rejected, warnings, used.source]).toEqual([[true, false], [], 'signal']);
  },
);

it("finds an autoregression's norm in time from a part of many trials", async () => {
  const { sessions } = (await run(days({ channels: 60, trials: 700, samples: 30 }), { ends: 'c0' })).tables;
  const norm =
    range(900).reduce((sum, cell) => sum + 0.36 ** Math.abs(Math.floor(cell / 30) - (cell % 30)), 0) / 30;
  expect(Number(sessions.temporalFactor[0]) / norm).toBeCloseTo(1, 1);
});

it('holds the family-wise error on band-passed noise', async () => {
  const random = new Random(2);
  let errors = 0;
  for (let seed = 0; seed < 200; seed++) {
    const session = signalSession({ channels: 5, trials: 20, samples: 40, rate: 200 }, random);
    errors += Number((await run([session], { low: 15, high: 30 }, seed)).tables.tests.rejected[0]);
  }
  // A true rate of 5% gives more than 19 less than once in 100.
  expect(errors).toBeLessThanOrEqual(19);
});

it.each([
  [{ ends: 'c1', pairs: 'between-areas' }, ['c1-c3', 'c1-c4', 'c1-c5']],
  [{ ends: 'B', otherEnds: 'B' }, ['c3-c4', 'c3-c5', 'c4-c5']],
  [{ ends: 'c5,c0', otherEnds: 'c2' }, ['c0-c2', 'c2-c5']],
  [{ onlyPairs: 'c4:c1,c0:c1' }, ['c0-c1', 'c1-c4']],
])('tests the pairs chosen by %j', async (parameters, expected) => {
  expect(pairs((await run(days({}), parameters)).tables.edges)).toEqual(expected);
});

it('warns of signs that cancel, and adds them when told to', async () => {
  const sessions = days(linked(0.3), linked(-0.3));
  const plain = await run(sessions);
  expect([plain.tables.tests.rejected, plain.warnings]).toEqual([
    [false],
    [expect.stringContaining('c1–c4')],
  ]);
  for (const reverse of ['d1', 'd1:c4:c1'])
    expect([...where((await run(sessions, { reverse })).tables.edges, { significant: true }).weight]).toEqual(
      [expect.closeTo(0.3, 1)],
    );
});

it('finds the slope of coupling that grows over the stages', async () => {
  const growing = {
    trials: 200,
    mix: (values: Float64Array, time: number) => couple(values, 1, 4, 0.1 + time),
  };
  const { tables, summary } = await run(days(growing, growing), {
    stages: 'late=300ms:0.5,early=0:0.1,mid=0.1:0.3',
    onlyPairs: 'c1:c4',
  });
  expect(tables.tests.group).toEqual(['early', 'mid', 'late']);
  expect(
    rowsOf(tables.trends).map(({ low, high }) => [0.6 < Number(low), Number(low) < 1, 1 < Number(high)]),
  ).toEqual([
    [true, true, true],
    [true, true, true],
  ]);
  expect(summary).toContain('rises');
});

it('keeps indirect links out of a chain of nearly identical channels', async () => {
  const mix = (values: Float64Array) => range(15).forEach((at) => couple(values, at, at + 1, 0.99));
  const [penalised, exact] = await Promise.all(
    [{}, { penalty: 0 }].map((parameters) => run(days({ channels: 16, mix }), parameters)),
  );
  const [ours, theirs] = [penalised, exact].map(({ tables }) => tables.edges.weight as Float64Array);
  // A third of the standard error, which is √(2.1 / 3,900).
  expect(Math.max(...ours.map((weight, pair) => Math.abs(weight - theirs[pair])))).toBeLessThan(0.008);
});

it('counts the covariance between trials that a narrow band outlasts', async () => {
  const band = { low: 8, high: 12 };
  const taps = bandPassTaps(band, 200);
  const covariance = (lag: number) => taps.reduce((sum, tap, at) => sum + tap * (taps[at + lag] ?? 0), 0);
  const whole = range(1, taps.length).reduce(
    (sum, lag) => sum + 2 * (covariance(lag) / covariance(0)) ** 2,
    1,
  );
  const { sessions } = (await run(days({ trials: 100, memory: () => 0 }), { ...band, downsample: 200 }))
    .tables;
  // Within trials alone it would be 0.83 of the whole.
  expect(Math.abs(Number(sessions.temporalFactor[0]) / whole - 1)).toBeLessThan(0.1);
});

it('gives no test for slow channels whose residuals only look independent enough', async () => {
  // A memory of 0.97 makes 24 of 60 samples worth one, so 14 free trials hold 35, where 24 channels need 72.
  const { summary } = await run(days({ channels: 24, trials: 15, samples: 60, memory: () => 0.97 }));
  expect(summary).toMatch(/Too little data.*d0 is worth \d+ independent samples/);
});

it('warns when time and space do not factor', async () => {
  const { warnings } = await run(days({ trials: 80, memory: (channel) => (channel < 2 ? 0.95 : 0) }), {
    calibration: 'separable',
  });
  expect(warnings).toEqual([expect.stringMatching(/multiplier bootstrap\) gives.*too likely/)]);
});

it('names dead, bridged and missing channels with their session', async () => {
  const mix = (values: Float64Array) => values.set([7, values[0] * -2, NaN], 1);
  const { tables } = await run(days({}, { mix }), { high: 40 });
  expect(
    rowsOf(tables.excluded)
      .map(({ unit, reason }) => `${unit}: ${reason}`)
      .sort(),
  ).toEqual([
    expect.stringMatching(/^c1: .*d1.*dead/),
    expect.stringMatching(/^c2: a copy of c0 in d1/),
    expect.stringMatching(/^c3: .*d1 are not numbers/),
  ]);
  expect(pairs(tables.edges)).toEqual(['c0-c4', 'c0-c5', 'c4-c5']);
});

it('refuses an average reference, and still doubts it with a channel left out', async () => {
  const mix = (values: Float64Array) =>
    values.set(values.map((value) => Math.round(100 * (value - values.reduce((a, b) => a + b) / 6))));
  await expect(run(days({}, { mix }))).rejects.toThrow(
    /^In d1, c0, .* and c5 sum to zero.*average reference/,
  );
  expect((await run(days({ mix }), { rename: 'c5=' })).warnings.join()).toContain(
    'mark of an average reference',
  );
});

it('names the session that is too short, and the setting that is impossible', async () => {
  expect((await run(days({}, { trials: 4, samples: 8 }))).summary).toMatch(
    /^Too little data.*d1 has 24 samples/,
  );
  const wrong = [
    { high: 99 },
    { low: 40, high: 30 },
    { stages: 'a=0:9' },
    { stages: 'a' },
    { ends: 'V9' },
    { onlyPairs: 'c1:c1' },
    { reverse: 'd9' },
    { levels: '2' },
    { source: 'spikes' },
    { rename: 'c1=c2' },
  ];
  for (const parameters of wrong)
    await expect(run(days({}), parameters)).rejects.toMatchObject({ option: Object.keys(parameters)[0] });
});
