import { expect, it } from 'vitest';
import { convergenceOf } from './convergence.ts';
import { Random } from './random.ts';

it('gives split R-hat as worked by hand', () => {
  // Halves (1, 3), (2, 4), (5, 7), (6, 8): W = 2, and the means 2, 3, 6, 7 have variance 17/3.
  expect(convergenceOf(Float64Array.of(1, 3, 2, 4, 5, 7, 6, 8), 2).rHat).toBeCloseTo(
    Math.sqrt((1 + 17 / 3) / 2),
    12,
  );
});

it.each([0, 0.8])(
  'finds that an autoregression with coefficient %s is worth (1 − φ)/(1 + φ) of its draws',
  (phi) => {
    const random = new Random(1);
    let last = 0;
    const { rHat, effectiveDraws } = convergenceOf(
      new Float64Array(80_000).map(() => (last = phi * last + random.normal())),
      4,
    );
    expect(rHat).toBeLessThan(1.01);
    expect(Math.abs(effectiveDraws / ((80_000 * (1 - phi)) / (1 + phi)) - 1)).toBeLessThan(0.12);
  },
);

it('takes a constant as converged, and chains stuck apart as not', () => {
  expect(convergenceOf(new Float64Array(40).fill(0.1), 2)).toEqual({ rHat: 1, effectiveDraws: 40 });
  expect(convergenceOf(new Float64Array(40).fill(1, 20), 2).rHat).toBeGreaterThan(100);
});
