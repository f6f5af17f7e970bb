import { range, sum } from 'd3-array';
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { climePath } from './clime-path.ts';
import { climeSolver } from './clime.ts';
import { addGram, multiply } from './dense.ts';
import { identity } from './inverse.ts';
import { Random } from './random.ts';

const SIZE = 8;

function covariance(rows: number, seed: number): Float64Array {
  const data = new Random(seed).fillNormal(new Float64Array(rows * SIZE));
  for (let at = 1; at < data.length; at++) data[at] += 0.7 * data[at - 1];
  return addGram(new Float64Array(SIZE * SIZE), data, SIZE, 'columns', 0.5 / rows);
}

function excess(matrix: Float64Array, columns: Float64Array): number {
  const product = multiply(columns, matrix, { rows: SIZE, depth: SIZE, columns: SIZE });
  return Math.max(...identity(SIZE).map((entry, at) => Math.abs(product[at] - entry)));
}

describe('climePath', () => {
  it('shrinks the identity by the bound', () => {
    expect(climePath(identity(3), 3, [0.25])).toEqual([identity(3).map((entry) => 0.75 * entry)]);
  });

  it.each(range(20))('keeps within each bound, and ends at the inverse (%i)', (seed) => {
    const [matrix, bounds] = [covariance(15, seed), [0.6, 0.3, 0.1, 0.02, 0]];
    const path = climePath(matrix, SIZE, bounds);
    for (const [at, bound] of bounds.entries()) expect(excess(matrix, path[at])).toBeCloseTo(bound, 8);
    const exact = inverse(Matrix.from1DArray(SIZE, SIZE, matrix)).to1DArray();
    expect([...path[4]]).toEqual(exact.map((entry) => expect.closeTo(entry, 7)));
  });

  it.each([0.3, 0.1, 0.03])('has the least norm that ADMM finds at a bound of %f', (bound) => {
    const matrix = covariance(30, 1);
    const { common } = climeSolver([matrix], [1], SIZE)(bound, { tolerance: 1e-8, mostSteps: 200_000 });
    expect(sum(climePath(matrix, SIZE, [bound])[0], Math.abs)).toBeCloseTo(sum(common, Math.abs), 3);
  });

  it('ends where a singular matrix can meet no smaller bound', () => {
    // Each column of the product sums to zero, so it is at least 1 / SIZE from the identity's.
    const centring = identity(SIZE).map((entry) => entry - 1 / SIZE);
    const path = climePath(centring, SIZE, [0.5, 0.126, 0.124, 0]);
    expect(path.map((columns) => excess(centring, columns))).toEqual([
      expect.closeTo(0.5),
      expect.closeTo(0.126, 6),
    ]);
  });
});
