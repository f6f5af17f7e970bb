/** The series held whole, for tests that need more than sums of products. Rows and variables are those of `moments.ts`. */
import { range } from 'd3-array';
import { evenRuns, placesByStratum } from '../data/strata.ts';
import { sharedFloat64, sharedInt32 } from '../data/times.ts';
import type { Symbols } from '../independence/symbols.ts';
import { readResiduals } from './baseline.ts';
import type { Series } from './baseline.ts';
import { readBins, seriesCount } from './source.ts';

export interface Rows {
  series: number;
  /** By bin, then series, with the stretches one after another. */
  values: Float64Array;
  /** Each row's bin. */
  bins: Int32Array;
  /** Numbers the rows that share a mean: a block of drift and, with a stimulus, a condition's bin within it. */
  strata: Int32Array;
}

/** With fewer of a condition's trials in a block, shuffling within it would leave little to test. */
const FEWEST_IN_BLOCK = 8;

/** For each trial, a number that it shares with the neighbouring ones of its condition. */
export function blockNumbers({ stretches, baseline }: Series, fewest = FEWEST_IN_BLOCK): number[] {
  const blocks = placesByStratum(stretches).flatMap((trials) =>
    evenRuns(trials, Math.max(1, Math.min(baseline.blocks, Math.floor(trials.length / fewest)))),
  );
  const numbers: number[] = [];
  for (const [number, trials] of blocks.entries()) for (const trial of trials) numbers[trial] = number;
  return numbers;
}

/** @param raw Counts as they are, and not less their baseline. */
export function holdRows(series: Series, lags: number, raw = false): Rows {
  const { stretches, baseline } = series;
  const width = seriesCount(series);
  const total = stretches.reduce((sum, { bins }) => sum + bins, 0);
  const values = sharedFloat64(total * width);
  const [bins, strata]: number[][] = [[], []];
  const blocks = blockNumbers(series);
  let before = 0;
  for (const [index, stretch] of stretches.entries()) {
    const own = values.subarray(before * width, (before + stretch.bins) * width);
    if (raw) readBins(series, stretch, 0, own);
    else readResiduals(series, index, 0, own, new Float64Array(own.length));
    for (let bin = lags; bin < stretch.bins; bin++) {
      bins.push(before + bin);
      const block = Math.floor(((before + bin) * baseline.blocks) / total);
      strata.push(!raw ? 0 : baseline.shapes.length > 0 ? blocks[index] * stretch.bins + bin : block);
    }
    before += stretch.bins;
  }
  return { series: width, values, bins: sharedInt32(bins), strata: sharedInt32(strata) };
}

export function columnOf({ series, values, bins }: Rows, variable: number): Float64Array {
  const offset = (variable % series) - Math.floor(variable / series) * series;
  return Float64Array.from(bins, (bin) => values[bin * series + offset]);
}

/** Each series is cut at its quantiles. Where those tie, as a sparse count's do at zero, cuts move up to the next values. */
export function symbolsOf(rows: Rows, levels: number): Symbols {
  const cuts: number[][] = [];
  const cutsOf = (series: number): number[] => {
    const sorted = columnOf(rows, series).sort();
    let last = -Infinity;
    return range(1, levels).map((level) => {
      const next = sorted.find((value) => value > last) ?? Infinity;
      const quantile = sorted[Math.ceil((level * sorted.length) / levels) - 1];
      const belowTop = sorted.findLast((value) => value < sorted[sorted.length - 1]) ?? Infinity;
      return (last = Math.max(next, Math.min(quantile, belowTop)));
    });
  };
  const columns: Uint8Array[] = [];
  const columnAt = (variable: number): Uint8Array => {
    const own = (cuts[variable % rows.series] ??= cutsOf(variable % rows.series));
    return Uint8Array.from(columnOf(rows, variable), (value) => own.filter((cut) => value > cut).length);
  };
  return { levels, strata: rows.strata, column: (variable) => (columns[variable] ??= columnAt(variable)) };
}
