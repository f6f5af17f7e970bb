import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { weightedLasso } from './lasso.ts';
import { Random } from './random.ts';

test('soft-thresholds each coefficient of an orthogonal design', () => {
  const gram = Float64Array.of(2, 0, 0, 0, 4, 0, 0, 0, 1);
  const { coefficients, support } = weightedLasso(gram, Float64Array.of(5, -9, 1), Float64Array.of(1, 1, 2));
  expect([...coefficients]).toEqual([2, -2, 0]);
  expect(support).toEqual([0, 1]);
});

test.each([60, 15])('meets the KKT conditions with 40 correlated columns and %i rows', (rows) => {
  const random = new Random(rows);
  const shared = Array.from({ length: rows }, () => random.normal());
  const design = Matrix.rand(rows, 40, { random: () => random.normal() }).addColumnVector(shared);
  const response = Matrix.columnVector(design.getColumn(3).map((value) => 2 * value + 3 * random.normal()));
  const gram = design.transpose().mmul(design);
  const moments = design.transpose().mmul(response);
  const weights = Float64Array.from({ length: 40 }, () => 2 + 10 * random.uniform());
  const fit = weightedLasso(
    Float64Array.from(gram.to1DArray()),
    Float64Array.from(moments.to1DArray()),
    weights,
  );
  expect(fit.converged).toBe(true);
  expect(fit.support.length).toBeGreaterThan(3);
  const residuals = Matrix.sub(moments, gram.mmul(Matrix.columnVector([...fit.coefficients]))).to1DArray();
  for (const [column, value] of fit.coefficients.entries()) {
    if (value === 0) expect(Math.abs(residuals[column])).toBeLessThanOrEqual(weights[column] + 1e-5);
    else expect(residuals[column]).toBeCloseTo(Math.sign(value) * weights[column], 4);
  }
});

test('reaches the optimum of two columns that are nearly the same', () => {
  const [close, weight] = [1 - 1e-6, 1e-8];
  // Made from the conditions for an optimum at (2, −1): b = Ga + weight × sign(a).
  const moments = Float64Array.of(2 - close + weight, 2 * close - 1 - weight);
  const fit = weightedLasso(Float64Array.of(1, close, close, 1), moments, Float64Array.of(weight, weight));
  expect([...fit.coefficients]).toEqual([expect.closeTo(2, 6), expect.closeTo(-1, 6)]);
  expect(fit.converged).toBe(true);
});
