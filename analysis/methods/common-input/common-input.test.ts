import { deviation, mean, range, sum } from 'd3-array';
import { Matrix, inverse } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../../test/validation/check.ts';
import { coupledCounts, coupledSession } from '../../../test/validation/scenarios/coupled-units.ts';
import { problemOf } from '../../../test/validation/scenarios/hidden-inputs.ts';
import { where } from '../../contract/table.ts';
import { Belief, smoothInPlace, trackOf } from '../../glm/belief.ts';
import { laggedProducts } from '../../glm/coincidences.ts';
import { Random } from '../../numerics/random.ts';
import { trialsAround } from '../../simulate/recording.ts';
import type { InputTables } from './declaration.ts';
import { dynamicsFrom, fitDynamics, transitionOver } from './dynamics.ts';
import { emPass } from './em.ts';
import { Observation, runFilter } from './filter.ts';
import { fitHidden, fitPlain } from './fit.ts';
import { commonInput } from './index.ts';
import { informationOf } from './information.ts';
import { LINKS } from './links.ts';
import { HiddenModel } from './model.ts';

const closeTo = (values: ArrayLike<number>, digits: number) =>
  Array.from(values, (value) => expect.closeTo(value, digits));
const hidden = [{ time: 0.1, loadings: [0.6, 0.5] }];
const brief = (seconds: number, options = {}) =>
  problemOf(coupledCounts({ units: 2, rate: 30, seconds, bin: 0.005, hidden }, new Random(1)).counts, 0.005, {
    own: [0.01],
    others: [0.02],
    ...options,
  });

it.each([
  [-1, 0.5],
  [0.2, 2],
  [3, 0.1],
  [-9, 0.2],
])('averages the quadratic link over N(%d, %d) as a sum does', (centre, variance) => {
  const average = (shift: number) =>
    sum(
      range(-9, 9, 0.0005),
      (z) => LINKS.quadratic.rate(centre + shift + Math.sqrt(variance) * z) * Math.exp((-z * z) / 2),
    ) *
    (0.0005 / Math.sqrt(2 * Math.PI));
  const rates = new Float64Array(5);
  LINKS.quadratic.average(rates, centre, variance);
  expect([...rates.subarray(0, 3)]).toEqual(
    closeTo(
      [
        average(0),
        (average(0.001) - average(-0.001)) / 0.002,
        (average(0.01) + average(-0.01) - 2 * average(0)) / 1e-4,
      ],
      4,
    ),
  );
});

it('turns and decays as the closed form does, and the M-step inverts that', () => {
  const decay = Float64Array.of(3, 20, -20, 3);
  const [cosine, sine] = [Math.cos(2), Math.sin(2)].map((value) => value * Math.exp(-0.3));
  expect([...transitionOver(decay, 0.1)]).toEqual(closeTo([cosine, -sine, sine, cosine], 12));
  const found = fitDynamics(
    {
      steps: 1,
      before: Float64Array.of(1, 0, 0, 1),
      across: transitionOver(Float64Array.of(2, 5, -5, 9), 0.01),
    },
    0.01,
  ).decay;
  expect([...found.map(Math.abs)]).toEqual(closeTo([2, 5, 5, 9], 9));
});

it('filters and smooths as Gaussian conditioning does', () => {
  const dynamics = dynamicsFrom(Float64Array.of(3, 4, -4, 1), 0.1);
  const [belief, track] = [new Belief(dynamics), trackOf(3, 2)];
  const seen = [1, -0.5, 2];
  for (const [step, value] of seen.entries()) {
    // The first coordinate, with unit noise.
    belief.absorb(Float64Array.of(value - belief.mean[0], 0), Float64Array.of(1, 0, 0, 0));
    belief.save(track, step);
    belief.predict();
  }
  const { across } = smoothInPlace(track, dynamics, [0, 3]);
  const lagged = (lag: number, a: number, b: number) =>
    transitionOver(Float64Array.of(3, 4, -4, 1), 0.1 * Math.abs(lag))[lag < 0 ? 2 * b + a : 2 * a + b];
  const prior = new Matrix(
    range(6).map((a) => range(6).map((b) => lagged((a >> 1) - (b >> 1), a % 2, b % 2))),
  );
  const covariance = inverse(inverse(prior).add(Matrix.diag([1, 0, 1, 0, 1, 0])));
  const means = covariance.mmul(Matrix.columnVector(seen.flatMap((value) => [value, 0]))).to1DArray();
  expect([...track.means]).toEqual(closeTo(means, 10));
  expect(track.covariances[1]).toBeCloseTo(covariance.get(0, 1), 10);
  expect(across[1]).toBeCloseTo(
    sum([0, 2], (at) => covariance.get(at + 2, at + 1) + means[at + 2] * means[at + 1]),
    10,
  );
});

it('leaves the prior and the GLM’s likelihood when G is zero, and moves the mean by σ²g at a spike', () => {
  const problem = brief(2);
  const model = new HiddenModel(problem, 1);
  const network = model.networkAt(new Float64Array(model.length));
  const poisson = sum(problem.counts, (counts) => sum(counts) * (Math.log(Number(mean(counts))) - 1));
  expect(runFilter(network, { track: model.track })).toBeCloseTo(poisson, 8);
  expect([model.track.means[300], model.track.covariances[300]]).toEqual(closeTo([0, 1], 12));
  const belief = new Belief(network.dynamics);
  new Observation({
    ...network,
    bin: 1e-12,
    counts: [Float64Array.of(1)],
    loadings: Float64Array.of(0.7),
  }).take(belief, 0, 0);
  expect([...belief.mean, ...belief.covariance]).toEqual(closeTo([0.7, 1], 9));
});

describe.each([
  ['exponential', 'averaged'],
  ['exponential', 'printed'],
  ['quadratic', 'averaged'],
])('the %s link and the %s filter', (link, filter) => {
  const problem = { ...brief(4, { link, filter }), firsts: [0, 300, 800] };
  const model = new HiddenModel(problem, 2);
  const point = new Random(2).fillNormal(new Float64Array(model.length)).map((value) => value / 3);
  // Puts some bins near the quadratic link's change of form.
  if (link === 'quadratic') point[0] = -6;

  it('has the gradient of finite differences', () => {
    const weights = Float64Array.from(range(800), (row) => Number(row % 100 < 70));
    const valueAt = (column: number, by: number) =>
      model.slopeAt(point.with(column, point[column] + by), weights).value;
    expect([...model.slopeAt(point, weights).gradient]).toEqual(
      closeTo(
        range(point.length).map((column) => (valueAt(column, 1e-5) - valueAt(column, -1e-5)) / 2e-5),
        3,
      ),
    );
  });

  it('has the information of finite differences', () => {
    const logRates = (at: Float64Array) => {
      const atSpikes: number[] = [];
      runFilter(model.networkAt(at), { atSpikes });
      return atSpikes;
    };
    const [here, counts] = [
      logRates(point),
      range(800).flatMap((row) => problem.counts.flatMap((own) => own[row] || [])),
    ];
    const information = informationOf(model.networkAt(point), problem.designs, []);
    for (const column of range(6)) {
      const slow = sum(
        logRates(point.with(column, point[column] + 1e-6)),
        (moved, spike) => counts[spike] * ((moved - here[spike]) / 1e-6) ** 2,
      );
      expect(Math.abs(information[7 * column] / slow - 1)).toBeLessThan(1e-4);
    }
  });
});

it('simulates the closed form’s rate and correlogram', () => {
  const { counts, path } = coupledCounts(
    { units: 2, rate: 40, seconds: 3000, bin: 0.01, hidden },
    new Random(3),
  );
  const means = counts.map((own) => Number(mean(own)));
  expect(deviation(path)).toBeCloseTo(1, 1);
  expect(means[0] / (0.4 * Math.exp(0.36 / 2))).toBeCloseTo(1, 1);
  expect(
    laggedProducts(counts[0], counts[1], [0, 300_000], 5)[10] / (300_000 * means[0] * means[1]),
  ).toBeCloseTo(Math.exp(0.3 * Math.exp(-0.5)), 1);
});

it('rises under EM, towards the top that direct ascent finds', () => {
  const problem = brief(100);
  const plain = [0, 1].map((unit) => fitPlain(problem, { unit, others: [2] }));
  const [slow, fast] = [false, true].map((refine) =>
    fitHidden({ problem, plain, passes: refine ? 2 : 30, refine }, 1),
  );
  const values = slow.trace.map(({ value }) => value);
  expect(values.slice(1, 10).every((value, pass) => value > values[pass])).toBe(true);
  expect(fast.value - slow.value).toBeGreaterThan(-0.05);
  const model = new HiddenModel(problem, 1);
  const { next } = emPass(
    model,
    fast.coefficients,
    plain.map(({ covariance }) => covariance),
  );
  expect([...next]).toEqual(closeTo(fast.coefficients, 1));
});

describe('the analysis', () => {
  const plan = {
    units: 3,
    rate: 20,
    seconds: 150,
    bin: 0.004,
    hidden: [{ time: 0.2, loadings: [0.7, 0.7, 0.7] }],
    couplings: [{ source: 0, target: 1, jump: 0.6 }],
  };
  const session = coupledSession(plan, new Random(1));

  it('removes the false edges of a plain GLM, keeps the true one, and recovers the input', async () => {
    const result = await analyse(commonInput, session, { bin: 0.004, baseline: 'constant', fdr: 0.01 });
    const { edges, models, loadings, inputs, units, course } = result.tables as InputTables;
    // The input also makes rates swing, and the correction for that may take a weak pair from the plain GLM.
    expect(edges.plainQ.filter((q) => q < 0.05).length).toBeGreaterThanOrEqual(4);
    expect(where(edges, { significant: true })).toMatchObject({ source: ['u01'], target: ['u02'] });
    expect([...where(models, { chosen: true }).hidden]).toEqual([1]);
    for (const [unit, loading] of loadings.loading.entries())
      expect(Math.abs(loading - 0.7)).toBeLessThan(3 * loadings.error[unit]);
    expect(Math.abs(Math.log(inputs.time[0] / 0.2))).toBeLessThan(0.5);
    expect(Math.min(...units.gain)).toBeGreaterThan(0.03);
    const { path } = coupledCounts(plan, new Random(1));
    const covered = mean(course.time, (time, row) =>
      Number(Math.abs(path[Math.floor(time / 0.004)] - course.smoothed[row]) < 1.96 * course.error[row]),
    );
    expect(covered).toBeGreaterThan(0.9);
    expect(mean(course.error)).toBeLessThan(0.6);
  });

  it('does not take a strong shared response for coupling under the quadratic link', async () => {
    const stimulus = (time: number) => (time % 0.5 > 0.25 ? 13 : 0);
    const driven = coupledSession(
      { units: 2, rate: 10, seconds: 20, bin: 0.002, link: 'quadratic', stimulus },
      new Random(1),
    );
    const trials = trialsAround(range(0, 20, 0.5), [0, 0.5]);
    const { tables } = await analyse(
      commonInput,
      { ...driven, trialTables: [trials] },
      { bin: 0.002, hidden: 1, link: 'quadratic' },
    );
    const { edges, responses } = tables as InputTables;
    expect(Math.min(...edges.q)).toBeGreaterThan(0.01);
    expect(
      Number(mean(responses.rate, (rate, row) => (responses.time[row] > 0.3 ? rate : undefined))) /
        LINKS.quadratic.rate(LINKS.quadratic.inverse(10) + 13),
    ).toBeCloseTo(1, 0.3);
  });

  it('says when EM has not converged, and stays finite', async () => {
    const { warnings, tables } = await analyse(commonInput, session, {
      bin: 0.01,
      hidden: 1,
      refine: false,
      passes: 3,
    });
    expect(warnings.join()).toContain('EM did not converge in 3 passes');
    expect([...(tables as InputTables).edges.p].every(Number.isFinite)).toBe(true);
  });
});
