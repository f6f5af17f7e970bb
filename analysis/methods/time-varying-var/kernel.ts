/** Epanechnikov sums over cells. Bandwidths are half-widths, in cells. */
import { range, sum } from 'd3-array';
import { sharedFloat64 } from '../../data/times.ts';
import { addProduct } from '../../numerics/dense.ts';
import { dotAt } from '../../numerics/gram.ts';
import { cellGrams, rowsIn } from './cells.ts';
import type { Cells } from './cells.ts';

/** Ψ(τ) of eq. 4.2 and the products with the targets, at the centre of each cell. */
export interface LocalMoments {
  cells: Cells;
  bandwidth: number;
  /** The degrees of freedom of one curve. */
  perCurve: number;
  /** See `cellGrams`. */
  grams: Float64Array;
  /** Laid out likewise: (1/n) Σ K_h(τₜ − τ) uᵏ zzᵀ for k = 0, 1 and 2, with u = (τₜ − τ) / h. */
  powers: Float64Array[];
  /** (1/n) Σ K_h(τₜ − τ), which is about 1 away from the ends. */
  masses: Float64Array;
}

/** A narrower kernel would fit a line through too few cells. */
export const NARROWEST = 2.5;

const epanechnikov = (u: number): number => 0.75 * Math.max(0, 1 - u * u);

/** The two rules of §6, as shares of the time. */
export const usualBandwidth = (series: number, rows: number): number =>
  0.75 * (Math.log(series) / rows) ** 0.2;
export const usualFactorBandwidth = (series: number, rows: number): number =>
  (2.35 / Math.sqrt(12)) * (Math.sqrt(series) / rows) ** 0.2;

export const kernelAt = (places: readonly number[], bandwidth: number, cell: number): Float64Array =>
  Float64Array.from(places, (place) => epanechnikov((place - places[cell]) / bandwidth));

export const rowCounts = (cells: Cells): Float64Array =>
  Float64Array.from(cells.places, (_, cell) => rowsIn(cells, cell));

/** The weights of eq. 3.8 on the cells' sums, scaled so that those of `masses` add to 1. Plain ones where no line is determined. */
export function smootherAt(
  places: readonly number[],
  masses: Float64Array,
  bandwidth: number,
  cell: number,
  isLinear = true,
): Float64Array {
  const kernel = kernelAt(places, bandwidth, cell);
  const offsets = places.map((place) => (place - places[cell]) / bandwidth);
  let [mass, first, second] = [0, 0, 0];
  for (let at = 0; at < places.length; at++) {
    mass += kernel[at] * masses[at];
    first += kernel[at] * masses[at] * offsets[at];
    second += kernel[at] * masses[at] * offsets[at] ** 2;
  }
  const determinant = mass * second - first ** 2;
  return isLinear && determinant > 1e-9 * mass ** 2
    ? kernel.map((weight, at) => (weight * (second - first * offsets[at])) / determinant)
    : kernel.map((weight) => weight / mass);
}

/** The trace of the local linear smoother. */
function curveFreedom(cells: Cells, bandwidth: number): number {
  const counts = rowCounts(cells);
  return sum(counts, (count, cell) => count * smootherAt(cells.places, counts, bandwidth, cell)[cell]);
}

/** Σ weight × matrix over the cells, for matrices laid out as `cellGrams`. */
export function weightedSum(grams: Float64Array, weights: Float64Array): Float64Array {
  const [from, to] = [weights.findIndex(Boolean), weights.findLastIndex(Boolean) + 1];
  const total = new Float64Array(grams.length / weights.length);
  for (let at = 0; from >= 0 && at < total.length; at++)
    total[at] = dotAt(grams, at * weights.length + from, weights, from, to - from);
  return total;
}

export function localMoments(cells: Cells, bandwidth: number): LocalMoments {
  const { places, series, lags, bins } = cells;
  const [grams, width, count] = [cellGrams(cells), series * (lags + 1), places.length];
  const powers = range(3).map((power) => {
    const weights = Float64Array.from(
      places.flatMap((place) => places.map((centre) => (place - centre) / bandwidth)),
      (u) => (epanechnikov(u) * u ** power * count) / (bins.length * bandwidth),
    );
    const local = sharedFloat64(grams.length);
    for (let from = 0, step = width * count; from < grams.length; from += step) {
      const shape = { rows: width, depth: count, columns: count };
      addProduct(local.subarray(from, from + step), grams.subarray(from, from + step), weights, shape);
    }
    return local;
  });
  const counts = rowCounts(cells);
  const masses = counts.map(
    (_, cell) =>
      (dotAt(kernelAt(places, bandwidth, cell), 0, counts, 0, count) * count) / (bins.length * bandwidth),
  );
  return { masses, cells, bandwidth, perCurve: curveFreedom(cells, bandwidth), grams, powers };
}

/**
 * The local linear design has a level for each of the q = pd predictors, and then a slope for each. These find the
 * values over time of Ψ's entry for two such terms, and of a term's product with a target.
 */
export function designOf({ cells: { series, lags, places }, powers }: LocalMoments): {
  predictors: number;
  times: number;
  matrixOf: (term: number, other?: number) => Float64Array;
  entryAt: (term: number, other: number) => number;
  targetAt: (term: number, target: number) => number;
} {
  const [predictors, width, times] = [series * lags, series * (lags + 1), places.length];
  const rowOf = (term: number): number => (series + (term % predictors)) * width;
  return {
    predictors,
    times,
    matrixOf: (term, other = 0) => powers[Number(term >= predictors) + Number(other >= predictors)],
    entryAt: (term, other) => (rowOf(term) + series + (other % predictors)) * times,
    targetAt: (term, target) => (rowOf(term) + target) * times,
  };
}
