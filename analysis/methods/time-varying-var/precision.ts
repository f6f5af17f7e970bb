/** Stage 3 (§3.3): the residuals' precision matrix at one time, by CLIME. */
import { range, sum } from 'd3-array';
import { sharedFloat64 } from '../../data/times.ts';
import { climePath } from '../../numerics/clime-path.ts';
import { symmetrised } from '../../numerics/clime.ts';
import { allPairs, diagonalOf } from '../../numerics/covariance.ts';
import type { Pair } from '../../numerics/covariance.ts';
import { multiply } from '../../numerics/dense.ts';
import { dotAt } from '../../numerics/gram.ts';
import { logDeterminant } from '../../numerics/inverse.ts';
import { offsetOf } from './cells.ts';
import type { Cells } from './cells.ts';
import { rowCounts, smootherAt, weightedSum } from './kernel.ts';
import type { LocalMoments } from './kernel.ts';
import type { Tuning } from './local-lasso.ts';
import type { Selection } from './select.ts';

/** Of cells with no lags. */
type Residuals = Pick<LocalMoments, 'cells' | 'grams' | 'bandwidth'>;

export interface LocalPrecision {
  /** Of the residuals, in the scale of the series. */
  precision: Float64Array;
  /** The pairs of eq. 3.14 at this time. */
  linked: Pair[];
  tuning: Tuning;
}

const BOUNDS = 16;
const LARGEST_BOUND = 0.7;
/** In standard errors of a correlation. Below this, chance entries flood in. */
const LEAST_BOUND = 1.5;

/** Eq. 3.6. */
export function residualsOf(
  cells: Cells,
  selections: readonly Pick<Selection, 'selected' | 'levels'>[],
): Cells {
  const { series, values, bins, cellOfBin, silent } = cells;
  const residuals = sharedFloat64(values.length);
  const offsets = selections.map(({ selected }) =>
    selected.map((predictor) => offsetOf(series, series + predictor)),
  );
  for (const bin of bins) {
    const [row, cell] = [bin * series, cellOfBin[bin]];
    for (let target = 0; target < series; target++) {
      const [own, { levels }] = [offsets[target], selections[target]];
      let value = values[row + target];
      for (let at = 0; at < own.length; at++) value -= levels[at][cell] * values[row + own[at]];
      residuals[row + target] = silent[cell * series + target] ? 0 : value;
    }
  }
  return { ...cells, lags: 0, values: residuals };
}

/**
 * Eq. 3.8, as correlations and scales, with its effective number of samples. Near the ends its weights go negative:
 * if the matrix is then not positive definite, plain kernel weights are used. A silent series is linked to none.
 */
export function localCorrelation(
  { cells, grams, bandwidth }: Residuals,
  cell: number,
  isLinear = true,
): { correlation: Float64Array; scales: Float64Array; samples: number } {
  const { series, places, freedom, silent } = cells;
  const counts = rowCounts(cells);
  const weights = smootherAt(places, counts, bandwidth, cell, isLinear);
  const covariance = weightedSum(grams, weights);
  const variances = diagonalOf(covariance, series);
  const scales = variances.map((value, at) =>
    value > 0 && !silent[cell * series + at] ? Math.sqrt(value) : Infinity,
  );
  const correlation = covariance.map((value, at) =>
    at % (series + 1) === 0 ? 1 : value / (scales[at % series] * scales[Math.floor(at / series)]),
  );
  if (isLinear && (variances.some((value) => value < 0) || logDeterminant(correlation, series) === -Infinity))
    return localCorrelation({ cells, grams, bandwidth }, cell, false);
  return { correlation, scales, samples: freedom / sum(counts, (count, at) => count * weights[at] ** 2) };
}

/** −2 log pseudo-likelihood a sample, halved since each pair is in two regressions. CLIME's matrix need have no logarithm. */
function misfit(columns: Float64Array, correlation: Float64Array, series: number): number {
  const products = multiply(columns, correlation, { rows: series, depth: series, columns: series });
  return sum(diagonalOf(columns, series), (own, at) =>
    own > 0
      ? (dotAt(columns, at * series, products, at * series, series) / own - Math.log(own)) / 2
      : Infinity,
  );
}

export interface Bounding {
  residuals: Residuals;
  penalty: number | null;
  /** By cell: tuning takes no bound under this. */
  floors?: number[];
}

/** Eqs. 3.9 and 3.10 on the correlations, at the given λ₃ or the one with least extended BIC. Null if no matrix meets it. */
export function localPrecision(
  { residuals, penalty, floors }: Bounding,
  cell: number,
): LocalPrecision | null {
  const { series } = residuals.cells;
  const { correlation, scales, samples } = localCorrelation(residuals, cell);
  const least = Math.min(LARGEST_BOUND / 2, LEAST_BOUND / Math.sqrt(samples));
  const bounds =
    penalty === null
      ? range(BOUNDS)
          .map((step) => LARGEST_BOUND * (least / LARGEST_BOUND) ** (step / (BOUNDS - 1)))
          .filter((bound, step) => step === 0 || bound >= (floors?.[cell] ?? 0))
      : [penalty];
  const charge = Math.log(Math.max(3, samples)) + 2 * Math.log(series);
  const tune = (penalties: number[]): Tuning & { path: Float64Array[] } => {
    const path = climePath(correlation, series, penalties);
    const criteria = path.map((columns) => {
      let links = 0;
      for (let a = 0; a < series; a++)
        for (let b = 0; b < a; b++)
          if (columns[a * series + b] !== 0 && columns[b * series + a] !== 0) links++;
      return samples * misfit(columns, correlation, series) + charge * links;
    });
    return {
      path,
      penalties: penalties.slice(0, path.length),
      criteria,
      chosen: criteria.indexOf(Math.min(...criteria)),
    };
  };
  // The least bounds take most of the time, and are tried only if the criterion is still falling.
  const first = tune(bounds.filter((bound, step) => step === 0 || bound >= 1.3 * least));
  const { path, ...tuning } =
    first.chosen === first.path.length - 1 && penalty === null ? tune(bounds) : first;
  if (path.length === 0) return null;
  const [precision, threshold] = [
    symmetrised(path[tuning.chosen], series),
    Math.max(1e-12, bounds[tuning.chosen]),
  ];
  return {
    precision: precision.map((value, at) => value / (scales[at % series] * scales[Math.floor(at / series)])),
    linked: allPairs(series).filter(([a, b]) => Math.abs(precision[a * series + b]) >= threshold),
    tuning,
  };
}
