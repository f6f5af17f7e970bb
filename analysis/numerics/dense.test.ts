import { CholeskyDecomposition, Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import {
  addGram,
  addOuter,
  addProduct,
  applyMatrix,
  choleskyInPlace,
  exponentiateInPlace,
  multiply,
  rowAdder,
  solveLowerInPlace,
  withKernelArrays,
} from './dense.ts';
import { Random } from './random.ts';

const random = new Random(1);
const noise = (rows: number, columns: number) =>
  Matrix.rand(rows, columns, { random: () => random.normal() });
const flat = (matrix: Matrix) => Float64Array.from(matrix.to1DArray());

function expectClose(found: Float64Array, expected: Matrix) {
  expect(found).toHaveLength(expected.size);
  expect(
    flat(expected).reduce((most, entry, cell) => Math.max(most, Math.abs(entry - found[cell])), 0),
  ).toBeLessThan(1e-10);
}

/** Around the sizes of a tile (5 × 4), the smallest recursive case (20) and a block (120, 256, 1024). */
const SIZES = [1, 2, 3, 5, 19, 20, 21, 41, 121, 263];

describe('against ml-matrix', () => {
  it.each([
    [1, 1, 1],
    [5, 7, 4],
    [6, 1, 3],
    [4, 257, 9],
    [121, 33, 13],
    [7, 3, 1027],
    [127, 515, 61],
  ])('multiplies %i × %i × %i, transposed or not', (rows, depth, columns) => {
    const [a, b, c] = [noise(rows, depth), noise(depth, columns), noise(rows, columns)];
    for (const transposeA of [false, true]) {
      for (const transposeB of [false, true]) {
        const [left, right] = [transposeA ? a.transpose() : a, transposeB ? b.transpose() : b].map(flat);
        expectClose(
          addProduct(flat(c), left, right, { rows, depth, columns, transposeA, transposeB }, -0.5),
          a.mmul(b).mul(-0.5).add(c),
        );
      }
    }
  });

  it.each([...SIZES, 1030])('updates a Gram matrix of %i variables', (size) => {
    const data = noise(size > 1000 ? 3 : 301, size);
    const expected = data.transpose().mmul(data).mul(2).add(Matrix.eye(size));
    expectClose(addGram(flat(Matrix.eye(size)), flat(data), size, 'columns', 2), expected);
    expectClose(addGram(flat(Matrix.eye(size)), flat(data.transpose()), size, 'rows', 2), expected);
  });

  it.each(SIZES)('factors and solves at size %i', (size) => {
    const data = noise(2 * size + 5, size);
    const gram = data.transpose().mmul(data);
    const lower = new CholeskyDecomposition(gram).lowerTriangularMatrix;
    expectClose(
      choleskyInPlace(
        flat(gram).map((entry, cell) => (cell % size > cell / size ? NaN : entry)),
        size,
      ),
      lower,
    );
    for (const values of [noise(size, 1), noise(size, 11)]) {
      expectClose(solveLowerInPlace(flat(lower), size, flat(values)), solve(lower, values));
      expectClose(solveLowerInPlace(flat(lower), size, flat(values), true), solve(lower.transpose(), values));
    }
  });

  it.each(SIZES)('applies and updates a matrix of %i columns', (size) => {
    const [matrix, x, y] = [noise(3, size), noise(3, 1), noise(size, 1)];
    expectClose(applyMatrix(new Float64Array(3), flat(matrix), flat(y)), matrix.mmul(y));
    expectClose(addOuter(flat(matrix), flat(x), flat(y), 3), x.mmul(y.transpose()).mul(3).add(matrix));
  });
});

it('passes over a dependent variable, and factors the rest', () => {
  const data = noise(90, 45);
  data.setColumn(7, data.getColumnVector(2).add(data.getColumnVector(5)));
  const gram = data.transpose().mmul(data);
  const lower = Matrix.from1DArray(45, 45, choleskyInPlace(flat(gram), 45, 1e-9));
  expect(lower.diag().flatMap((pivot, row) => (pivot === 0 ? [row] : []))).toEqual([7]);
  expectClose(flat(gram), lower.mmul(lower.transpose()));
});

it('works in place on lent arrays, which outlast growth of the memory', () => {
  withKernelArrays((allocate) => {
    const [sum, pair] = [allocate(4), allocate(2)];
    pair.set([1, 2]);
    expect(allocate(8_000_000).at(-1)).toBe(0);
    expect([...addOuter(sum, pair, Float64Array.of(3, 5))]).toEqual([3, 5, 6, 10]);
    rowAdder(pair, sum)(1, 0.5);
    expect([...pair]).toEqual([4, 7]);
  });
});

it('takes empty matrices, and refuses sizes that do not fit', () => {
  expect([...multiply(new Float64Array(), new Float64Array(), { rows: 1, depth: 0, columns: 2 })]).toEqual([
    0, 0,
  ]);
  expect(() => multiply(new Float64Array(6), new Float64Array(6), { rows: 2, depth: 3, columns: 3 })).toThrow(
    '6 entries are not 3 × 3',
  );
});

it('exponentiates as Math.exp does', () => {
  const values = Float64Array.from(
    { length: 20_001 },
    (_, at) => (2 * random.uniform() - 1) * (at % 2 ? 700 : 3),
  );
  const errors = exponentiateInPlace(values.slice()).map((found, at) =>
    Math.abs(found / Math.exp(values[at]) - 1),
  );
  expect(Math.max(...errors)).toBeLessThanOrEqual(2 * Number.EPSILON);
  expect([...exponentiateInPlace(Float64Array.of(0, NaN))]).toEqual([1, NaN]);
});
