import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { GramFactor } from './gram.ts';
import { Random } from './random.ts';

test('solves as ml-matrix does', () => {
  const random = new Random(1);
  const design = Matrix.rand(30, 11, { random: () => random.normal() });
  const gram = design.transpose().mmul(design);
  const moments = design.getRow(0);
  const ours = new GramFactor(Float64Array.from(gram.to1DArray()), 11).solve(Float64Array.from(moments));
  expect([...ours]).toEqual(
    solve(gram, Matrix.columnVector(moments))
      .to1DArray()
      .map((value) => expect.closeTo(value, 10)),
  );
});

test('gives an empty or a repeated column the coefficient zero', () => {
  // The columns are (1, 1), (0, 0), (1, 1) and (1, 0), and the response is (5, 2).
  const gram = Float64Array.of(2, 0, 2, 1, 0, 0, 0, 0, 2, 0, 2, 1, 1, 0, 1, 1);
  const solution = new GramFactor(gram, 4).solve(Float64Array.of(7, 0, 7, 5));
  expect([...solution]).toEqual([2, 0, 0, 3].map((value) => expect.closeTo(value, 12)));
});

test('reads the lower triangle alone', () => {
  const solution = new GramFactor(Float64Array.of(2, 0, 1, 2), 2).solve(Float64Array.of(4, 5));
  expect([...solution]).toEqual([1, 2].map((value) => expect.closeTo(value, 12)));
});
