/** A condition's noise as a few factors and a sparse rest, and its fit by itself (Skripnikov and Michailidis, 2018, §3.1 and eq. 3). */
import { sum } from 'd3-array';
import { graphicalLasso } from '../../numerics/graphical-lasso.ts';
import { eigenvalues, mapEigenvalues } from '../../numerics/hermitian.ts';
import { identity, invertGram } from '../../numerics/inverse.ts';
import type { Parameters } from './declaration.ts';
import { residualProducts } from './fit.ts';
import type { Entity } from './fit.ts';
import { sparsityGrid, walkPath } from './tuning.ts';
import type { Path } from './tuning.ts';

export type Settings = Pick<Parameters, 'tuning' | 'factorRule' | 'mostFactors' | 'sparsity' | 'fusion'>;

export interface Noise {
  precision: Float64Array;
  factors: number;
  /** Of the residuals' covariance, over their mean. */
  scree: Float64Array;
}

const PASSES = 2;

/** Steps 3 to 5. What the factors leave is singular, so the graphical lasso's penalty is on the diagonal too. */
function factorNoise(
  covariance: Float64Array,
  { series, rows }: Entity,
  { factorRule, mostFactors }: Settings,
): Noise {
  const values = eigenvalues(covariance, series);
  const level = sum(values) / series;
  // The largest eigenvalue of white noise (Marchenko and Pastur, 1967).
  const cut = level * (factorRule === 'mean' ? 1 : (1 + Math.sqrt(series / rows)) ** 2);
  const factors = Math.min(mostFactors, series - 1, values.filter((value) => value > cut).length);
  const common = covariance.slice();
  mapEigenvalues(
    common,
    series,
    (value) => value,
    factors > 0 ? (values[factors - 1] + values[factors]) / 2 : Infinity,
  );
  const penalty = Math.max(1e-4 * level, Math.log(series) / rows);
  const rest = covariance.map(
    (entry, cell) => entry - common[cell] + (cell % (series + 1) === 0 ? penalty : 0),
  );
  const sparse = graphicalLasso(
    rest,
    rest.map(() => penalty),
    series,
    { tolerance: 1e-4 },
  ).covariance;
  return {
    factors,
    scree: values.map((value) => value / level),
    precision: invertGram(
      common.map((entry, cell) => entry + sparse[cell]),
      series,
    ),
  };
}

export function fitAlone(settings: Settings, given: Entity): Noise & { separate: Path['best'] } {
  const isPublished = settings.tuning === 'published';
  const fitWith = (precision: Float64Array): Path['best'] => {
    const entities = [{ ...given, precision }];
    const grid = settings.sparsity === null ? sparsityGrid(entities) : [settings.sparsity];
    return walkPath(entities, {
      by: isPublished ? 'aicc' : 'bic',
      penalties: grid.map((sparsity) => ({ sparsity, fusion: 0, shrinksOwn: isPublished })),
    }).best;
  };
  let noise: Noise = { precision: identity(given.series), factors: 0, scree: new Float64Array(0) };
  for (let pass = 0; pass < PASSES; pass++) {
    const products = residualProducts(given, fitWith(noise.precision).coefficients);
    noise = factorNoise(
      products.map((entry) => entry / given.rows),
      given,
      settings,
    );
  }
  return { ...noise, separate: fitWith(noise.precision) };
}
