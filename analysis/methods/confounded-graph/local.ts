/** Covariances that change smoothly with a confounder (Geng, Kolar and Koyejo, eq. 4), from sums in cells of its ranks. */
import { mean, minIndex, range, sum } from 'd3-array';
import { addGram, multiply } from '../../numerics/dense.ts';
import { mapEigenvalues } from '../../numerics/hermitian.ts';
import { FOLDS, summed } from '../../selection/stability.ts';
import type { Parameters } from './declaration.ts';
import type { Samples } from './samples.ts';

/** Trials at nearly one rank of the confounder. Equal values share a cell. */
export interface Cell {
  rank: number;
  confounder: number;
  trials: number[];
}

/** By cell. */
export interface Sums {
  counts: Float64Array;
  products: Float64Array;
}

export interface Smoothed {
  series: number;
  cells: Omit<Cell, 'trials'>[];
  /** By entry; Infinity for one that does not change. */
  bandwidths: Float64Array;
  /** By fold: of what the smooth mean leaves, of what a straight line leaves, and of the values as they are. */
  folds: Record<'smooth' | 'regressed' | 'plain', Sums>[];
}

const BANDWIDTHS = [Infinity, 0.8, 0.5, 0.35, 0.25, 0.17, 0.12, 0.08, 0.05, 0.03, 0.015];
const MEAN_CELLS = 200;
/** Trials that a window must hold, at the ends of the range too. */
const FEWEST_FOR_MEAN = 8;
const FEWEST_FOR_COVARIANCE = 20;
/** Neighbouring trials go to one fold, in runs of up to this many. */
const RUN = 5;

/** Epanechnikov's. */
export const kernel = (gap: number, bandwidth: number): number => Math.max(0, 1 - (gap / bandwidth) ** 2);

export function cutCells(confounder: readonly number[], most: number): Cell[] {
  let before = 0;
  const ties = [...Map.groupBy(confounder.keys(), (trial) => confounder[trial])]
    .sort(([a], [b]) => a - b)
    .map(([, trials]) => ({
      trials,
      rank: ((before += trials.length) - trials.length / 2) / confounder.length,
    }));
  return [
    ...Map.groupBy(ties, ({ rank }, place) =>
      ties.length <= most ? place : Math.floor(rank * most),
    ).values(),
  ].map((own) => {
    const trials = own.flatMap((tie) => tie.trials);
    return {
      trials,
      rank: sum(own, (tie) => tie.rank * tie.trials.length) / trials.length,
      confounder: Number(mean(trials, (trial) => confounder[trial])),
    };
  });
}

/** Each cell's kernel-weighted totals, with the count in them, and for each column the squared error of leaving one trial out. */
function smooth(
  cells: readonly Cell[],
  totals: Float64Array,
  squares: Float64Array,
  bandwidth: number,
): { near: Float64Array; counts: number[]; errors: Float64Array } {
  const width = totals.length / cells.length;
  const weights = Float64Array.from(
    cells.flatMap((own) => cells.map(({ rank }) => kernel(rank - own.rank, bandwidth))),
  );
  const near = multiply(weights, totals, { rows: cells.length, depth: cells.length, columns: width });
  const counts = cells.map((_, cell) =>
    sum(cells, ({ trials }, other) => weights[cell * cells.length + other] * trials.length),
  );
  const errors = new Float64Array(width);
  for (const [cell, count] of counts.entries()) {
    for (let column = 0, at = cell * width; column < width; column++, at++) {
      const level = near[at] / count;
      errors[column] +=
        (squares[at] - 2 * level * totals[at] + cells[cell].trials.length * level * level) *
        (count / (count - 1)) ** 2;
    }
  }
  return { near, counts, errors };
}

const wideEnough = <Fit extends { counts: number[] }>(fits: Fit[], fewest: number): Fit[] =>
  fits.filter(({ counts }, place) => place === 0 || Math.min(...counts) >= fewest);

/** Less a straight line in the confounder (eq. 2). */
function regressed({ series, values, confounder }: Samples): Float64Array {
  const centre = Number(mean(confounder));
  const square = sum(confounder, (value) => (value - centre) ** 2);
  const slopes = range(series).map(
    (at) => sum(confounder, (value, trial) => (value - centre) * values[trial * series + at]) / square,
  );
  return values.map(
    (value, cell) => value - slopes[cell % series] * (confounder[Math.floor(cell / series)] - centre),
  );
}

/**
 * Less each series' own smooth mean, which eq. 4 omits and without which a shared change in rate is an edge. Bandwidths are
 * a step narrower than predicts best: what a mean leaves of a change that all share adds up, and the noise that it adds does not.
 */
function withoutMeans({ series, values, confounder }: Samples): Float64Array {
  const cells = cutCells(confounder, MEAN_CELLS);
  const left = values.slice();
  for (let pass = 0; pass < 2; pass++) {
    const [totals, squares] = [1, 2].map((power) =>
      Float64Array.from(
        cells.flatMap(({ trials }) =>
          range(series).map((at) => sum(trials, (trial) => left[trial * series + at] ** power)),
        ),
      ),
    );
    const fits = wideEnough(
      BANDWIDTHS.map((bandwidth) => smooth(cells, totals, squares, bandwidth)),
      FEWEST_FOR_MEAN,
    );
    const shared = minIndex(fits, ({ errors }) => sum(errors));
    for (let at = 0; at < series; at++) {
      const best = Math.max(
        shared,
        minIndex(fits, ({ errors }) => errors[at]),
      );
      const { near, counts } = fits[best > 0 ? Math.min(fits.length - 1, best + 1) : 0];
      for (const [cell, { trials }] of cells.entries())
        for (const trial of trials) left[trial * series + at] -= near[cell * series + at] / counts[cell];
    }
  }
  return left;
}

function sumsOf(
  values: Float64Array,
  series: number,
  cells: readonly Cell[],
  isTaken: (trial: number) => boolean,
): Sums {
  const [counts, products] = [
    new Float64Array(cells.length),
    new Float64Array(cells.length * series * series),
  ];
  for (const [cell, { trials }] of cells.entries()) {
    const taken = trials.filter(isTaken);
    const rows = Float64Array.from(
      taken.flatMap((trial) => [...values.subarray(trial * series, (trial + 1) * series)]),
    );
    counts[cell] = taken.length;
    addGram(products.subarray(cell * series * series, (cell + 1) * series * series), rows, series, 'columns');
  }
  return { counts, products };
}

/** The one pass over the trials. All three kinds of values get the scale that gives the first unit variance. */
export function gather(
  samples: Samples,
  { points, bandwidth, bandwidths: kind }: Pick<Parameters, 'points' | 'bandwidth' | 'bandwidths'>,
  rescale = true,
): Smoothed {
  const { series, confounder } = samples;
  const cells = cutCells(confounder, points);
  const left = withoutMeans(samples);
  const scales = range(series).map((at) =>
    rescale
      ? Math.sqrt(confounder.length / sum(confounder, (_, trial) => left[trial * series + at] ** 2))
      : 1,
  );
  const [own, straight, plain] = [left, regressed(samples), samples.values].map((values) =>
    values.map((value, cell) => value * scales[cell % series]),
  );
  const [totals, squares] = [own, own.map((value) => value * value)].map(
    (values) => sumsOf(values, series, cells, () => true).products,
  );
  const fits = wideEnough(
    BANDWIDTHS.map((width) => smooth(cells, totals, squares, width)),
    FEWEST_FOR_COVARIANCE,
  );
  const shared = minIndex(fits, ({ errors }) => sum(errors));
  const run = Math.max(1, Math.min(RUN, Math.floor(confounder.length / FOLDS / cells.length)));
  return {
    series,
    cells: cells.map(({ rank, confounder: value }) => ({ rank, confounder: value })),
    bandwidths: new Float64Array(series * series).map(
      (_, entry) =>
        bandwidth ?? BANDWIDTHS[kind === 'shared' ? shared : minIndex(fits, ({ errors }) => errors[entry])],
    ),
    folds: range(FOLDS).map((fold) => {
      const within = (values: Float64Array): Sums =>
        sumsOf(values, series, cells, (trial) => Math.floor(trial / run) % FOLDS === fold);
      return { smooth: within(own), regressed: within(straight), plain: within(plain) };
    }),
  };
}

export function sumsIn(
  { folds }: Smoothed,
  kind: keyof Smoothed['folds'][number],
  chosen: readonly number[] = range(FOLDS),
): Sums {
  return {
    counts: summed(chosen.map((fold) => folds[fold][kind].counts)),
    products: summed(chosen.map((fold) => folds[fold][kind].products)),
  };
}

/** One for each cell, or one for all if no entry changes. A bandwidth for each entry can make one indefinite, so its eigenvalues are clipped. */
export function localCovariances(
  { series, cells, bandwidths }: Smoothed,
  { counts, products }: Sums,
  ridge: number,
): Float64Array[] {
  const [area, widths] = [series * series, [...new Set(bandwidths)]];
  return (widths.every((width) => width === Infinity) ? cells.slice(0, 1) : cells).map(({ rank }) => {
    const covariance = new Float64Array(area);
    for (const width of widths) {
      const near = cells.map((other) => kernel(other.rank - rank, width));
      const weights = sum(near, (weight, cell) => weight * counts[cell]) > 0 ? near : near.map(() => 1);
      const total = sum(weights, (weight, cell) => weight * counts[cell]);
      for (const [cell, weight] of weights.entries())
        for (let entry = 0; entry < area && weight > 0; entry++)
          if (bandwidths[entry] === width)
            covariance[entry] += (weight * products[cell * area + entry]) / total;
    }
    if (widths.length > 1) mapEigenvalues(covariance, series, (value) => value, 0);
    for (let at = 0; at < series; at++) covariance[at * (series + 1)] += ridge;
    return covariance;
  });
}

/** Kish's effective number of trials at each cell, for the middle bandwidth. */
export function localSamples({ cells, bandwidths }: Smoothed, counts: Float64Array): number[] {
  const width = bandwidths.toSorted()[bandwidths.length >> 1];
  return cells.map(({ rank }) => {
    const [first, second] = [1, 2].map((power) =>
      sum(cells, (other, cell) => counts[cell] * kernel(other.rank - rank, width) ** power),
    );
    return (first * first) / second;
  });
}
