import { expect, it } from 'vitest';
import { addGram } from './dense.ts';
import { nodewiseGroupLasso } from './group-lasso.ts';
import { Random } from './random.ts';

it('shrinks a group by its length, as worked by hand', () => {
  // The slopes (0.3, 0.4) have length 0.5, which a penalty of 0.1 cuts to 0.4.
  const { coefficients } = nodewiseGroupLasso(
    [0.3, 0.4].map((r) => Float64Array.of(1, r, r, 1)),
    2,
    0.1,
  );
  expect(coefficients.flatMap((fit) => [...fit])).toEqual(
    [0, 0.24, 0.24, 0, 0, 0.32, 0.32, 0].map((value) => expect.closeTo(value, 4)),
  );
});

it.each([
  ['unrelated', 0, 0.3],
  ['nearly identical', 20, 0.2],
])('meets its optimality conditions on %s variables', (_, common, penalty) => {
  const [size, random] = [11, new Random(4)];
  const grams = [1, 2, 3].map((weight) => {
    const shared = random.fillNormal(new Float64Array(40));
    const data = new Float64Array(40 * size).map((_, at) => random.normal() + common * shared[at % 40]);
    return addGram(new Float64Array(size * size), data, size, 'rows', weight / 40);
  });
  const { coefficients, converged } = nodewiseGroupLasso(grams, size, penalty);
  const kinds = new Set<boolean>();
  for (let cell = 0; cell < size * size; cell++) {
    const [i, j] = [Math.floor(cell / size), cell % size];
    const group = coefficients.map((fit) => fit[cell]);
    const norm = Math.hypot(...group);
    const slopes = grams.map((gram, set) =>
      coefficients[set]
        .subarray(i * size, (i + 1) * size)
        .reduce((left, value, k) => left - value * gram[k * size + j], gram[cell]),
    );
    if (i === j) expect(norm).toBe(0);
    else if (norm === 0) expect(Math.hypot(...slopes)).toBeLessThan(penalty * 1.001);
    else expect(slopes).toEqual(group.map((value) => expect.closeTo((penalty * value) / norm, 4)));
    if (i !== j) kinds.add(norm === 0);
  }
  expect([converged, kinds.size]).toEqual([true, 2]);
});
