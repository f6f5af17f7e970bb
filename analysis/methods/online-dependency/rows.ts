/** The rows of one target's regression, in order of time and a block at a time, so that their number costs no memory. */
import { readResiduals } from '../../series/baseline.ts';
import type { Series } from '../../series/baseline.ts';
import type { Prepared } from '../../series/prepare.ts';
import { seriesCount } from '../../series/source.ts';
import { cumulate, farSum, lessGain } from './gain.ts';

/** Time in bins from the first, gaps included. It is cut into updates, and those are gathered into the cells that are reported. */
export interface Grid {
  updateBins: number;
  cellBins: number;
  cells: number;
}

export interface Design {
  series: Series;
  lags: number;
  grid: Grid;
  /** By series: the SD about its baseline, and for spikes the mean count. */
  scales: Float64Array;
  means: Float64Array | null;
  /** Whether each trial's own gain is taken out of the inputs: see `gain.ts`. */
  hasGains: boolean;
}

/** Consecutive bins of one cell. Its arrays are overwritten by the next block. */
export interface Block {
  position: number;
  /** x, row by row, and y. */
  inputs: Float64Array;
  values: Float64Array;
}

const MOST_CELLS = 200;
const FEWEST_CELL_BINS = 5;
const BLOCK = 256;
/** Of a unit's mean count. It keeps a stray spike in a quiet stretch from outweighing the rest. */
const VARIANCE_FLOOR = 0.25;

export function gridOf(bins: number, updateBins: number): Grid {
  const cellBins = updateBins * Math.ceil(Math.max(FEWEST_CELL_BINS, bins / MOST_CELLS) / updateBins);
  return { updateBins, cellBins, cells: Math.ceil(bins / cellBins) };
}

export function spannedBins({ stretches, bin }: Series): number {
  const last = stretches[stretches.length - 1];
  return Math.round((last.start - stretches[0].start) / bin) + last.bins;
}

/** When a cell begins, in seconds. */
export function cellTime({ series, grid }: Design, cell: number): number {
  return series.stretches[0].start + cell * grid.cellBins * series.bin;
}

export function designOf(
  { series, moments }: Prepared,
  { lags, step, hasGains }: { lags: number; step: number; hasGains: boolean },
): Design {
  const width = seriesCount(series);
  const scales = Float64Array.from({ length: width }, (_, at) =>
    Math.sqrt(moments.gram[at * (moments.size + 1)] / moments.rows),
  );
  const { levels } = series.baseline;
  const means = new Float64Array(width);
  for (const [at, level] of levels.entries()) means[at % width] += (level * width) / levels.length;
  const grid = gridOf(spannedBins(series), Math.max(1, Math.round(step / series.bin)));
  return { series, lags, grid, scales, hasGains, means: 'trains' in series.from ? means : null };
}

interface Reading {
  position: number;
  count: number;
  /** Every series less its baseline, and that baseline, each from `lags` bins before the block. */
  residuals: Float64Array;
  levels: Float64Array;
  /** For a design with gains: the running totals of those two over the whole trial, and the block's first bin in it. */
  totals: Float64Array[] | null;
  first: number;
}

/** Trials that overlap give a bin once. */
export function* readBlocks({ series, lags, grid, hasGains }: Design): Generator<Reading> {
  const width = seriesCount(series);
  const rooms = [0, 1].map(() => new Float64Array((BLOCK + lags) * width));
  const read = (stretch: number, first: number, bins: number): Float64Array[] => {
    const [residuals, levels] = rooms.map((room) => room.subarray(0, bins * width));
    readResiduals(series, stretch, first, residuals, levels);
    return [residuals, levels];
  };
  let reached = 0;
  for (const [stretch, { start, bins }] of series.stretches.entries()) {
    const offset = Math.round((start - series.stretches[0].start) / series.bin);
    // Trials with gains are shorter than a block.
    const whole = hasGains ? read(stretch, 0, bins) : null;
    const totals = whole?.map((values) => cumulate(values, width)) ?? null;
    for (let first = Math.max(lags, reached - offset); first < bins; first = reached - offset) {
      const position = offset + first;
      const count = Math.min(BLOCK, bins - first, grid.cellBins - (position % grid.cellBins));
      const [residuals, levels] =
        whole?.map((values) => values.subarray((first - lags) * width, (first + count) * width)) ??
        read(stretch, first - lags, count + lags);
      yield { position, count, residuals, levels, totals, first };
      reached = position + count;
    }
  }
}

/**
 * Every series has unit variance. A count's variance follows its rate, so each row of a unit is divided by the root
 * of its `rates` there, which steadies the noise and leaves the coefficients as they are.
 * @param columns Each is (lag − 1) × series + source.
 */
export function* readRows(
  design: Design,
  target: number,
  columns: readonly number[],
): Generator<Block & { rates: Float64Array }> {
  const { lags, scales, means } = design;
  const [width, size] = [scales.length, columns.length];
  const offsets = Int32Array.from(columns, (at) => (at % width) - (1 + Math.floor(at / width)) * width);
  const inverses = Float64Array.from(columns, (at) => 1 / scales[at % width]);
  const [inputs, values, rates] = [size, 1, 1].map((each) => new Float64Array(BLOCK * each));
  for (const { position, count, residuals, levels, totals, first } of readBlocks(design)) {
    for (let row = 0, at = lags * width; row < count; row++, at += width) {
      rates[row] = means ? levels[at + target] / means[target] : 1;
      const weight = Math.sqrt((1 + VARIANCE_FLOOR) / (rates[row] + VARIANCE_FLOOR));
      values[row] = (weight * residuals[at + target]) / scales[target];
      for (let column = 0; column < size; column++) {
        const from = at + offsets[column];
        const input = totals
          ? lessGain(
              residuals[from],
              levels[from],
              farSum(totals[0], width, from % width, first + row, lags),
              farSum(totals[1], width, from % width, first + row, lags),
            )
          : residuals[from];
        inputs[row * size + column] = weight * inverses[column] * input;
      }
    }
    yield { position, inputs: inputs.subarray(0, count * size), values: values.subarray(0, count), rates };
  }
}

/** What turns a coefficient into spikes per spike. A signal's stays in SDs per SD. */
export function unitOf({ scales, means }: Design, source: number, target: number): number {
  return means ? scales[target] / scales[source] : 1;
}
