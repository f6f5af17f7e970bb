/** Two autoregressions with factor noise (Skripnikov and Michailidis, 2018, §4), and the paper's own solver. */
import { range, sum } from 'd3-array';
import type { RunContext } from '../../../analysis/contract/analysis.ts';
import { entityOf } from '../../../analysis/methods/joint-granger/fit.ts';
import type { Entity } from '../../../analysis/methods/joint-granger/fit.ts';
import { companionRadius } from '../../../analysis/numerics/companion.ts';
import { addGram, multiply } from '../../../analysis/numerics/dense.ts';
import { identity } from '../../../analysis/numerics/inverse.ts';
import { weightedLasso } from '../../../analysis/numerics/lasso.ts';
import { softThreshold } from '../../../analysis/numerics/proximal.ts';
import { Random } from '../../../analysis/numerics/random.ts';

export const onThisThread: Pick<RunContext, 'map' | 'stage'> = {
  stage() {},
  map: async (task, shared, items) => items.map((item) => task(shared, item, new Random(1))),
};

/** Entries off the diagonal are as large as those on it, with random signs, before scaling to the radius. `shared` of them are in both. */
export function twoMatrices(series: number, density: number, radius: number, shared: number, random: Random) {
  const count = Math.round(density * series * (series - 1));
  const entries = random
    .shuffle(range(series * series).filter((cell) => cell % (series + 1) !== 0))
    .map((cell) => [cell, random.integer(2) ? 1 : -1]);
  const common = Math.round(shared * count);
  const matrices = [
    entries.slice(0, count),
    [...entries.slice(0, common), ...entries.slice(count, 2 * count - common)],
  ].map((own) => {
    const matrix = identity(series);
    for (const [cell, sign] of own) matrix[cell] = sign;
    return matrix;
  });
  const largest = Math.max(...matrices.map((matrix) => companionRadius(matrix, series)));
  return matrices.map((matrix) => matrix.map((entry) => (entry * radius) / largest));
}

/** By step, scaled so that the largest coefficient is twice the series' SD. The factors have twice the variance of the rest. */
export function simulateWithFactors(matrix: Float64Array, steps: number, factors: number, random: Random) {
  const series = Math.sqrt(matrix.length);
  const loadings = random.fillNormal(new Float64Array(series * factors));
  const own = Math.sqrt(sum(loadings, (loading) => loading ** 2) / 2 / series) || 1;
  let state: Float64Array = new Float64Array(series);
  const run = range(50 + steps)
    .flatMap(() => {
      const common = multiply(loadings, random.fillNormal(new Float64Array(factors)), {
        rows: series,
        depth: factors,
        columns: 1,
      });
      state = multiply(matrix, state, { rows: series, depth: series, columns: 1 }).map(
        (value, at) => value + common[at] + own * random.normal(),
      );
      return [...state];
    })
    .slice(50 * series);
  const scale =
    Math.max(...matrix.map(Math.abs)) / 2 / Math.sqrt(sum(run, (value) => value ** 2) / run.length);
  return Float64Array.from(run, (value) => scale * value);
}

export function entityFrom(run: Float64Array, series: number): Entity {
  const rows = run.length / series - 1;
  const stacked = Float64Array.from(
    range(rows).flatMap((row) => [
      ...run.subarray((row + 1) * series, (row + 2) * series),
      ...run.subarray(row * series, (row + 1) * series),
    ]),
  );
  return entityOf(
    addGram(new Float64Array(4 * series * series), stacked, 2 * series, 'columns'),
    series,
    rows,
    identity(series),
  );
}

/** Eq. 11 for two conditions and one lag, on the Kronecker design. */
export function publishedAdmm(
  entities: Entity[],
  sparsity: number,
  fusion: number,
  stiffness: number,
  steps: number,
) {
  const { series } = entities[0];
  const [area, size] = [series * series, 2 * series * series];
  const gram = new Float64Array(size * size).map((_, cell) => {
    const [row, column] = [Math.floor(cell / size), cell % size];
    const { precision, past } = entities[Math.floor(row / area)];
    const [a, b] = [row % area, column % area];
    const isAlike = row < area === column < area;
    const loss = isAlike
      ? precision[Math.floor(a / series) * series + Math.floor(b / series)] *
        past[(a % series) * series + (b % series)]
      : 0;
    return loss + (a === b ? (isAlike ? stiffness : -stiffness) / 2 : 0);
  });
  const pulls = Float64Array.from(
    entities.flatMap(({ precision, cross }) => [
      ...multiply(precision, cross, { rows: series, depth: series, columns: series }),
    ]),
  );
  const [gaps, duals] = [new Float64Array(area), new Float64Array(area)];
  let coefficients: Float64Array = new Float64Array(size);
  for (let step = 0; step < steps; step++) {
    const moments = pulls.map(
      (pull, at) => pull + ((at < area ? stiffness : -stiffness) / 2) * (gaps[at % area] - duals[at % area]),
    );
    ({ coefficients } = weightedLasso(
      gram,
      moments,
      moments.map(() => sparsity / 2),
      { start: coefficients },
    ));
    for (let at = 0; at < area; at++) {
      duals[at] += coefficients[at] - coefficients[area + at];
      duals[at] -= gaps[at] = softThreshold(duals[at], fusion / stiffness);
    }
  }
  return coefficients;
}
