import { deviation, least, range, sum } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { RATES } from '../../test/validation/scenarios/rates.ts';
import { Random } from '../numerics/random.ts';
import { poissonSpikes, steadyDrive } from '../simulate/network.ts';
import type { Drive } from '../simulate/network.ts';
import { crossValidatedBandwidth, goldenshlugerLepski, ruleOfThumb } from './bandwidth.ts';
import { diffusion, diffusionGain } from './diffusion.ts';
import { ESTIMATORS, PUBLISHED, bestEstimator } from './estimators.ts';
import { findFeatures } from './features.ts';
import { haarSmoother } from './haar.ts';
import { gaussianSmoother, slidingWindow } from './kernel.ts';
import { cellsOf, evenEdges, poolTrials } from './repeats.ts';
import type { Repeats } from './repeats.ts';
import { estimateRates } from './smoother.ts';
import type { Smoother } from './smoother.ts';
import { fitPolynomial, willettNowakSmoother } from './willett-nowak.ts';

const trialsOf = (drive: Drive, trials: number, seed = 1) =>
  range(trials).map((trial) => Float64Array.from(poissonSpikes(drive, [0, 2], new Random(seed, trial))));
const simulate = (drive: Drive, trials: number, seed = 1) => poolTrials(trialsOf(drive, trials, seed), 2);
const centres = ({ edges }: Smoother) =>
  range(edges.length - 1).map((cell) => (edges[cell] + edges[cell + 1]) / 2);
const rateAt = (smoother: Smoother, repeats: Repeats, time: number) =>
  estimateRates(smoother, repeats)[cellsOf(Float64Array.of(time), smoother.edges)[0]];
const gaussian = (lag: number, bandwidth: number) =>
  Math.exp(-0.5 * (lag / bandwidth) ** 2) / (bandwidth * Math.sqrt(2 * Math.PI));
/** A Gaussian about `time` and about its mirror images in 0 and 2. */
const mirrored = (at: number, time: number, bandwidth: number) =>
  sum([-4, 0, 4], (shift) => gaussian(at - time + shift, bandwidth) + gaussian(at + time + shift, bandwidth));

describe('kernels', () => {
  test('a sliding window of 0.2 s around one spike in two trials is 2.5 spikes/s', () => {
    const repeats = poolTrials([Float64Array.of(1.003), new Float64Array()], 2);
    const rates = [0.85, 0.93, 1.08, 1.15].map((time) => rateAt(slidingWindow(0.1, 2), repeats, time));
    expect(rates).toEqual([0, 2.5, 2.5, 0].map((rate) => expect.closeTo(rate, 9)));
  });

  test.each([0.02, 0.6])('a Gaussian of %f s is the sum over spikes and their mirror images', (bandwidth) => {
    const repeats = simulate(RATES.sinusoid, 40);
    const smoother = gaussianSmoother(bandwidth, 2);
    const rates = estimateRates(smoother, repeats);
    for (const [cell, at] of centres(smoother).entries()) {
      expect(
        Math.abs(rates[cell] - sum(repeats.times, (time) => mirrored(at, time, bandwidth)) / 40),
      ).toBeLessThan(0.4);
    }
  });
});

describe('bandwidths', () => {
  const repeats = simulate(RATES.sinusoid, 8);
  const { times, labels } = repeats;
  const candidates = range(32).map((step) => 0.5 * 2 ** (-step / 4));
  const overPairs = (term: (first: number, second: number) => number) =>
    sum(times.keys(), (first) => sum(times.keys(), (second) => term(first, second)));
  /** ⟨λ̂_h, λ̂_h′⟩, which depends on h² + h′² alone. */
  const product = (variance: number) =>
    overPairs((a, b) => mirrored(times[a], times[b], Math.sqrt(variance))) / 64;

  test('the rule of thumb is 1.06 σ N^(−1/5)', () => {
    expect(ruleOfThumb(repeats) / (1.06 * Number(deviation(times)) * times.length ** -0.2)).toBeCloseTo(1, 2);
  });

  test('cross-validation minimises the leave-one-trial-out risk summed over pairs of spikes', () => {
    const risk = (bandwidth: number) =>
      product(2 * bandwidth ** 2) -
      (2 * overPairs((a, b) => (labels[a] === labels[b] ? 0 : mirrored(times[a], times[b], bandwidth)))) / 56;
    expect(crossValidatedBandwidth(repeats, new Random(1))).toBeCloseTo(Number(least(candidates, risk)), 9);
  });

  test('doubling every spike does not change the cross-validated bandwidth much', () => {
    const doubled = poolTrials(
      trialsOf(RATES.sinusoid, 8).map((train) => Float64Array.of(...train, ...train).sort()),
      2,
    );
    expect(
      crossValidatedBandwidth(doubled, new Random(1)) / crossValidatedBandwidth(repeats, new Random(1)),
    ).toBeCloseTo(1, 0.5);
  });

  test('Goldenshluger–Lepski minimises eq 7 with its norms integrated directly', () => {
    const eta = -0.6;
    const grid = range(400).map((step) => (step + 0.5) / 200);
    const curve = (bandwidth: number) =>
      grid.map((at) => sum(times, (time) => mirrored(at, time, bandwidth)) / 8);
    const family = candidates.slice(0, 20);
    const penalty = (bandwidth: number) =>
      ((1 + eta) * 2 * 2 ** -0.5 * Math.PI ** -0.25 * Math.sqrt(times.length)) / (8 * Math.sqrt(bandwidth));
    const singles = family.map(curve);
    const criterion = (own: number) => {
      const excesses = family.map((other, index) => {
        const twice = curve(Math.hypot(own, other));
        return Math.sqrt(sum(twice, (rate, at) => (rate - singles[index][at]) ** 2) / 200) - penalty(other);
      });
      return Math.max(0, ...excesses) + penalty(own);
    };
    expect(goldenshlugerLepski(repeats, eta, new Random(1))).toBeCloseTo(
      Number(least(family.slice(4, 15), criterion)),
      9,
    );
  });
});

describe('Haar thresholding', () => {
  test('equals the sum of the wavelets that pass eq 10', () => {
    const repeats = simulate(RATES.step, 40);
    const scaled = [...repeats.times].map((time) => time / 2);
    const wavelet = (level: number, shift: number, at: number) => {
      const place = at * 2 ** level - shift;
      return place < 0 || place >= 1 ? 0 : (place < 0.5 ? 1 : -1) * 2 ** (level / 2);
    };
    const slow = (at: number) =>
      scaled.length / 40 +
      sum(range(16), (level) => {
        const shift = Math.floor(at * 2 ** level);
        const coefficient = sum(scaled, (time) => wavelet(level, shift, time)) / 40;
        const variance = sum(scaled, (time) => wavelet(level, shift, time) ** 2) / 40 ** 2;
        const threshold = Math.sqrt(2 * Math.log(40) * variance) + (Math.log(40) * 2 ** (level / 2)) / 120;
        return Math.abs(coefficient) > threshold ? coefficient * wavelet(level, shift, at) : 0;
      });
    const smoother = haarSmoother(repeats, 1);
    const counts = new Float64Array(smoother.edges.length - 1);
    for (const cell of cellsOf(repeats.times, smoother.edges)) counts[cell]++;
    expect(counts.length).toBeGreaterThan(4);
    expect([...smoother.apply(counts)].map((rate) => rate / 40)).toEqual(
      centres(smoother).map((at) => expect.closeTo(slow(at / 2) / 2, 8)),
    );
  });
});

describe('Willett–Nowak', () => {
  test('counts that lie on a parabola are their own fit, and other fits solve the likelihood equations', () => {
    const parabola = Float64Array.from(range(32), (cell) => 5 + (cell - 10) ** 2);
    expect([...fitPolynomial(parabola, 2)]).toEqual([...parabola].map((count) => expect.closeTo(count, 3)));
    const line = fitPolynomial(parabola, 1);
    for (const power of [0, 1])
      expect(sum(line, (mean, cell) => (cell / 32) ** power * (parabola[cell] / mean - 1))).toBeCloseTo(0, 0);
  });

  test('a ramp is one piece, and a jump at the middle is two', () => {
    const pieces = (rate: (time: number) => number) =>
      2 / willettNowakSmoother(simulate({ rate, ceiling: () => 50 }, 60)).finest;
    expect(pieces((time) => 10 + 20 * time)).toBe(1);
    expect(pieces((time) => (time < 1 ? 10 : 50))).toBe(2);
  });
});

describe('the adaptive smoother', () => {
  test('diffusion scales a cosine by its stated gain', () => {
    const wave = Float64Array.from(range(2000), (cell) => Math.cos((Math.PI * 40 * (cell + 0.5)) / 2000));
    const smoothed = diffusion(evenEdges(2000, 2000), 20).apply(wave);
    expect(smoothed[0] / wave[0]).toBeCloseTo(diffusionGain((Math.PI * 40 * 20) / 2000), 3);
  });

  test('diffusion keeps a flat rate flat on uneven cells', () => {
    const edges = Float64Array.from(range(30), (edge) => edge ** 2);
    const counts = edges.subarray(1).map((edge, cell) => 7 * (edge - edges[cell]));
    expect([...diffusion(edges, 5).apply(counts)]).toEqual(range(29).map(() => expect.closeTo(7, 9)));
  });

  test('finds a transient at its place and scale', () => {
    const [finest] = findFeatures(simulate(RATES.transient, 40));
    expect(Math.abs(finest.time - 0.5)).toBeLessThan(0.01);
    expect(finest.width).toBeLessThan(0.025);
  });

  test.each([1, 3])('seldom narrows on a flat rate, with bursts of %i', (burst) => {
    const narrowed = range(200).filter((seed) => {
      const trains = trialsOf(steadyDrive(18 / burst), 40, seed).map((train) =>
        Float64Array.from(
          [...train].flatMap((time) => range(burst).map((spike) => (time + 0.003 * spike) % 2)),
        ).sort(),
      );
      const { finest, widest } = ESTIMATORS.adaptive(poolTrials(trains, 2), PUBLISHED, new Random(seed));
      return finest < widest / 3;
    });
    expect(narrowed.length / 200).toBeLessThan(0.1);
  });
});

test('held-out trials choose steps for a dyadic step and a smooth estimator for a sinusoid', () => {
  const step = { rate: (time: number) => (time < 1 ? 5 : 40), ceiling: () => 40 };
  const wave = { rate: (time: number) => 20 + 15 * Math.sin(10 * Math.PI * time), ceiling: () => 35 };
  expect(['haar', 'willett-nowak']).toContain(bestEstimator(simulate(step, 40), PUBLISHED, new Random(1)));
  expect(['adaptive', 'cross-validation']).toContain(
    bestEstimator(simulate(wave, 40), PUBLISHED, new Random(1)),
  );
});
