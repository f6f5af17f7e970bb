/** The fused lasso of several autoregressions (Skripnikov and Michailidis, 2018, eq. 6), from their sums of products. */
import { sum } from 'd3-array';
import { addProduct, multiply, withKernelArrays } from '../../numerics/dense.ts';
import { dotAt } from '../../numerics/gram.ts';
import { eigenvalues } from '../../numerics/hermitian.ts';
import { accelerate, fuser, softThreshold } from '../../numerics/proximal.ts';
import type { Convergence } from '../../numerics/proximal.ts';

/** One condition. Coefficients are [A¹ … Aᴰ], one row a target, and a fit holds one condition's after another's. */
export interface Entity {
  series: number;
  rows: number;
  /** X′X, Y′X and Y′Y. */
  past: Float64Array;
  cross: Float64Array;
  present: Float64Array;
  /** The inverse of the noise's covariance. */
  precision: Float64Array;
}

export interface Penalty {
  sparsity: number;
  fusion: number;
  /** Whether `sparsity` applies to a series' own past. */
  shrinksOwn: boolean;
}

export interface Fit extends Convergence {
  coefficients: Float64Array;
}

export function entityOf(gram: Float64Array, series: number, rows: number, precision: Float64Array): Entity {
  const size = Math.sqrt(gram.length);
  const block = (top: number, height: number, left: number, width: number): Float64Array =>
    new Float64Array(height * width).map(
      (_, cell) => gram[(top + Math.floor(cell / width)) * size + left + (cell % width)],
    );
  const width = size - series;
  return {
    series,
    rows,
    precision,
    past: block(series, width, series, width),
    cross: block(0, series, series, width),
    present: block(0, series, 0, series),
  };
}

export const partOf = (coefficients: Float64Array, { cross }: Entity, place: number): Float64Array =>
  coefficients.subarray(place * cross.length, (place + 1) * cross.length);

export const isOwn = (cell: number, { series, cross }: Entity): boolean =>
  Math.floor((cell * series) / cross.length) === cell % series;

/** The residuals' sums of products. */
export function residualProducts({ series, past, cross, present }: Entity, own: Float64Array): Float64Array {
  const width = cross.length / series;
  const half = addProduct(cross.slice(), own, past, { rows: series, depth: width, columns: width }, -0.5);
  const shape = { rows: series, depth: width, columns: series, transposeB: true };
  return addProduct(addProduct(present.slice(), own, half, shape, -1), half, own, shape, -1);
}

export function weightedLoss(entities: readonly Entity[], coefficients: Float64Array): number {
  return sum(entities, (entity, place) =>
    dotAt(
      entity.precision,
      0,
      residualProducts(entity, partOf(coefficients, entity, place)),
      0,
      entity.series ** 2,
    ),
  );
}

/** The λ₁ from which on no coefficient enters an empty fit: 2 max |ΩC|. */
export function largestSparsity(entities: readonly Entity[]): number {
  const pulls = entities.map(({ series, precision, cross }) =>
    multiply(precision, cross, { rows: series, depth: series, columns: cross.length / series }),
  );
  return 2 * Math.max(...pulls.map((own) => own.reduce((most, pull) => Math.max(most, Math.abs(pull)), 0)));
}

/** FISTA with the exact proximal step. It reaches the optimum of the paper's ADMM (eq. 11) sooner, and its ties are exact. */
export function fusedSolver(
  entities: readonly Entity[],
): (penalty: Penalty, start?: Float64Array, tolerance?: number, mostSteps?: number) => Fit {
  const [{ series, cross }, count] = [entities[0], entities.length];
  const [area, width] = [cross.length, cross.length / series];
  const rate =
    0.5 /
    Math.max(
      ...entities.map(
        ({ past, precision }) => eigenvalues(past, width)[0] * eigenvalues(precision, series)[0],
      ),
    );
  const own = Uint8Array.from(cross, (_, cell) => Number(isOwn(cell, entities[0])));
  const [fuse, across] = [fuser(count), new Float64Array(count)];
  return ({ sparsity, fusion, shrinksOwn }, start, tolerance = 1e-6, mostSteps = 5000) =>
    withKernelArrays((allocate) => {
      const slope = allocate(area);
      const step = (point: Float64Array): void => {
        for (const [place, entity] of entities.entries()) {
          const part = partOf(point, entity, place);
          slope.set(entity.cross);
          addProduct(slope, part, entity.past, { rows: series, depth: width, columns: width }, -1);
          addProduct(
            part,
            entity.precision,
            slope,
            { rows: series, depth: series, columns: width },
            2 * rate,
          );
        }
        for (let cell = 0; cell < area; cell++) {
          const threshold = own[cell] && !shrinksOwn ? 0 : rate * sparsity;
          let isPulled = false;
          for (let place = 0; place < count; place++)
            if (Math.abs((across[place] = point[place * area + cell])) > threshold) isPulled = true;
          if (isPulled && fusion > 0) fuse(across, rate * fusion);
          for (let place = 0; place < count; place++)
            point[place * area + cell] = softThreshold(across[place], threshold);
        }
      };
      const coefficients = start?.slice() ?? new Float64Array(count * area);
      return { coefficients, ...accelerate(coefficients, { step, tolerance, mostSteps }) };
    });
}
