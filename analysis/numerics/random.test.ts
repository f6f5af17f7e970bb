import gammainc from '@stdlib/math-base-special-gammainc';
import gammaln from '@stdlib/math-base-special-gammaln';
import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import { describe, expect, it } from 'vitest';
import { Random } from './random.ts';

const DRAWS = 50_000;
/** By the Dvoretzky–Kiefer–Wolfowitz inequality, a true law passes this bound 99.99% of the time. */
const BOUND = Math.sqrt(Math.log(2 / 1e-4) / (2 * DRAWS));

function largestGap(draw: () => number, cdf: (value: number) => number, points: number[]) {
  const values = Array.from({ length: DRAWS }, draw);
  return Math.max(
    ...points.map((point) => Math.abs(values.filter((value) => value <= point).length / DRAWS - cdf(point))),
  );
}

const grid = (from: number, to: number) =>
  Array.from({ length: 41 }, (_, step) => from + ((to - from) * step) / 40);

describe('random numbers', () => {
  const random = new Random(1);

  it('follow the normal and exponential laws', () => {
    expect(
      largestGap(
        () => random.normal(),
        (value) => normalCdf(value, 0, 1),
        grid(-3, 3),
      ),
    ).toBeLessThan(BOUND);
    expect(
      largestGap(
        () => random.exponential(),
        (value) => 1 - Math.exp(-value),
        grid(0, 5),
      ),
    ).toBeLessThan(BOUND);
  });

  it('reach far into both normal tails as often as they should', () => {
    const values = random.fillNormal(new Float64Array(4_000_000));
    for (const edge of [-4, -3.7, -3, -2, 2, 3, 3.7, 4]) {
      const expected = values.length * normalCdf(-Math.abs(edge), 0, 1);
      const found = values.reduce((count, value) => count + Number(value / edge > 1), 0);
      expect(Math.abs(found - expected)).toBeLessThan(4 * Math.sqrt(expected));
    }
  });

  it.each([0.5, 1, 40])('follow the gamma law with shape %s', (shape) => {
    expect(
      largestGap(
        () => random.gamma(shape),
        (value) => gammainc(value, shape),
        grid(0, 2 * shape + 2),
      ),
    ).toBeLessThan(BOUND);
  });

  it.each([0.3, 9.9, 10, 250])('follow the Poisson law with mean %s', (mean) => {
    const cdf = (most: number) => {
      let sum = 0;
      for (let count = 0; count <= most; count++)
        sum += Math.exp(count * Math.log(mean) - mean - gammaln(count + 1));
      return sum;
    };
    expect(
      largestGap(
        () => random.poisson(mean),
        cdf,
        grid(mean - 3 * Math.sqrt(mean), mean + 3 * Math.sqrt(mean)),
      ),
    ).toBeLessThan(BOUND);
  });

  it('are uniform across the first draws of neighbouring streams', () => {
    let task = 0;
    expect(
      largestGap(
        () => new Random(1, 1, task++).uniform(),
        (value) => value,
        grid(0, 1),
      ),
    ).toBeLessThan(BOUND);
  });

  it('repeat for one key and differ for another', () => {
    expect(new Random(5, 2).uniform()).toBe(new Random(5, 2).uniform());
    expect(new Random(5, 2).uniform()).not.toBe(new Random(2, 5).uniform());
  });
});
