import { mean, range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { analyse, rejectionRate } from '../../../test/validation/check.ts';
import { reportedEdges, scoreEdges, stimulatedNetwork } from '../../../test/validation/scenarios/networks.ts';
import type { Result } from '../../contract/analysis.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { mergeIntervals } from '../../data/intervals.ts';
import { timesIn } from '../../data/times.ts';
import { Random } from '../../numerics/random.ts';
import type { Design } from '../../point-process/design.ts';
import { simulateExample } from '../../simulate/example.ts';
import { poissonSpikes, simulateNetwork, steadyDrive } from '../../simulate/network.ts';
import { simulateHawkes } from '../../simulate/plain.ts';
import { simulatedSession, trialsAround } from '../../simulate/recording.ts';
import { hawkes } from './index.ts';
import { lassoWeights } from './kernels.ts';

const edge = ({ tables }: Result, source: string, target: string) =>
  rowsOf(where(tables.edges, { source, target }))[0];
const independent = (rates: number[], seconds: number) =>
  rates.map((rate, unit) => poissonSpikes(steadyDrive(rate), [0, seconds], new Random(7, unit)));

test('the lasso’s weights are eq 29', () => {
  const design = {
    units: 1,
    lags: { bins: 1, width: 0.02 },
    seconds: 80,
    squares: Float64Array.of(50),
    mostInBin: [3],
  };
  // 40 trials of 2 s: √(2 · ln 80 · 50) + ln 80 · 3 / 3.
  expect(lassoWeights(design as Design, 0, 1)[0]).toBeCloseTo(20.9333 + 4.382, 3);
});

test('finds the planted edges of the example on each day, in spite of its shared gains', async () => {
  const { sessions, truth } = simulateExample();
  const planted = rowsOf(truth.edges).map(
    ({ source, target, weight }) => `${source} ${Number(weight) > 0 ? '+' : '−'} ${target}`,
  );
  let extra = 0;
  for (const session of sessions) {
    const reported = reportedEdges(await analyse(hawkes, session));
    expect(reported).toEqual(expect.arrayContaining(planted));
    extra += reported.length - planted.length;
  }
  expect(extra).toBeLessThanOrEqual(3);
});

describe('a chain with known kernels', () => {
  const [session] = simulateHawkes(1).sessions;

  test('gives each link’s weight and lag, and leaves out the indirect one', async () => {
    const result = await analyse(hawkes, session);
    expect(reportedEdges(result)).toEqual(['u01 + u02', 'u02 + u03', 'u03 − u04']);
    const { weight, error, lag, lasso, refit } = edge(result, 'u01', 'u02') as Record<string, number>;
    expect(Math.abs(weight - 0.5)).toBeLessThan(3 * error);
    expect(error).toBeLessThan(0.02);
    expect([0.003, 0.005]).toContain(lag);
    expect(Math.abs(refit - 0.5)).toBeLessThan(Math.abs(lasso - 0.5));
    expect(edge(result, 'u01', 'u03').lasso).toBe(0);
    expect(rowsOf(result.tables.units).map(({ spontaneous }) => spontaneous)).toEqual(
      [15, 10, 10, 20].map((rate) => expect.closeTo(rate, -0.4)),
    );
  });

  test('γ = 0 is least squares, and leaves the q-values alone', async () => {
    const [plain, penalised] = await Promise.all([0, 1].map((gamma) => analyse(hawkes, session, { gamma })));
    const { lasso, refit } = edge(plain, 'u01', 'u03');
    expect(lasso).not.toBe(0);
    expect(lasso).toBeCloseTo(Number(refit), 6);
    expect(plain.tables.edges.q).toEqual(penalised.tables.edges.q);
  });

  test('does not depend on the unit of time', async () => {
    const scaled = (factor: number) =>
      simulatedSession(
        session.units.map(({ spikes }) => spikes.map((time) => time * factor)),
        500.5 * factor,
      );
    const [seconds, stretched] = await Promise.all(
      [1, 100].map((factor) => analyse(hawkes, scaled(factor), { maxLag: 0.02 * factor, baseline: 'slow' })),
    );
    for (const column of ['lasso', 'refit', 'score']) {
      expect([...stretched.tables.edges[column]]).toEqual(
        [...seconds.tables.edges[column]].map((value) => expect.closeTo(Number(value), 3)),
      );
    }
  });
});

describe('refractory units under one stimulus', () => {
  test('couplings of 0.1 are found, with few false edges', async () => {
    const scores = [];
    for (const seed of range(6)) {
      const { session, couplings } = stimulatedNetwork(
        { units: 20, edges: 20, trials: 240, sharedGain: 0.3 },
        new Random(seed),
      );
      scores.push(scoreEdges(await analyse(hawkes, session), couplings));
    }
    expect(mean(scores, ({ power }) => power)).toBeGreaterThan(0.9);
    expect(mean(scores, ({ falseShare }) => falseShare)).toBeLessThan(0.05);
  });

  test('independent ones give valid p-values and no network, where a constant baseline gives one', async () => {
    const { session } = stimulatedNetwork(
      { units: 30, edges: 0, trials: 240, sampleRate: 1000 },
      new Random(1),
    );
    const result = await analyse(hawkes, session);
    expect(reportedEdges(result)).toEqual([]);
    expect(rejectionRate(result.tables.edges.p as Float64Array)).toBeLessThan(0.05);
    expect(rejectionRate(result.tables.edges.p as Float64Array)).toBeGreaterThan(0.01);
    expect(result.summary).toMatch(/^None of 870 .* weaker than about 0\.0\d/);
    expect(reportedEdges(await analyse(hawkes, session, { baseline: 'constant' })).length).toBeGreaterThan(
      20,
    );
  });
});

test('history comes from the recording, and never from the previous trial in the list', async () => {
  // u01 ends each trial and u02 starts the next, ten seconds later.
  const zeros = range(200).map((trial) => 1 + 11 * trial);
  const background = independent([3, 3], 2201);
  const trains = [zeros.map((zero) => zero + 0.998), zeros.map((zero) => zero + 0.003)].map((own, unit) =>
    [...own, ...background[unit]].sort((a, b) => a - b),
  );
  const session = simulatedSession(trains, 2201, { trials: trialsAround(zeros, [0, 1]) });
  expect(reportedEdges(await analyse(hawkes, session, { baseline: 'constant' }))).toEqual([]);
  // Moved to just before each trial, where it was observed, u01 does precede u02.
  const before = simulatedSession(
    [trains[0].map((time) => time + 9.999 - 11).filter((time) => time > 0), trains[1]],
    2201,
    { trials: session.trialTables[0] },
  );
  expect(reportedEdges(await analyse(hawkes, before, { baseline: 'constant' }))).toEqual(['u01 + u02']);
});

describe('hard cases', () => {
  test.each([undefined, 1000])(
    'copied spikes are flagged as duplicates, not as a synapse (sampling rate %s)',
    async (sampleRate) => {
      const random = new Random(1);
      const [a, b, c] = independent([15, 15, 15], 600);
      const copies = a.filter(() => random.uniform() < 0.1).map((time) => time + 0.0001 * random.uniform());
      const result = await analyse(
        hawkes,
        simulatedSession([a, [...b, ...copies].sort((x, y) => x - y), c], 601, { sampleRate }),
      );
      expect(edge(result, 'u01', 'u02')).toMatchObject({
        caution: 'duplicates',
        significant: false,
        p: null,
      });
      expect(reportedEdges(result)).toEqual([]);
      expect(result.warnings).toEqual([expect.stringContaining('duplicates, not tested: u01–u02.')]);
    },
  );

  test.each([[[0, 0.002]], [[0.0005, 0.0012]]] as [[number, number]][])(
    'a synapse at lags %j is no duplicate',
    async (lags) => {
      const network = {
        drives: [5, 5].map(steadyDrive),
        couplings: [{ source: 0, target: 1, weight: 0.4, lags }],
        refractory: 0,
      };
      expect(
        reportedEdges(
          await analyse(hawkes, simulatedSession(simulateNetwork(network, [0, 600], new Random(1)), 600)),
        ),
      ).toEqual(['u01 + u02']);
    },
  );

  test('spikes that sorting loses on a shared electrode are not inhibition', async () => {
    const pair = independent([25, 25], 600).map((train) => Float64Array.from(train));
    const trains = pair.map((own, unit) =>
      own.filter((time) => timesIn(pair[1 - unit], time - 0.0012, time).length === 0),
    );
    const [apart, together] = await Promise.all(
      [null, '1'].map(async (electrode) =>
        edge(
          await analyse(hawkes, simulatedSession(trains, 600, { facts: () => ({ electrode }) })),
          'u01',
          'u02',
        ),
      ),
    );
    expect(apart.score).toBeGreaterThan(10);
    expect(together.score).toBeLessThan(4);
    expect(together.caution).toBe('same electrode');
  });

  test.each(['known', 'unknown'])('%s gaps of 7 ms every 2 s make no network of 50 units', async (gaps) => {
    const trains = independent(Array(50).fill(10), 300).map((train) =>
      train.filter((time) => time % 2 >= 0.007),
    );
    const session = simulatedSession(trains, 300);
    if (gaps === 'known')
      session.observed = mergeIntervals(range(150).map((block) => [2 * block + 0.007, 2 * block + 2]));
    expect(reportedEdges(await analyse(hawkes, session))).toEqual([]);
  });

  test('a silent unit, a single spike and a unit seldom observed are named, and the rest finish', async () => {
    const facts = (unit: number) => (unit === 2 ? { observed: mergeIntervals([[0, 20]]) } : {});
    const result = await analyse(
      hawkes,
      simulatedSession([...independent([10, 10, 10], 100), [], [5]], 100, { facts }),
    );
    expect(result.tables.excluded.unit).toEqual(['u04', 'u05', 'u03']);
    expect([...result.tables.edges.p].map(Number.isFinite)).toEqual([true, true]);
  });

  test.each([0.3, 3])(
    'six trials of 50 units at %f spikes/s are too little data, not no connections',
    async (rate) => {
      const trials = trialsAround([1, 3, 5, 7, 9, 11], [0, 1]);
      expect(
        (await analyse(hawkes, simulatedSession(independent(Array(50).fill(rate), 13), 13, { trials })))
          .summary,
      ).toMatch(/^Too little data/);
    },
  );

  test('a network made by a fast shared input says so', async () => {
    const random = new Random(1);
    const [events] = independent([2], 600);
    const trains = range(8).map(() =>
      [
        ...poissonSpikes(steadyDrive(3), [0, 601], random),
        ...events.filter(() => random.uniform() < 0.4).map((time) => time + 0.01 * random.uniform()),
      ].sort((a, b) => a - b),
    );
    expect((await analyse(hawkes, simulatedSession(trains, 601))).summary).toContain('shared input');
  });
});
