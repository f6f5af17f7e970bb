import { max, sum } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { analyse } from '../../../test/validation/check.ts';
import { RATES, bestFixedError, measureEstimator } from '../../../test/validation/scenarios/rates.ts';
import type { Result } from '../../contract/analysis.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { mergeIntervals } from '../../data/intervals.ts';
import { Random } from '../../numerics/random.ts';
import { poissonSpikes, steadyDrive } from '../../simulate/network.ts';
import { simulatedSession, trialsAround } from '../../simulate/recording.ts';
import { bumpyDrive } from '../../simulate/response.ts';
import { simulateTrials } from '../../simulate/trials.ts';
import { PARAMETERS } from './declaration.ts';
import { intensity } from './index.ts';

const EVERY = Object.keys(PARAMETERS.estimator.options);
const ratesOf = ({ tables }: Result, wanted = {}) =>
  rowsOf(where(tables.rates, wanted)) as Record<'time' | 'rate' | 'low' | 'high' | 'width', number>[];
const integral = (rows: ReturnType<typeof ratesOf>) => sum(rows, ({ rate, width }) => rate * width);

describe('the default, at 40 trials', () => {
  test.each([
    ['sinusoid', 1.25],
    ['step', 1.25],
    ['transient', 0.4],
  ] as const)('on a %s has at most %f times the error of the best fixed bandwidth', async (name, limit) => {
    const { error, coverage } = await measureEstimator(RATES[name], 40, 60);
    expect(error / bestFixedError(RATES[name], 40)).toBeLessThan(limit);
    expect(coverage).toBeGreaterThan(0.9);
  });

  test('has a band that misses a flat rate about one time in twenty', async () => {
    const { coverage } = await measureEstimator(steadyDrive(10), 40, 300);
    expect(Math.abs(coverage - 0.95)).toBeLessThan(0.025);
  });
});

test('holds the default alone unless asked, and gives the same numbers beside others', async () => {
  const session = simulateTrials(
    { drives: [RATES.bump], couplings: [], refractory: 0 },
    { trials: 20, length: 2 },
    new Random(1),
  );
  const alone = await analyse(intensity, session, { step: 0.01 });
  expect(new Set(alone.tables.rates.estimator as string[])).toEqual(new Set(['adaptive']));
  const beside = await analyse(intensity, session, { step: 0.01, estimator: 'cross-validation,adaptive' });
  expect(ratesOf(beside, { estimator: 'adaptive' })).toEqual(ratesOf(alone));
});

test('keeps a brief event in an hour without trials, in few rows', async () => {
  const spikes = poissonSpikes(
    bumpyDrive(5, [{ centre: 1234.5, width: 0.02, height: 1000 }]),
    [0, 3600],
    new Random(1),
  );
  const result = await analyse(intensity, simulatedSession([spikes], 3600));
  const rows = ratesOf(result);
  expect(result.tables.fits.peakTime[0]).toBeCloseTo(1234.5, 1);
  expect(max(rows, ({ rate }) => rate)).toBeGreaterThan(600);
  expect(rows.length).toBeLessThan(5000);
  expect(integral(rows) / spikes.length).toBeCloseTo(1, 6);
});

test('keeps ten spikes in 20 ms, and finds no such event in Poisson spikes', async () => {
  const trains = [1, 2, 3, 4].map((seed) => poissonSpikes(steadyDrive(5), [0, 1800], new Random(seed)));
  trains[0] = [...trains[0], ...Array.from({ length: 10 }, (_, spike) => 900 + 0.002 * spike)].sort(
    (a, b) => a - b,
  );
  const [event, ...others] = (await analyse(intensity, simulatedSession(trains, 1800))).tables.fits.peak;
  expect(event).toBeGreaterThan(300);
  expect(Math.max(...others.map(Number))).toBeLessThan(7);
});

test('a gap is not silence, whether long or brief', async () => {
  const observed = mergeIntervals([
    [0, 100],
    [101, 200],
    [400, 500],
  ]);
  const spikes = poissonSpikes(steadyDrive(40), [0, 500], new Random(1));
  const rows = ratesOf(await analyse(intensity, { ...simulatedSession([spikes], 500), observed }));
  expect(rows.filter(({ time }) => (time > 100 && time < 101) || (time > 200 && time < 400))).toEqual([]);
  expect(rows.filter(({ rate }) => Math.abs(rate - 40) > 6)).toEqual([]);
  expect(sum(rows, ({ width }) => width)).toBeCloseTo(299, 6);
});

test('times on a 10 ms grid give no comb', async () => {
  const plan = { trials: 200, length: 2, sampleRate: 100 };
  const session = simulateTrials(
    { drives: [steadyDrive(20)], couplings: [], refractory: 0 },
    plan,
    new Random(1),
  );
  const rows = ratesOf(await analyse(intensity, session, { estimator: 'adaptive,cross-validation' }));
  expect(rows.filter(({ rate }) => Math.abs(rate - 20) > 5)).toEqual([]);
});

test('says when firing drifts, and when a parameter had no effect', async () => {
  const plan = {
    trials: 60,
    length: 2,
    gain: (trial: number, unit: number) => (unit === 1 ? 0.5 + trial / 40 : 1),
  };
  const session = simulateTrials(
    { drives: [20, 20].map(steadyDrive), couplings: [], refractory: 0 },
    plan,
    new Random(1),
  );
  const { warnings } = await analyse(intensity, session, { bandwidth: 0.01 });
  expect(warnings).toEqual([
    expect.stringContaining('Fixed bandwidth had no effect'),
    expect.stringContaining('of u02 drifts'),
  ]);
});

describe('small hard cases', () => {
  const histogram = (session: ReturnType<typeof simulatedSession>, bin: number) =>
    analyse(intensity, session, { estimator: 'histogram', bin });

  test('a spike on an edge lands in the later bin', async () => {
    expect(
      ratesOf(await histogram(simulatedSession([[0.3]], 0.5), 0.1)).map(({ rate }) => Math.round(rate)),
    ).toEqual([0, 0, 0, 10, 0]);
    const trials = trialsAround([61528 / 30000], [0, 2 / 30000]);
    const samples = await histogram(
      simulatedSession([[61528 / 30000, 61529 / 30000]], 3, { trials }),
      1 / 30000,
    );
    expect(ratesOf(samples).map(({ rate }) => Math.round(rate / 30000))).toEqual([1, 1]);
  });

  test('a partial last bin is left out, with a note', async () => {
    const result = await histogram(simulatedSession([[2.5]], 3), 2);
    expect(ratesOf(result)).toMatchObject([{ time: 1, rate: 0 }]);
    expect(result.warnings).toContainEqual(expect.stringMatching(/last 1 s.* 1 spike /));
  });

  test('an empty trial counts', async () => {
    const session = simulatedSession([[10.05]], 30, { trials: trialsAround([10, 20], [0, 0.1]) });
    expect(ratesOf(await histogram(session, 0.1))[0].rate).toBeCloseTo(5, 9);
  });

  test('an unobserved trial does not', async () => {
    const facts = () => ({ observed: mergeIntervals([[0, 10]]) });
    const session = simulatedSession([[5.1, 5.2]], 30, { trials: trialsAround([5, 15], [0, 1]), facts });
    expect(ratesOf(await histogram(session, 1))[0].rate).toBeCloseTo(2, 9);
  });

  test('overlapping trials each see the spike', async () => {
    const session = simulatedSession([[1.5]], 3, { trials: trialsAround([0, 1], [0, 2]) });
    expect(ratesOf(await histogram(session, 0.5)).map(({ rate }) => rate)).toEqual([0, 1, 0, 1]);
  });

  test('an empty unit is listed with the rate zero, and a band above it', async () => {
    const result = await analyse(intensity, simulatedSession([[1, 2], []], 3));
    expect([...result.tables.fits.mean]).toEqual([2 / 3, 0]);
    // No spike in 3 s rules out rates above −ln(0.025) / 3.
    expect(ratesOf(result, { unit: 'u02' })[0]).toMatchObject({
      rate: 0,
      low: 0,
      high: expect.closeTo(1.2296, 3),
    });
    expect(result.warnings).toContainEqual(expect.stringContaining('No spike from u02'));
  });

  test.each([[[]], [[2.12]], [[2.12, 2.13, 2.15]], [Array(30).fill(4)], [[0, 9.999999]]])(
    'every estimator gives %j a finite rate that integrates to its count',
    async (spikes: number[]) => {
      for (const trials of [undefined, trialsAround([0, 10], [0, 10])]) {
        const result = await analyse(intensity, simulatedSession([spikes], trials ? 20 : 10, { trials }), {
          estimator: EVERY,
        });
        for (const estimator of EVERY) {
          const rows = ratesOf(result, { estimator });
          expect(integral(rows), estimator).toBeCloseTo(spikes.length / (trials ? 2 : 1), 4);
          expect(
            rows.filter(({ low, rate, high }) => !(rate !== null && low >= 0 && low <= rate && rate < high)),
            estimator,
          ).toEqual([]);
        }
      }
    },
  );

  test('an impossible bin is refused by name', async () => {
    await expect(histogram(simulatedSession([[1]], 3), 4)).rejects.toMatchObject({ option: 'bin' });
    await expect(histogram(simulatedSession([[1]], 3600), 1e-5)).rejects.toMatchObject({ option: 'bin' });
  });
});
