import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { addGram } from './dense.ts';
import { graphicalLasso } from './graphical-lasso.ts';
import { invertGram } from './inverse.ts';
import { Random } from './random.ts';

/** The covariance of variables on unequal scales that share one factor. */
function sampleCovariance(size: number, samples: number, random: Random): Float64Array {
  const factor = Array.from({ length: samples }, () => random.normal());
  const series = new Float64Array(size * samples).map(
    (_, at) => (1 + (Math.floor(at / samples) % 3)) * (random.normal() + 0.7 * factor[at % samples]),
  );
  return addGram(new Float64Array(size * size), series, size, 'rows', 1 / samples);
}

function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, digits: number) {
  expect(Array.from(actual)).toEqual(Array.from(expected, (value) => expect.closeTo(value, digits)));
}

const slowInverse = (matrix: Float64Array, size: number) =>
  inverse(Matrix.from1DArray(size, size, matrix)).to1DArray();

describe('invertGram', () => {
  it.each([1, 2, 7])('agrees with an LU inverse at size %i', (size) => {
    const gram = sampleCovariance(size, 30, new Random(size));
    expectClose(invertGram(gram, size), slowInverse(gram, size), 10);
  });
});

describe('graphicalLasso', () => {
  it('shrinks the covariance of two variables by the penalty', () => {
    const sample = Float64Array.of(2, 0.9, 0.9, 1);
    const fit = graphicalLasso(sample, Float64Array.of(0, 0.4, 0.4, 0), 2);
    expectClose(fit.covariance, [2, 0.5, 0.5, 1], 10);
    expectClose(
      fit.precision,
      [1, -0.5, -0.5, 2].map((entry) => entry / 1.75),
      10,
    );
    expect([...graphicalLasso(sample, Float64Array.of(0, 1, 1, 0), 2).precision]).toEqual([0.5, 0, 0, 1]);
  });

  it("agrees with R's glasso", () => {
    const sample = Float64Array.of(
      1,
      0.6,
      0.5,
      -0.2,
      0.6,
      2,
      0.9,
      0.1,
      0.5,
      0.9,
      1.5,
      -0.6,
      -0.2,
      0.1,
      -0.6,
      1,
    );
    // glasso(sample, rho = 0.15, penalize.diagonal = FALSE, thr = 1e-12)$wi
    const expected = [
      1.147059, -0.1941177, -0.1705882, 0, -0.1941177, 0.6619416, -0.3238585, -0.1272727, -0.1705882,
      -0.3238585, 0.9938544, 0.4181818, 0, -0.1272727, 0.4181818, 1.181818,
    ];
    expectClose(graphicalLasso(sample, new Float64Array(16).fill(0.15), 4).precision, expected, 6);
  });

  it.each([1, 2, 3])(
    'meets its optimality conditions, from no start and from a poor one (seed %i)',
    (seed) => {
      const random = new Random(seed);
      const size = 17;
      const sample = sampleCovariance(size, 25, random);
      const penalties = new Float64Array(size * size);
      for (let i = 0; i < size; i++) {
        for (let j = 0; j < i; j++) {
          penalties[i * size + j] = penalties[j * size + i] = [0, Infinity, 0.3, 1, 2][random.integer(5)];
        }
      }
      const start = graphicalLasso(
        sampleCovariance(size, 25, random),
        penalties.map(() => 0.1),
        size,
      );
      for (const fit of [
        graphicalLasso(sample, penalties, size),
        graphicalLasso(sample, penalties, size, { start }),
      ]) {
        expect(fit.converged).toBe(true);
        for (const [cell, entry] of slowInverse(fit.precision, size).entries()) {
          const slope = entry - sample[cell];
          if (fit.precision[cell] === 0) expect(Math.abs(slope)).toBeLessThan(penalties[cell] + 1e-5);
          else expect(slope).toBeCloseTo(Math.sign(fit.precision[cell]) * penalties[cell], 4);
        }
      }
    },
  );
});
