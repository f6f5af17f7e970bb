import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { closeTo } from '../../../test/close-to.ts';
import { analyse } from '../../../test/validation/check.ts';
import { AS_PUBLISHED, sessionOfRuns } from '../../../test/validation/scenarios/autoregressive.ts';
import { reportedEdges } from '../../../test/validation/scenarios/networks.ts';
import {
  recursionOf,
  sampleCovariances,
  simulateDelays,
} from '../../../test/validation/scenarios/random-delays.ts';
import { Random } from '../../numerics/random.ts';
import { grangerFitter, lowRankFitter } from './baselines.ts';
import { implied, orderValues } from './covariances.ts';
import type { Covariances } from './covariances.ts';
import { latentLags } from './index.ts';
import { filtered, forecastErrors, heldOutError } from './predict.ts';
import { publishedFitter } from './published.ts';
import { regressionFitter } from './regression.ts';

const random = new Random(1);
const MODEL = {
  coupling: Float64Array.of(0, 0, 0, 0.6, 0, 0, 0, -0.5, 0),
  feedback: [0.7, 0.6, 0.65],
  carry: 0,
  delay: 3,
};
const scalars = (values: number[]): Covariances => ({
  series: 1,
  rows: 1,
  lagged: values.map((value) => Float64Array.of(value)),
});

/** Any first lags, and then those that eq. 4 gives. */
function exactCovariances(carry: number): Covariances {
  const covariances = {
    series: 3,
    rows: 1,
    lagged: range(4).map(() => random.fillNormal(new Float64Array(9))) as Float64Array[],
  };
  for (const lag of range(4, 12))
    covariances.lagged.push(implied(covariances, recursionOf({ ...MODEL, carry }), lag));
  return covariances;
}

it('has the covariances of Lemma 8 satisfy eq. 4', () => {
  const covariances = scalars(
    [80, 64, 44, 28].map((value, lag) => (2 * value) / 27 + 3 * (4 / 3) * 2 ** -lag),
  );
  const recursion = recursionOf({ coupling: Float64Array.of(0.5), feedback: [0], carry: 0.5, delay: 1 });
  expect([2, 3].map((lag) => implied(covariances, recursion, lag)[0])).toEqual(
    closeTo([2, 3].map((lag) => covariances.lagged[lag][0])),
  );
});

it('simulates covariances whose misfit to eq. 4 falls as the root of the length', () => {
  const gaps = [10_000, 640_000].map((steps) => {
    const covariances = sampleCovariances(simulateDelays(MODEL, steps, random), 3, 8);
    return Math.hypot(
      ...range(4, 9).flatMap((lag) => [
        ...implied(covariances, recursionOf(MODEL), lag).map(
          (value, cell) => value - covariances.lagged[lag][cell],
        ),
      ]),
    );
  });
  expect(gaps[0] / gaps[1]).toBeGreaterThan(4);
  expect(gaps[0] / gaps[1]).toBeLessThan(16);
});

it.each([0, 0.3])('returns A from exact covariances, with d = %f', (carry) => {
  expect([...regressionFitter(exactCovariances(carry), { delay: 3, carry }, 1e-26)(0).recursion]).toEqual(
    closeTo([...recursionOf({ ...MODEL, carry })], 6),
  );
});

it('returns A, B and q by the guarded Algorithm 1, and no edge with no budget', () => {
  const fit = publishedFitter(exactCovariances(0), { delay: 3, carry: 0 }, 1e-10);
  expect(range(3).map((row) => fit(0).recursion[12 * row + ((row + 2) % 3)])).toEqual([0, 0, 0]);
  expect([...fit(10).recursion]).toEqual(closeTo([...recursionOf(MODEL)], 4));
});

it('loses rank past the true longest delay (Corollary 2)', () => {
  const covariances = exactCovariances(0);
  expect([3, 4].map((order) => Number(orderValues(covariances, order).at(-1)) > 1e-6)).toEqual([true, false]);
});

it('forecasts an AR(1) with the error 1 − a²ʰ, also through the filter alone', () => {
  const covariances = scalars(range(9).map((lag) => 0.8 ** lag));
  expect(forecastErrors(Float64Array.of(0.8, 0), covariances, 3)).toEqual(
    closeTo([1, 2, 3].map((ahead) => 1 - 0.64 ** ahead)),
  );
  expect([
    ...filtered(Float64Array.of(0), covariances, 2),
    heldOutError(Float64Array.of(0), covariances, covariances, 2),
  ]).toEqual(closeTo([0.8, 0, 0, 0.36]));
  expect([...grangerFitter(covariances, 2)(0.1).recursion]).toEqual(closeTo([0.7, 0], 4));
});

it('puts a dense matrix of rank one in the low-rank part, and a lone entry in the sparse', () => {
  const lagged = [
    range(64).map((cell) => Number(cell % 9 === 0)),
    range(64).map((cell) => 0.1 + (cell === 1 ? 0.3 : 0)),
  ].map((own) => Float64Array.from(own));
  expect(
    [...lowRankFitter({ series: 8, rows: 1, lagged }, 2)(0.02).sparse].flatMap((entry, cell) =>
      entry === 0 ? [] : cell,
    ),
  ).toEqual([1]);
});

it.each(['regression', 'published'])(
  'selects the chain between hidden states, and its longest delay, by the %s form',
  async (form) => {
    const result = await analyse(
      latentLags,
      sessionOfRuns([simulateDelays(MODEL, 100_000, new Random(2))], 3),
      { ...AS_PUBLISHED, form, carry: 0, longestDelay: 4, resamples: 8 },
    );
    const { edges, fits, forecasts } = result.tables;
    expect(reportedEdges(result)).toEqual(expect.arrayContaining(['c0 + c1', 'c1 − c2']));
    expect([...edges.weight].filter((weight) => Math.abs(Number(weight)) > 0.15)).toHaveLength(2);
    expect(Math.abs(Number(fits.delay[0]) - 3)).toBeLessThanOrEqual(1);
    expect(forecasts.error[0]).toBeLessThan(Number(forecasts.error[9]));
  },
);

it('has the flat autocorrelation of a series that follows itself at a random delay satisfy eq. 4', () => {
  const values = random.fillNormal(new Float64Array(400_000));
  for (let step = 3; step < values.length; step++) values[step] += 0.6 * values[step - 1 - random.integer(3)];
  const covariances = sampleCovariances(values, 1, 6);
  const flat = 0.6 / (0.4 * 2 + 1);
  expect(range(1, 5).map((lag) => covariances.lagged[lag][0] / covariances.lagged[0][0])).toEqual(
    closeTo([flat, flat, flat, 0.6 * flat], 1.7),
  );
  expect(implied(covariances, Float64Array.of(0.2, 0.2, 0.2), 5)[0]).toBeCloseTo(
    covariances.lagged[5][0],
    1.7,
  );
});

it('forecasts no further than the covariances reach', () => {
  const lagged = range(5).map((lag) => Float64Array.of(0.5 ** lag));
  expect(forecastErrors(Float64Array.of(0.5, 0, 0), { series: 1, rows: 100, lagged }, 10)).toEqual([
    0.75, 0.9375,
  ]);
});
