import { expect, test } from 'vitest';
import { distanceFromUniform, kolmogorovTail, uniformityP } from './kolmogorov.ts';
import { Random } from './random.ts';

test('the distance and p-value of a small sample are those of scipy.stats.kstest', () => {
  const distance = distanceFromUniform(Float64Array.of(0.93, 0.05, 0.31, 0.1, 0.5, 0.12, 0.3));
  expect(distance).toBeCloseTo(0.4042857142857143, 12);
  expect(uniformityP(distance, 7)).toBeCloseTo(0.15129497384509072, 10);
});

test('the distance is the one found by sorting, with ties and with values at both ends', () => {
  const random = new Random(1);
  for (let size = 1; size < 200; size++) {
    const values = Float64Array.from({ length: size }, () =>
      size % 2 ? random.uniform() ** 2 : random.integer(11) / 10,
    );
    const gaps = [...values.toSorted()].flatMap((value, rank) => [
      value - rank / size,
      (rank + 1) / size - value,
    ]);
    expect(distanceFromUniform(values)).toBeCloseTo(Math.max(...gaps), 12);
  }
});

test.each([
  [1, 0.7, 0.6, 8],
  [3, 0.6321205588285577, 0.1041005001, 8],
  [10, 0.274, 0.3715203845, 8],
  [20, 0.15, 0.7044671549, 8],
  [40, 0.21, 0.05020073344, 8],
  [100, 0.05, 0.9532159711, 8],
  [140, 0.12, 0.03252638259, 8],
  [100, 0.25, 5.408871776e-6, 8],
  [300, 0.07, 0.1007893526, 3],
  [2000, 0.03, 0.05354694794, 3],
  [2000, 0.06, 1.060430694e-6, 6],
])('%i values at distance %f have the p-value of scipy.stats.kstwo', (count, distance, p, digits) => {
  expect(uniformityP(distance, count) / p).toBeCloseTo(1, digits);
});

test.each([
  [0.4, 0.9971923268],
  [0.9, 0.3927307079],
  [1, 0.2699996717],
  [3, 3.045995949e-8],
])('the limit law at %f is scipy.stats.kstwobign', (x, tail) => {
  expect(kolmogorovTail(x) / tail).toBeCloseTo(1, 8);
});
