/** Factor adjustment (§5): each bin loses its projection on the leading eigenvectors of the covariance, whole or local. */
import { max, mean, minIndex, range, sum } from 'd3-array';
import { sharedFloat64 } from '../../data/times.ts';
import { correlationOf, diagonalOf } from '../../numerics/covariance.ts';
import { addGram } from '../../numerics/dense.ts';
import { dotAt } from '../../numerics/gram.ts';
import { hermitianEigen } from '../../numerics/hermitian.ts';
import { identity } from '../../numerics/inverse.ts';
import { cellGrams, standardised } from './cells.ts';
import type { Cells } from './cells.ts';
import { rowCounts, smootherAt, weightedSum } from './kernel.ts';

export interface Components {
  /** Eigenvalues over their mean, averaged over time. */
  scree: number[];
  /** The number of factors that the criterion prefers. */
  count: number;
  /** The leading eigenvectors, one a row: for each cell, or once for all. */
  vectors: Float64Array[];
}

const MOST_COUNTED = 8;
/** The criterion is for many series. It counts a factor among any three, and among five for one correlation of 0.4. */
const FEWEST_SERIES = 6;

/**
 * Eq. 5.3, counted as by Bai and Ng (2002); or, with a bandwidth, eq. 5.4, with the criterion on the local residuals
 * and nh samples (Su and Wang, 2017).
 */
export function principalComponents(cells: Cells, bandwidth: number | null): Components {
  const { series, places, bins } = cells;
  const [grams, counts] = [cellGrams({ ...cells, lags: 0 }), rowCounts(cells)];
  const local = (bandwidth === null ? [0] : range(places.length)).map((cell) =>
    hermitianEigen(
      weightedSum(grams, smootherAt(places, counts, bandwidth ?? Infinity, cell, false)),
      series,
    ),
  );
  const values = range(series).map((rank) => Math.max(0, Number(mean(local, (own) => own.values[rank]))));
  const samples = bins.length * Math.min(1, (bandwidth ?? Infinity) / places.length);
  const harmonic = (series * samples) / (series + samples);
  const charge = Math.log(bandwidth === null ? Math.min(series, samples) : harmonic) / harmonic;
  const most = series < FEWEST_SERIES ? 0 : Math.min(MOST_COUNTED, Math.floor(series / 3));
  const criteria = range(1 + most).map((count) => Math.log(sum(values.slice(count))) + count * charge);
  return {
    scree: values.map((value) => value / Number(mean(values))),
    count: minIndex(criteria),
    vectors: local.map(({ real }) => real),
  };
}

export function withoutFactors(cells: Cells, { vectors }: Components, count: number): Cells {
  const { series, cellOfBin } = cells;
  const values = sharedFloat64(cells.values);
  for (let bin = 0; bin < cellOfBin.length; bin++) {
    const own = vectors[vectors.length > 1 ? cellOfBin[bin] : 0];
    for (let from = 0; from < count * series; from += series) {
      const factor = dotAt(values, bin * series, own, from, series);
      for (let at = 0; at < series; at++) values[bin * series + at] -= factor * own[from + at];
    }
  }
  return standardised({ ...cells, values });
}

/**
 * What is left has a singular covariance, whose partial correlations are all ±1. With P the projection on the factors,
 * column i of CLIME grows without end as λ₃ nears Pᵢᵢ / |Pᵢ|₁, so tuning stays over twice that. It also stays over half
 * the largest correlation that the projection makes among independent series, which eq. 3.14 then leaves out.
 */
export function boundFloors({ series, places }: Cells, { vectors }: Components, count: number): number[] {
  const floors = vectors.map((own) => {
    const projection = addGram(
      new Float64Array(series * series),
      own.subarray(0, count * series),
      series,
      'columns',
    );
    const made = correlationOf(
      identity(series).map((entry, at) => entry - projection[at]),
      series,
    );
    const limits = diagonalOf(projection, series).map(
      (entry, at) => entry / sum(projection.subarray(at * series, (at + 1) * series), Math.abs),
    );
    return Math.max(
      2 * (max(limits) ?? 0),
      (max(made, (value, at) => (at % (series + 1) ? Math.abs(value) : 0)) ?? 0) / 2,
    );
  });
  return places.map((_, cell) => floors[vectors.length > 1 ? cell : 0]);
}
