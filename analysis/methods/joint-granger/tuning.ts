/** Choosing the penalties (Skripnikov and Michailidis, 2018, §3.3). */
import { least, mean, minIndex, quantile, sum } from 'd3-array';
import { diagonalOf } from '../../numerics/covariance.ts';
import { addProduct, multiply } from '../../numerics/dense.ts';
import { dotAt } from '../../numerics/gram.ts';
import { geometric } from '../../selection/stability.ts';
import { fusedSolver, largestSparsity, weightedLoss } from './fit.ts';
import type { Entity, Fit, Penalty } from './fit.ts';

export interface Scored extends Penalty {
  aicc: number;
  bic: number;
}

export interface Path {
  points: Scored[];
  best: Scored & Fit;
}

export interface Walk {
  penalties: Penalty[];
  by: 'aicc' | 'bic';
}

const SPARSITIES = 24;
const FUSIONS = 7;
/** A path ends this many points after its best. */
const PATIENCE = 4;

/**
 * What the loss would fall by if the values that are in the fit, with their ties, were freed of the penalties: one step
 * of scaled descent, of the best length. Without it a criterion pays for shrinkage, and so takes too few weak edges and,
 * to unshrink strong ones, too many false.
 */
function shrinkageCost(entities: readonly Entity[], coefficients: Float64Array): number {
  const [{ series, cross }, count] = [entities[0], entities.length];
  const [area, width] = [cross.length, cross.length / series];
  const weighted = (place: number, values: Float64Array, from: Float64Array): Float64Array => {
    const { past, precision } = entities[place];
    const left = addProduct(
      from,
      values.subarray(place * area, (place + 1) * area),
      past,
      { rows: series, depth: width, columns: width },
      -1,
    );
    return multiply(precision, left, { rows: series, depth: series, columns: width });
  };
  const pulls = entities.map((entity, place) => weighted(place, coefficients, entity.cross.slice()));
  const direction = coefficients.map((value, at) => {
    let [pull, curvature] = [0, 0];
    for (let place = 0, cell = at % area; value !== 0 && place < count; place++) {
      if (coefficients[place * area + cell] !== value) continue;
      pull += pulls[place][cell];
      curvature +=
        entities[place].precision[Math.floor(cell / width) * (series + 1)] *
        entities[place].past[(cell % width) * (width + 1)];
    }
    return pull / curvature || 0;
  });
  const slope = sum(pulls, (own, place) => dotAt(own, 0, direction, place * area, area));
  return (
    (slope * slope) /
      -sum(pulls, (_, place) =>
        dotAt(weighted(place, direction, new Float64Array(area)), 0, direction, place * area, area),
      ) || 0
  );
}

/** Eqs. 12 and 13, with the correction's fraction bar where it belongs. Both take the weighted residuals. */
export function score(
  entities: readonly Entity[],
  coefficients: Float64Array,
  isPublished: boolean,
): Pick<Scored, 'aicc' | 'bic'> {
  const [area, n] = [entities[0].cross.length, sum(entities, ({ rows, series }) => rows * series)];
  let [used, distinct] = [0, 0];
  for (let at = 0; at < coefficients.length; at++) {
    if (coefficients[at] === 0) continue;
    let earlier = at - area;
    while (earlier >= 0 && coefficients[earlier] !== coefficients[at]) earlier -= area;
    used++;
    if (earlier < 0) distinct++;
  }
  const loss =
    weightedLoss(entities, coefficients) - (isPublished ? 0 : shrinkageCost(entities, coefficients));
  const fit = n * Math.log(Math.max(1e-300, loss / n));
  return {
    aicc: used < n - 2 ? fit + 2 * (used + ((used + 1) * (used + 2)) / (n - used - 2)) : Infinity,
    bic: distinct < n / 2 ? fit + Math.log(n) * distinct : Infinity,
  };
}

/** The standard deviation of the loss's slope along a coefficient that is truly zero. */
function chanceSlope(
  entities: readonly Entity[],
  typical: (values: Float64Array) => number | undefined = mean,
): number {
  const level = (matrix: Float64Array): number =>
    Number(typical(diagonalOf(matrix, Math.sqrt(matrix.length))));
  return 2 * Math.sqrt(Number(mean(entities, ({ past, precision }) => level(past) * level(precision))));
}

/** It ends below chance for the quieter series too, whose edges enter last. */
export function sparsityGrid(entities: readonly Entity[]): number[] {
  const top = 1.001 * largestSparsity(entities);
  return geometric(
    top,
    Math.min(
      top / 10,
      (0.3 * chanceSlope(entities, (values) => quantile(values, 0.1))) / Math.sqrt(entities.length),
    ),
    SPARSITIES,
  );
}

/** From none up to one that fuses everything. */
export function fusionGrid(entities: readonly Entity[]): number[] {
  if (entities.length < 2) return [0];
  const chance = chanceSlope(entities);
  const grid = geometric(0.5 * chance, Math.max(5 * chance, largestSparsity(entities) / 2), FUSIONS);
  return [0, ...grid.map((total) => total / (entities.length - 1))];
}

/** Each fit starts from the last. */
export function walkPath(entities: readonly Entity[], { penalties, by }: Walk): Path {
  const solve = fusedSolver(entities);
  const fits: (Scored & Fit)[] = [];
  for (const penalty of penalties) {
    const fit = solve(penalty, fits.at(-1)?.coefficients, 1e-5);
    fits.push({ ...penalty, ...fit, ...score(entities, fit.coefficients, penalty.shrinksOwn) });
    // Along the first points nothing may have entered yet, and the criterion is flat.
    const lowest = fits[minIndex(fits, (one) => one[by])][by];
    if (
      penalties[0].fusion === penalty.fusion &&
      fits.length > PATIENCE &&
      fits.slice(-PATIENCE).every((one) => one[by] > lowest + 1)
    )
      break;
  }
  const lowest = (least(fits, (one) => one[by]) ?? fits[0])[by];
  return {
    points: fits.map(({ sparsity, fusion, shrinksOwn, aicc, bic }) => ({
      sparsity,
      fusion,
      shrinksOwn,
      aicc,
      bic,
    })),
    // Of fits that differ only in shrinkage, the least shrunk, whose edges are furthest from dropping out.
    best: fits.findLast((one) => one[by] <= lowest + 1) ?? fits[0],
  };
}
