/**
 * Sums of products between all series at all lags, in one pass. Every sum is over the same rows: the bins that have
 * `lags` earlier ones in their own stretch, so no product joins two trials.
 */
import { range, sum } from 'd3-array';
import type { RunContext } from '../contract/analysis.ts';
import { evenRuns } from '../data/strata.ts';
import { sharedFloat64 } from '../data/times.ts';
import type { Moments } from '../independence/linear.ts';
import { addProduct, withKernelArrays } from '../numerics/dense.ts';
import { countRows, readResiduals } from './baseline.ts';
import type { Series } from './baseline.ts';
import { seriesCount } from './source.ts';
import { sharedSpread } from './spread.ts';

export interface MomentPlan {
  series: Series;
  lags: number;
  /** For the test on counts: the longest lag of a source. Null if that test is not used. */
  countLags: number | null;
}

/** Some of a stretch's rows. */
interface Chunk {
  stretch: number;
  first: number;
  rows: number;
}

interface Sums {
  /** For each lag d, Σ x(t) x(t − d)ᵀ. */
  products: Float64Array;
  /** The same of the baseline. */
  expected: Float64Array;
  /** By series: the sums of the residuals, their squares and their cubes, and of the baseline. */
  powers: Float64Array;
}

const ROWS_A_BLOCK = 1024;
/** The work is cut the same way on any number of threads, so that sums are added in one order. */
const MOST_PARTS = 8;
const LEAST_PART = 5e8;
const MOST_PART_CELLS = 12_000_000;

/** Several chunks are laid in one block with their histories. Zeros in the histories' place keep them out of the sums. */
function sumPart({ series, lags, countLags }: MomentPlan, chunks: Chunk[]): Sums {
  const width = seriesCount(series);
  const area = width * width;
  const powers = new Float64Array(4 * width);
  return withKernelArrays((allocate) => {
    const [products, expected] = [lags, countLags ?? -1].map((most) => allocate((most + 1) * area));
    const [residuals, means, present] = range(3).map(() => allocate((ROWS_A_BLOCK + lags) * width));
    const histories: number[] = [];
    let filled = 0;
    const addLagged = (sums: Float64Array, values: Float64Array): void => {
      const shape = { rows: width, depth: filled - lags, columns: width, transposeA: true };
      present.set(values.subarray(0, filled * width));
      for (const row of histories) present.fill(0, row * width, (row + lags) * width);
      for (let lag = 0; lag * area < sums.length; lag++) {
        const past = values.subarray((lags - lag) * width, (filled - lag) * width);
        addProduct(
          sums.subarray(lag * area, (lag + 1) * area),
          present.subarray(lags * width, filled * width),
          past,
          shape,
        );
      }
    };
    const flush = (): void => {
      addLagged(products, residuals);
      addLagged(expected, means);
      filled = histories.length = 0;
    };
    for (const { stretch, first, rows } of chunks) {
      if (filled + rows > ROWS_A_BLOCK) flush();
      const [from, to] = [filled * width, (filled + lags + rows) * width];
      readResiduals(series, stretch, first - lags, residuals.subarray(from, to), means.subarray(from, to));
      for (let row = from + lags * width; row < to; row += width) {
        for (let at = 0; at < width; at++) {
          const value = residuals[row + at];
          powers[4 * at] += value;
          powers[4 * at + 1] += value * value;
          powers[4 * at + 2] += value * value * value;
          powers[4 * at + 3] += means[row + at];
        }
      }
      histories.push(filled);
      filled += lags + rows;
    }
    flush();
    return { products: products.slice(), expected: expected.slice(), powers };
  });
}

export const MOMENT_TASKS = { sumPart };

function cutParts({ series, lags }: MomentPlan, rows: number): Chunk[][] {
  const chunks = series.stretches.flatMap(({ bins }, stretch) =>
    range(lags, bins, ROWS_A_BLOCK).map((first) => ({
      stretch,
      first,
      rows: Math.min(ROWS_A_BLOCK, bins - first),
    })),
  );
  const cells = (lags + 1) * seriesCount(series) ** 2;
  const most = Math.min(MOST_PARTS, Math.max(2, MOST_PART_CELLS / cells), (rows * cells) / LEAST_PART);
  const count = 2 ** Math.floor(Math.log2(Math.max(1, most)));
  return evenRuns(chunks, count);
}

/** For each lag below `lags`, one row a stretch: the bin that a step back in time brings in, and the one that it drops. */
function edgeBins({ series, lags }: MomentPlan): Float64Array[][] {
  const { stretches } = series;
  const width = seriesCount(series);
  const [residuals, means] = range(2).map(() => new Float64Array(lags * width));
  return [() => 0, (bins: number) => bins - lags].map((firstOf) => {
    const byLag = range(lags).map(() => new Float64Array(stretches.length * width));
    for (const [stretch, { bins }] of lags > 0 ? stretches.entries() : []) {
      readResiduals(series, stretch, firstOf(bins), residuals, means);
      for (const [lag, rows] of byLag.entries())
        rows.set(residuals.subarray((lags - 1 - lag) * width, (lags - lag) * width), stretch * width);
    }
    return byLag;
  });
}

/** The block for lags a + 1 and b + 1 is that for a and b, but for one bin at each end of each stretch. */
function assemble(plan: MomentPlan, { products, powers }: Sums, rows: number): Float64Array {
  const { series, lags } = plan;
  const width = seriesCount(series);
  const size = (lags + 1) * width;
  const [heads, tails] = edgeBins(plan);
  const sums = new Float64Array(size).map((_, at) => (at < width ? powers[4 * at] : 0));
  for (let lag = 0; lag < lags; lag++) {
    sums.copyWithin((lag + 1) * width, lag * width, (lag + 1) * width);
    for (let at = 0; at < heads[lag].length; at++)
      sums[(lag + 1) * width + (at % width)] += heads[lag][at] - tails[lag][at];
  }
  const gram = sharedFloat64(size * size);
  const shape = { rows: width, depth: series.stretches.length, columns: width, transposeA: true };
  for (let gap = 0; gap <= lags; gap++) {
    const block = products.subarray(gap * width * width, (gap + 1) * width * width);
    for (let lag = 0; lag + gap <= lags; lag++) {
      if (lag > 0) {
        addProduct(block, heads[lag - 1], heads[lag - 1 + gap], shape);
        addProduct(block, tails[lag - 1], tails[lag - 1 + gap], shape, -1);
      }
      for (let row = lag * width, cell = 0; cell < block.length; row++) {
        for (let column = (lag + gap) * width; column < (lag + gap + 1) * width; column++)
          gram[row * size + column] = gram[column * size + row] =
            block[cell++] - (sums[row] * sums[column]) / rows;
      }
    }
  }
  return gram;
}

/**
 * Fitting a level to each block takes the long-run covariance over the block's length out of every lagged covariance,
 * which on long recordings would show as negative links. This puts it back, as far as the lags at hand measure it.
 */
function restoreLevels(gram: Float64Array, width: number, { series, lags }: MomentPlan): void {
  const size = (lags + 1) * width;
  const share = (series.baseline.blocks - 1) / series.stretches.reduce((sum, { bins }) => sum + bins, 0);
  if (lags === 0 || share === 0) return;
  const lost = new Float64Array(width * width).map((_, cell) => {
    const [row, column] = [Math.floor(cell / width), cell % width];
    let sum = gram[row * size + column];
    for (let lag = 1; lag <= lags; lag++)
      sum += gram[row * size + lag * width + column] + gram[column * size + lag * width + row];
    return (share * sum) / Math.max(0.5, 1 - share * (2 * lags + 1));
  });
  for (let row = 0; row < size; row++)
    for (let column = 0; column < size; column++)
      gram[row * size + column] += lost[(row % width) * width + (column % width)];
}

function countMoments({ expected, powers }: Sums, width: number, size: number): Moments['counts'] {
  const byTarget = sharedFloat64(width * size);
  for (let row = 0; row * width < expected.length; row++)
    byTarget.set(
      expected.subarray(row * width, (row + 1) * width),
      (row % width) * size + Math.floor(row / width) * width,
    );
  return {
    expected: byTarget,
    totals: new Float64Array(width).map((_, at) => powers[4 * at + 3]),
    // Fitting the baseline hides some of the skew, so it is taken to be no less than a Poisson count's of that variance.
    clumping: new Float64Array(width).map((_, at) =>
      Math.max(powers[4 * at + 2] / powers[4 * at + 1], powers[4 * at + 1] / powers[4 * at + 3]),
    ),
  };
}

/** An analysis that calls this lists `MOMENT_TASKS` among its tasks. */
export async function laggedMoments(plan: MomentPlan, { map }: Pick<RunContext, 'map'>): Promise<Moments> {
  const { rows, degrees } = countRows(plan.series, plan.lags);
  const [sums, ...others] = await map(sumPart, plan, cutParts(plan, rows));
  for (const other of others) {
    for (const key of ['products', 'expected', 'powers'] as const)
      for (let cell = 0; cell < sums[key].length; cell++) sums[key][cell] += other[key][cell];
  }
  const series = seriesCount(plan.series);
  const size = (plan.lags + 1) * series;
  const counts = plan.countLags === null ? undefined : countMoments(sums, series, size);
  const gram = assemble(plan, sums, rows);
  restoreLevels(gram, series, plan);
  const spread = plan.series.baseline.shapes.length > 0 ? sharedSpread(plan.series, plan.lags) : undefined;
  return { series, size, gram, spread, rows, degrees, counts };
}

export interface FoldSums {
  gram: Float64Array;
  rows: number;
}

function sumFold(lags: number, series: Series): FoldSums {
  const [plan, { rows }] = [{ series, lags, countLags: null }, countRows(series, lags)];
  const gram = assemble(plan, sumPart(plan, cutParts(plan, rows).flat()), rows);
  restoreLevels(gram, seriesCount(series), plan);
  return { gram, rows };
}

export const FOLD_TASKS = { ...MOMENT_TASKS, sumFold };

/**
 * By group, then fold. Each series has unit variance over all groups together: a scale for each group would fake
 * differences between them. An analysis that calls this lists `FOLD_TASKS` among its tasks.
 */
export async function standardFolds(
  groups: readonly Series[][],
  lags: number,
  { map }: Pick<RunContext, 'map'>,
): Promise<FoldSums[][]> {
  const all = await map(sumFold, lags, groups.flat());
  const width = seriesCount(groups[0][0]);
  const [size, rows] = [(lags + 1) * width, sum(all, (fold) => fold.rows)];
  const scales = range(width).map((at) => Math.sqrt(rows / sum(all, ({ gram }) => gram[at * (size + 1)])));
  for (const { gram } of all)
    for (let row = 0; row < size; row++)
      for (let column = 0; column < size; column++)
        gram[row * size + column] *= scales[row % width] * scales[column % width];
  return groups.map(({ length }) => all.splice(0, length));
}

/** Rough seconds on one core. */
export function momentCost(series: number, bins: number, lags: number): number {
  return bins * series * (2e-8 + 2e-10 * series * (lags + 1));
}
