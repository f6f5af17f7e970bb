import { readFileSync } from 'node:fs';
import { max, range, sum } from 'd3-array';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { closeTo } from '../../test/close-to.ts';
import { summed } from '../selection/stability.ts';
import { climeSolver, symmetrised } from './clime.ts';
import { companionRadius } from './companion.ts';
import { multiply } from './dense.ts';
import { FusedProx } from './fused-prox.ts';
import { addHermitianGram, eigenvalues, hermitianEigen, mapEigenvalues } from './hermitian.ts';
import { identity, invertGram } from './inverse.ts';
import { weightedLasso } from './lasso.ts';
import {
  accelerate,
  fuser,
  projectInBall,
  projectOnSimplex,
  shrinkSingularValues,
  softThreshold,
} from './proximal.ts';
import { Random } from './random.ts';

const peer = JSON.parse(readFileSync('test/peers/solvers.json', 'utf8'));
const random = new Random(1);
const normals = (count: number) => random.fillNormal(new Float64Array(count));

describe('the Hermitian eigensolver', () => {
  it('has SciPy’s eigenvalues', () => {
    expect([...eigenvalues(Float64Array.from(peer.hermitian.matrix), 7)]).toEqual(
      closeTo(peer.hermitian.values, 12),
    );
  });

  it.each([
    [1, 1],
    [2, 2],
    [5, 2],
    [8, 20],
    [33, 40],
    [64, 3],
  ])('rebuilds a matrix of size %i and rank %i from orthonormal vectors', (size, rank) => {
    const matrix = addHermitianGram(
      new Float64Array(2 * size * size),
      normals(rank * size),
      normals(rank * size),
      size,
    );
    const { real, imaginary } = hermitianEigen(matrix, size);
    expect([...addHermitianGram(new Float64Array(matrix.length), real, imaginary, size)]).toEqual(
      closeTo([...identity(size), ...new Float64Array(size * size)], 11),
    );
    const rebuilt = matrix.slice();
    expect(mapEigenvalues(rebuilt, size, (value) => value, 1e-9)).toHaveLength(Math.min(size, rank));
    expect([...rebuilt]).toEqual(closeTo([...matrix], 10));
  });

  it('takes a real matrix that is already diagonal, or zero, and refuses NaN', () => {
    expect([
      ...eigenvalues(Float64Array.of(1, 0, 0, 0, 3, 0, 0, 0, 1), 3),
      ...eigenvalues(new Float64Array(4), 2),
    ]).toEqual([3, 1, 1, 0, 0]);
    expect(() => eigenvalues(Float64Array.of(1, NaN, NaN, 1), 2)).toThrow('not finite');
  });
});

it('fuses by sorting as the minimum cut does, and moves a pair together by at most half of its gap', () => {
  const [fuse, slow, expected] = [fuser(6), new FusedProx(new Float64Array(36).fill(1)), new Float64Array(6)];
  for (let run = 0; run < 100; run++) {
    const [values, fusion] = [normals(6), 0.3 * random.uniform()];
    slow.solve(
      expected,
      values.map(() => 1),
      values,
      0.2,
      fusion,
    );
    fuse(values, fusion);
    expect([...values].map((value) => softThreshold(value, 0.2))).toEqual(closeTo([...expected]));
  }
  const pairs = [0.25, 3].map((threshold) => {
    const pair = Float64Array.of(2, 1);
    fuser(2)(pair, threshold);
    return [...pair];
  });
  expect(pairs).toEqual([
    [1.75, 1.25],
    [1.5, 1.5],
  ]);
});

it('projects on the simplex and in the ball', () => {
  const [shares, outside, inside] = [
    Float64Array.of(0.9, 0.5, -1),
    Float64Array.of(3, -2, 0.5),
    Float64Array.of(1, -1),
  ];
  projectOnSimplex(shares);
  for (const values of [outside, inside]) projectInBall(values, 3);
  expect([...shares, ...outside, ...inside]).toEqual(closeTo([0.7, 0.3, 0, 2, -1, 0, 1, -1]));
});

it('shrinks singular values', () => {
  const matrix = normals(36);
  const singular = () => new SingularValueDecomposition(Matrix.from1DArray(6, 6, [...matrix])).diagonal;
  const expected = singular().map((value) => softThreshold(value, 2));
  expect(shrinkSingularValues(matrix, 6, 2)).toBe(expected.filter(Boolean).length);
  expect(singular()).toEqual(closeTo(expected));
});

it('reaches the optimum of a lasso with signs held, by momentum and by coordinates', () => {
  const gram = addHermitianGram(new Float64Array(100), normals(150), normals(0), 10);
  const [moments, rate, point] = [
    normals(10).map((value) => 5 * value),
    1 / eigenvalues(gram, 10)[0],
    new Float64Array(10),
  ];
  const step = (next: Float64Array) => {
    const slopes = multiply(gram, next, { rows: 10, depth: 10, columns: 1 });
    for (const at of next.keys())
      next[at] = Math.max(
        at < 5 ? -Infinity : 0,
        softThreshold(next[at] - rate * (slopes[at] - moments[at]), rate),
      );
  };
  expect(accelerate(point, { step, tolerance: 1e-12, mostSteps: 2000 }).converged).toBe(true);
  expect([...point]).toEqual(
    closeTo(
      [
        ...weightedLasso(
          gram,
          moments,
          moments.map(() => 1),
          { positiveFrom: 5 },
        ).coefficients,
      ],
      7,
    ),
  );
});

it('finds the spectral radius of an oscillating AR(2), and of no recursion', () => {
  expect([companionRadius(Float64Array.of(1, -0.81), 1), companionRadius(new Float64Array(4), 2)]).toEqual(
    closeTo([0.9, 0], 3),
  );
});

describe('CLIME', () => {
  const { weights, bound, optimum } = peer.clime;
  const covariances: Float64Array[] = peer.clime.covariances.map((one: number[]) => Float64Array.from(one));
  const exactly = { tolerance: 1e-9, mostSteps: 100_000 };
  const solve = climeSolver(covariances, weights, 3);
  const norm = (matrix: Float64Array) => sum(matrix, Math.abs);

  it('has the optimum of SciPy’s linear programme, within its constraints', () => {
    const { common, departures, converged } = solve(bound, exactly);
    expect(converged).toBe(true);
    expect(norm(common) + sum(departures, (own, at) => weights[at] * norm(own))).toBeCloseTo(optimum, 6);
    for (const [at, own] of departures.entries())
      expect(
        max(
          multiply(covariances[at], summed([common, own]), { rows: 3, depth: 3, columns: 3 }),
          (entry, cell) => Math.abs(entry - identity(3)[cell]),
        ),
      ).toBeLessThan(bound + 1e-6);
    expect(range(9).map((cell) => sum(departures, (own, at) => weights[at] * own[cell]))).toEqual(
      closeTo(range(9).fill(0), 6),
    );
  });

  it('is the mean inverse at λ = 0, and nothing at λ = 1', () => {
    expect([...solve(0, exactly).common]).toEqual(
      closeTo(
        [...summed(covariances.map((own, at) => invertGram(own, 3).map((entry) => entry * weights[at])))],
        5,
      ),
    );
    const { common, departures } = solve(1, exactly);
    expect(norm(common) + sum(departures, norm)).toBe(0);
  });

  it('is ordinary CLIME when the covariances are equal', () => {
    const { common, departures } = climeSolver(
      weights.map(() => covariances[0]),
      weights,
      3,
    )(bound, exactly);
    expect([...common, sum(departures, norm)]).toEqual(
      closeTo([...climeSolver([covariances[0]], [1], 3)(bound, exactly).common, 0], 6),
    );
  });

  it('is made symmetric by the smaller entry', () => {
    expect([...symmetrised(Float64Array.of(1, -0.2, 0.5, 2), 2)]).toEqual([1, -0.2, -0.2, 2]);
  });
});
