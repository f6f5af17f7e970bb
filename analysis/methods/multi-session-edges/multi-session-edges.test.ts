import { mean } from 'd3-array';
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { chain, countSession, graphSampler } from '../../../test/planted-counts.ts';
import { runAnalysis } from '../../contract/run.ts';
import { rowsOf, where } from '../../contract/table.ts';
import type { Table } from '../../contract/table.ts';
import { selectData } from '../../data/select.ts';
import type { Selection } from '../../data/select.ts';
import { createUnit } from '../../data/session.ts';
import type { Session } from '../../data/session.ts';
import { allPairs, correlationOf } from '../../numerics/covariance.ts';
import { Random } from '../../numerics/random.ts';
import { simulateExample } from '../../simulate/example.ts';
import { drawMaxima, nullModel, nullSampler } from './bootstrap.ts';
import { testEdges } from './edge-test.ts';
import { multiSessionEdges } from './index.ts';
import { regressChannel, regressionsOf, residualFilter } from './partial-correlations.ts';
import { fitSession } from './session-fit.ts';
import { LagProducts, temporalFactor } from './temporal.ts';
import { binnedTrials, spatialMoments } from './trials.ts';
import type { Trials } from './trials.ts';

const run = (sessions: Session[], parameters = {}, selection: Selection = {}, seed = 1) =>
  runAnalysis(multiSessionEdges, selectData(sessions, selection), { parameters, seed });
const names = (edges: Table) => rowsOf(edges).map(({ source, target }) => `${source}-${target}`);

/** Matrix-variate Gaussian trials: a chain across channels, and a stationary autoregression in time. */
function gaussianTrials(
  channels: number,
  bins: number,
  count: number,
  memory: number,
  random: Random,
): Trials {
  const draw = graphSampler(channels, chain(channels, 0.3), random);
  const trials = Array.from({ length: count }, () => {
    const values = new Float64Array(channels * bins);
    for (let bin = 0; bin < bins; bin++) {
      for (const [channel, noise] of draw().entries()) {
        const at = channel * bins + bin;
        values[at] = bin === 0 ? noise : memory * values[at - 1] + Math.sqrt(1 - memory ** 2) * noise;
      }
    }
    return values;
  });
  return { channels, bins, strata: trials.map(() => 0), read: (trial) => trials[trial].slice() };
}

function fitAll(sessions: Trials[], penalty: number) {
  const moments = sessions.map(spatialMoments);
  const regressions = regressionsOf(moments, penalty);
  const regressed = Array.from(moments[0].scales, (_, channel) => regressChannel(regressions, channel));
  return sessions.map((trials, at) => fitSession(trials, moments[at], residualFilter(regressed, at)));
}

function poissonDays(days: number, rates: () => number[], random: Random, trials = 20) {
  return Array.from({ length: days }, (_, day) =>
    countSession({ name: `day ${day}`, trials, length: 1, rates }, random),
  );
}

describe('by hand', () => {
  it("takes square roots, subtracts each bin's mean and counts the trial that this uses up", () => {
    const trains = [Float64Array.of(0.1, 0.2, 0.3, 0.4, 2.5), Float64Array.of(1.5, 2.999)];
    const segments = [0, 2].map((start) => ({
      start,
      stop: start + 2,
      zero: start,
      trial: start / 2,
      stratum: 0,
    }));
    const trials = binnedTrials({ trains, segments, length: 2, bin: 1 });
    expect([...trials.read(0), ...trials.read(1)]).toEqual([2, 0, 0, 1, 1, 0, 1, 0]);
    // The deviations are ±(½, 0) and ±(−½, ½), over one free trial of two bins.
    expect(spatialMoments(trials)).toMatchObject({
      samples: 2,
      covariance: Float64Array.of(0.25, -0.25, -0.25, 0.5),
    });
  });

  it('combines sessions by the roots of their sizes, and reads p-values off the maxima', () => {
    const fit = (samples: number, weight: number, observed: number) => ({
      samples,
      correlation: Float64Array.of(1, -weight, -weight, 1),
      band: 0,
      temporalFactor: 1,
      observedVariance: new Float64Array(4).fill(observed * (1 - weight ** 2) ** 2),
    });
    const fits = [fit(200, 0.2, 4), fit(800, 0.1, 4)];
    const maxima = Float64Array.from({ length: 19 }, (_, draw) => 0.15 * (draw + 1));
    // T = (√200 × 0.2 + √800 × 0.1)/√2 = 4, or 2 once its error is doubled; 6 of the 19 draws are above 2.
    expect(
      testEdges(fits, [[0, 1]], maxima, { alpha: 0.05, calibration: 'separable' }).edges[0],
    ).toMatchObject({
      score: expect.closeTo(4),
      weight: expect.closeTo(4 / 30, 9),
      low: expect.closeTo((4 - 2.85) / 30, 9),
      q: 0.05,
      significant: true,
    });
    expect(testEdges(fits, [[0, 1]], maxima, { alpha: 0.05, calibration: 'guarded' }).edges[0]).toMatchObject(
      {
        score: expect.closeTo(2),
        q: 0.35,
        significant: false,
      },
    );
  });
});

describe('against slow references', () => {
  it('gives the partial correlations of the inverse Gram matrix when there is no penalty', () => {
    const random = new Random(1);
    const sessions = [8, 20].map((count) => gaussianTrials(5, 10, count, 0.4, random));
    for (const [at, { correlation }] of fitAll(sessions, 0).entries()) {
      const precision = inverse(Matrix.from1DArray(5, 5, spatialMoments(sessions[at]).covariance));
      const expected = correlationOf(Float64Array.from(precision.to1DArray()), 5);
      expect([...correlation]).toEqual([...expected].map((entry) => expect.closeTo(entry, 7)));
    }
  });

  it('gives the norm of the sample covariance in time when the band is full', () => {
    const random = new Random(2);
    const series = new Matrix(
      Array.from({ length: 100 }, () => [...gaussianTrials(1, 6, 1, 0.7, random).read(0)]),
    );
    const products = new LagProducts(6, 100);
    products.add(Float64Array.from(series.to1DArray()));
    const covariance = series.transpose().mmul(series);
    expect(temporalFactor(products, 5)).toBeCloseTo(
      (6 * covariance.norm('frobenius') ** 2) / covariance.trace() ** 2,
      9,
    );
  });

  it("finds an autoregression's band and norm", () => {
    const [fit] = fitAll([gaussianTrials(5, 30, 200, 0.6, new Random(3))], 0.25);
    const norm = Matrix.zeros(30, 30)
      .to2DArray()
      .flatMap((row, s) => row.map((_, t) => 0.36 ** Math.abs(s - t)));
    expect(fit.band).toBeLessThanOrEqual(2);
    expect(fit.temporalFactor / (30 * Number(mean(norm)))).toBeCloseTo(1, 1);
  });

  it('draws with the covariance of equation 7', () => {
    const size = 5;
    const correlation = new Float64Array(size * size).map(
      (_, cell) => (-0.6) ** Math.abs(Math.floor(cell / size) - (cell % size)),
    );
    const r = (i: number, j: number) => correlation[i * size + j];
    const pairs = allPairs(size);
    const sample = nullSampler(
      nullModel(
        [0.5, 1.5].map((factor) => ({ correlation, temporalFactor: factor })),
        size,
        pairs,
      ),
      new Random(4),
    );
    const draws = Array.from({ length: 40_000 }, () => sample().slice());
    for (const [first, [i, j]] of pairs.entries()) {
      for (const [second, [k, l]] of pairs.entries()) {
        const expected =
          r(i, k) * r(j, l) +
          r(i, l) * r(j, k) +
          (r(i, j) * r(k, l) * (r(i, k) ** 2 + r(j, l) ** 2 + r(i, l) ** 2 + r(j, k) ** 2)) / 2 -
          r(k, l) * (r(i, k) * r(j, k) + r(i, l) * r(j, l)) -
          r(i, j) * (r(i, k) * r(i, l) + r(j, k) * r(j, l));
        expect(Math.abs(Number(mean(draws, (draw) => draw[first] * draw[second])) - expected)).toBeLessThan(
          0.025,
        );
      }
    }
  });

  it('draws finite values from an estimate that is not positive definite', () => {
    const correlation = Float64Array.of(1, 0.9, -0.9, 0.9, 1, 0.9, -0.9, 0.9, 1);
    const maxima = drawMaxima(
      nullModel([{ correlation, temporalFactor: 1 }], 3, allPairs(3)),
      20,
      new Random(5),
    );
    expect(maxima.every((maximum) => maximum > 0 && maximum < 10)).toBe(true);
  });
});

// With 200 data sets, a true rate of 5% gives from 3 to 19 errors 99 times in 100.
describe('error rates', () => {
  it("covers a chain's partial correlations all at once 95% of the time, under the paper's model", () => {
    const random = new Random(6);
    const pairs = allPairs(6);
    let misses = 0;
    for (let set = 0; set < 200; set++) {
      const fits = fitAll(
        [15, 25].map((count) => gaussianTrials(6, 20, count, 0.5, random)),
        0.25,
      );
      const maxima = drawMaxima(nullModel(fits, 6, pairs), 199, random).sort();
      const { edges } = testEdges(fits, pairs, maxima, { alpha: 0.05, calibration: 'separable' });
      const truth = pairs.map(([i, j]) => (j === i + 1 ? 0.3 : 0));
      misses += Number(edges.some(({ low, high }, pair) => truth[pair] < low || truth[pair] > high));
    }
    expect(misses).toBeGreaterThanOrEqual(3);
    expect(misses).toBeLessThanOrEqual(19);
  });

  it.each([
    ['steady', () => 15],
    ['sparse', () => 1.5],
    [
      'unequally variable',
      (unit: number, random: Random) => 15 * Math.exp(unit < 3 ? 0.7 * random.normal() : 0),
    ],
  ])('holds the family-wise error on %s independent units', async (_, rateOf) => {
    const random = new Random(7);
    const rates = () => Array.from({ length: 6 }, (_, unit) => rateOf(unit, random));
    let errors = 0;
    for (let set = 0; set < 200; set++) {
      errors += Number(
        (await run(poissonDays(2, rates, random), { draws: 199 }, {}, set)).tables.tests.rejected[0],
      );
    }
    expect(errors).toBeLessThanOrEqual(19);
  });
});

describe('as an analysis', () => {
  const { sessions, truth } = simulateExample(1);

  it("finds the example's planted edges with their signs", async () => {
    const { edges } = (await run(sessions)).tables;
    const reported = where(edges, { significant: true });
    const signs = new Map(
      names(reported).map((pair, row) => [pair, Math.sign(Number(reported.weight[row]))]),
    );
    expect(names(truth['count-edges']).map((pair) => signs.get(pair))).toEqual([
      ...truth['count-edges'].sign,
    ]);
    // A unit's counts are a noisy view of its gain, so the two ends of a chain of gains stay linked.
    const gains = names(truth['gain-edges']).map((pair) => pair.split('-'));
    const chainEnds = gains.flatMap(([a, b]) => gains.filter(([c]) => c === b).map(([, d]) => `${a}-${d}`));
    expect(
      names(reported).filter((pair) => ![...names(truth['count-edges']), ...chainEnds].includes(pair)),
    ).toEqual([]);
    for (const { q, significant, low, high } of rowsOf(edges)) {
      expect([Number(q) <= 0.05, Number(low) * Number(high) > 0]).toEqual([significant, significant]);
    }
  });

  it('tests a set of pairs in each condition', async () => {
    const { tables } = await run(sessions, { pairs: 'between-areas', draws: 200 }, { by: 'condition' });
    expect(rowsOf(tables.tests)).toMatchObject(
      ['left', 'right'].map((group) => ({ group, sessions: 3, pairs: 256, rejected: true })),
    );
  });

  it('names silent, copied and unmatched units, and tests the rest', async () => {
    const days = poissonDays(2, () => [10, 10, 10], new Random(8));
    for (const { units } of days)
      units.push(createUnit('silent', new Float64Array(0)), { ...units[0], name: 'copy' });
    days[0].units.push({ ...days[1].units[0], name: 'once' });
    const { tables } = await run(days, { draws: 200 });
    expect(tables.excluded.unit).toEqual(['silent', 'once', 'copy']);
    expect(names(tables.edges)).toEqual(['u0-u1', 'u0-u2', 'u1-u2']);
  });

  it('says when there is too little data, and refuses impossible parameters', async () => {
    const days = (trials: number) => poissonDays(1, () => [20, 20], new Random(9), trials);
    expect((await run(days(3))).summary).toMatch(/^Too little data.*day 0 has 3 trials/);
    await expect(run(days(20), { bin: 2 })).rejects.toMatchObject({ name: 'UsageError', option: 'bin' });
    await expect(run(days(20), { alpha: 0.001 })).rejects.toMatchObject({ option: 'draws' });
    await expect(run(days(20), { pairs: 'between-areas' })).rejects.toMatchObject({ option: 'pairs' });
  });
});
