import { describe, expect, it } from 'vitest';
import { convergenceOf } from '../../../numerics/convergence.ts';
import { choleskyInPlace, solveLowerInPlace } from '../../../numerics/dense.ts';
import { logDeterminant } from '../../../numerics/inverse.ts';
import { Random } from '../../../numerics/random.ts';
import { advanceChain } from './chain.ts';
import { LOCATION_SPREAD, MEAN_SPREAD, mirrored, RATE_SPREAD, toPartial } from './model.ts';
import type { Model, State } from './model.ts';

const UNITS = 3;
const STRATA = [0, 0, 1];

/** Everything but the gains, straight from the prior: by rejection, which is what cutting to positive definite Ω means. */
function drawPrior(model: Model, random: Random): State {
  for (;;) {
    const precision = new Float64Array(UNITS ** 2);
    const mixing = precision.map(() => (model.slab === 'laplace' ? random.exponential() : 1));
    for (let unit = 0; unit < UNITS; unit++)
      precision[unit * (UNITS + 1)] = random.exponential() / model.scales[unit] ** 2;
    const coefficients = model.members.map((cells) => {
      const rate = RATE_SPREAD * Math.abs(random.normal());
      const location = model.free.location ? LOCATION_SPREAD * random.normal() : 0;
      const weight = model.free.weight ? random.uniform() : 1;
      for (const cell of cells.filter(() => random.uniform() < weight)) {
        const partial = location + (Math.sqrt(mixing[cell]) * random.normal()) / rate;
        precision[cell] = precision[mirrored(cell, UNITS)] = partial / toPartial(model, cell);
      }
      return { rate, location, weight };
    });
    const means = Float64Array.from(
      { length: 2 * UNITS },
      (_, cell) => model.centres[cell >> 1] + MEAN_SPREAD * random.normal(),
    );
    if (logDeterminant(precision, UNITS) > -Infinity)
      return { gains: new Float64Array(), means, precision, mixing, coefficients };
  }
}

function drawData(model: Model, state: State, random: Random) {
  const lower = choleskyInPlace(state.precision.slice(), UNITS);
  const gains = Float64Array.from(
    STRATA.flatMap(() => [
      ...solveLowerInPlace(lower, UNITS, random.fillNormal(new Float64Array(UNITS)), true),
    ]),
  );
  const values = Float64Array.from({ length: gains.length }, (_, cell) => {
    const [unit, trial] = [Math.floor(cell / STRATA.length), cell % STRATA.length];
    const logMean = state.means[2 * unit + STRATA[trial]] + gains[trial * UNITS + unit];
    return model.latent ? random.poisson(Math.exp(Math.min(25, logMean))) : logMean;
  });
  return { state: { ...state, gains }, model: { ...model, data: { ...model.data, values } } };
}

/** Bounded or light-tailed, so that means settle. */
const features = ({ precision, coefficients, means, mixing, gains }: State) => [
  ...[0, 4, 8].map((cell) => Math.log(precision[cell])),
  ...[1, 2, 5].flatMap((cell) => [
    Number(precision[cell] === 0),
    Math.tanh(precision[cell]),
    Math.abs(Math.tanh(precision[cell])),
  ]),
  ...coefficients.flatMap(({ rate, location, weight }) => [
    Math.log(rate),
    location,
    location ** 2,
    weight,
    weight ** 2,
    weight * Math.log(rate),
  ]),
  coefficients[0].weight * Number(precision[1] === 0),
  coefficients[0].location * Math.tanh(precision[1]),
  Math.log(mixing[1]) * Math.abs(Math.tanh(precision[1])),
  Math.log(coefficients[0].rate) * Math.abs(Math.tanh(precision[1])),
  means[0],
  (means[3] - 1) ** 2,
  precision[0] * gains[0] ** 2,
  Math.tanh(precision[1] * gains[0] * gains[1]),
];

describe('the sampler', () => {
  // Geweke (2004): parameters drawn from the prior, and then updated on data drawn from them, still follow the prior.
  it.each([
    { latent: true, slab: 'gaussian', free: { location: false, weight: true } },
    { latent: true, slab: 'laplace', free: { location: true, weight: true } },
    { latent: false, slab: 'gaussian', free: { location: true, weight: false } },
  ] as const)('keeps the joint distribution of parameters and data, given %j', (settings) => {
    const random = new Random(1);
    const blank: Model = {
      ...settings,
      data: { units: UNITS, strata: STRATA, values: new Float64Array() },
      scales: Float64Array.of(0.2, 0.3, 0.25),
      centres: Float64Array.of(0, 1, 0.5),
      members: [Int32Array.of(1, 5), Int32Array.of(2)],
    };
    const REPEATS = 6000;
    const changes = Array.from({ length: REPEATS }, () => {
      const { model, state } = drawData(blank, drawPrior(blank, random), random);
      const after = features(
        advanceChain({ model, draws: 1, thinning: 8, coefficients: 'draw' }, state, random).state,
      );
      return features(state).map((before, feature) => after[feature] - before);
    });
    const scores = changes[0].map((_, feature) => {
      const sum = changes.reduce((total, change) => total + change[feature], 0);
      return sum / Math.sqrt(changes.reduce((total, change) => total + change[feature] ** 2, 1e-12));
    });
    expect(Math.max(...scores.map(Math.abs))).toBeLessThan(4);
  });

  it('matches quadrature for two units', () => {
    const random = new Random(2);
    const first = random.fillNormal(new Float64Array(12));
    const second = first.map((value) => 0.6 * value + 0.8 * random.normal());
    const coefficients = { location: 0.1, rate: 2.5, weight: 0.3 };
    const model: Model = {
      data: { units: 2, strata: Array(12).fill(0), values: Float64Array.of(...first, ...second) },
      latent: false,
      scales: Float64Array.of(0.9, 0.7),
      centres: new Float64Array(2),
      members: [Int32Array.of(1)],
      slab: 'gaussian',
      free: { location: true, weight: true },
    };
    const [meanA, meanB] = [first, second].map((values) => values.reduce((sum, value) => sum + value) / 12);
    const product = (x: Float64Array, y: Float64Array, centre: number) =>
      x.reduce((sum, value, at) => sum + value * y[at], -12 * centre);
    const [aa, bb, ab] = [
      product(first, first, meanA ** 2),
      product(second, second, meanB ** 2),
      product(first, second, meanA * meanB),
    ];
    // With μ integrated out: its prior is so wide that it is taken as flat, which costs one trial.
    const density = (a: number, b: number, c: number) =>
      (a * b - c * c) ** 5.5 * Math.exp(-0.5 * (aa * a + bb * b) - ab * c - 0.81 * a - 0.49 * b);
    let [spike, slab, moment] = [0, 0, 0];
    for (let a = 0.04; a < 8; a += 0.08) {
      for (let b = 0.04; b < 8; b += 0.08) {
        spike += 0.7 * density(a, b, 0);
        for (let rho = -0.99; rho < 1; rho += 0.02) {
          const partial = 0.63 * rho * Math.sqrt(a * b);
          const prior = (0.3 * 2.5 * Math.exp(-0.5 * (2.5 * (partial - 0.1)) ** 2)) / Math.sqrt(2 * Math.PI);
          const mass = prior * 0.63 * Math.sqrt(a * b) * 0.02 * density(a, b, -rho * Math.sqrt(a * b));
          slab += mass;
          moment += mass * rho;
        }
      }
    }
    const gains = Float64Array.from({ length: 24 }, (_, cell) => (cell % 2 ? second : first)[cell >> 1]);
    const state = {
      gains,
      means: new Float64Array(2),
      precision: Float64Array.of(1, 0, 0, 1),
      mixing: new Float64Array(4).fill(1),
      coefficients: [coefficients],
    };
    const { draws } = advanceChain(
      { model, draws: 20_000, thinning: 1, coefficients: 'hold' },
      state,
      random,
    );
    const partials = Float64Array.from(draws, (draw) => draw.partials[0]);
    const error = 0.5 / Math.sqrt(convergenceOf(partials, 1).effectiveDraws);
    expect(
      Math.abs(partials.filter((rho) => rho === 0).length / 20_000 - spike / (spike + slab)),
    ).toBeLessThan(4 * error);
    expect(
      Math.abs(partials.reduce((sum, rho) => sum + rho) / 20_000 - moment / (spike + slab)),
    ).toBeLessThan(2 * error);
  });
});
