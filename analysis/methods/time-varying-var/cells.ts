/**
 * The rows of the autoregression, sorted into equal cells of time. A row counts as lying at its cell's centre, so that
 * every kernel sum is a sum over cells. Variable v is series v % d, ⌊v / d⌋ bins back.
 */
import { range, sum } from 'd3-array';
import { sharedFloat64, sharedInt32 } from '../../data/times.ts';
import { addGram } from '../../numerics/dense.ts';

export interface Cells {
  series: number;
  lags: number;
  /** By bin, then series, with the stretches one after another. Each series has a mean square of 1. */
  values: Float64Array;
  /** What each series was divided by. */
  scales: Float64Array;
  /** Of each cell that has rows: its number among all cells, gaps included. */
  places: number[];
  /** The bin of each row, by cell, and where each cell's rows begin. */
  bins: Int32Array;
  firsts: number[];
  /** Of every bin. One that is only some row's past has that row's cell. */
  cellOfBin: Int32Array;
  /** Degrees of freedom a row: under 1 by the means that were taken out. */
  freedom: number;
  /** By cell, then series. A silent series is zero there. */
  silent: Uint8Array;
}

export interface Layout {
  /** Each stretch's length, and where on the time axis its first row lies, in bins. */
  stretches: { bins: number; offset: number }[];
  /** At least 1, and not always whole. */
  binsPerCell: number;
  lags: number;
  freedom: number;
}

/** A run of cells with no activity is a silence if it should have held this many active bins. */
const MISSED = 12;
const ROWS_AT_ONCE = 2048;

export const rowsIn = ({ firsts }: Cells, cell: number): number => firsts[cell + 1] - firsts[cell];

export const offsetOf = (series: number, variable: number): number =>
  (variable % series) - Math.floor(variable / series) * series;

function silences(cells: Cells, active: Uint8Array): Uint8Array {
  const { series, places, bins, firsts } = cells;
  const counts = new Float64Array(places.length * series);
  for (const bin of bins)
    for (let at = 0; at < series; at++)
      counts[cells.cellOfBin[bin] * series + at] += active[bin * series + at];
  const silent = new Uint8Array(counts.length);
  for (let at = 0; at < series; at++) {
    const share = sum(places, (_, cell) => counts[cell * series + at]) / bins.length;
    for (let cell = 0, from = 0; cell <= places.length; cell++) {
      if (cell < places.length && counts[cell * series + at] === 0) continue;
      if (share * (firsts[cell] - firsts[from]) >= MISSED)
        for (const own of range(from, cell)) silent[own * series + at] = 1;
      from = cell + 1;
    }
  }
  return silent;
}

/** Zeroes the silences and gives each series a mean square of 1, in place. */
export function standardised(cells: Cells): Cells {
  const { series, values, cellOfBin, silent } = cells;
  const squares = new Float64Array(series);
  for (let bin = 0; bin < cellOfBin.length; bin++) {
    for (let at = 0; at < series; at++) {
      if (silent[cellOfBin[bin] * series + at]) values[bin * series + at] = 0;
      squares[at] += values[bin * series + at] ** 2;
    }
  }
  const scales = squares.map((total) => Math.sqrt(total / cellOfBin.length) || 1);
  for (let row = 0; row < values.length; row += series)
    for (let at = 0; at < series; at++) values[row + at] /= scales[at];
  return { ...cells, scales: scales.map((scale, at) => scale * cells.scales[at]) };
}

/**
 * @param values With mean zero. They are scaled in place.
 * @param active Like `values`: whether a unit fired in the bin, or a channel moved.
 */
export function sortIntoCells(
  values: Float64Array,
  { stretches, binsPerCell, lags, freedom }: Layout,
  active?: Uint8Array,
): Cells {
  const cellOfBin = sharedInt32(sum(stretches, ({ bins }) => bins));
  const series = values.length / cellOfBin.length;
  const byPlace: number[][] = [];
  let before = 0;
  for (const { bins, offset } of stretches) {
    for (let bin = 0; bin < bins; bin++) {
      const place = Math.floor((offset + Math.max(0, bin - lags) + 0.5) / binsPerCell);
      cellOfBin[before + bin] = place;
      if (bin >= lags) (byPlace[place] ??= []).push(before + bin);
    }
    before += bins;
  }
  const places = range(byPlace.length).filter((place) => byPlace[place]);
  const cellOfPlace = range(byPlace.length).map((place) => places.indexOf(place));
  for (let bin = 0; bin < cellOfBin.length; bin++) cellOfBin[bin] = cellOfPlace[cellOfBin[bin]];
  const firsts = [0];
  for (const place of places) firsts.push(firsts[firsts.length - 1] + byPlace[place].length);
  const cells = {
    series,
    lags,
    values,
    scales: new Float64Array(series).fill(1),
    places,
    bins: sharedInt32(byPlace.flat()),
    firsts,
    cellOfBin,
    freedom,
    silent: new Uint8Array(places.length * series),
  };
  return standardised(active ? { ...cells, silent: silences(cells, active) } : cells);
}

/** Visits a cell's rows some at a time, as a matrix with a column for each of the variables. */
export function eachBlock(
  { series, values, bins, firsts }: Cells,
  cell: number,
  variables: readonly number[],
  visit: (block: Float64Array, bins: Int32Array) => void,
): void {
  const offsets = Int32Array.from(variables, (variable) => offsetOf(series, variable));
  for (let first = firsts[cell]; first < firsts[cell + 1]; first += ROWS_AT_ONCE) {
    const own = bins.subarray(first, Math.min(first + ROWS_AT_ONCE, firsts[cell + 1]));
    const block = new Float64Array(own.length * offsets.length);
    for (let row = 0, to = 0; row < own.length; row++)
      for (let at = 0; at < offsets.length; at++) block[to++] = values[own[row] * series + offsets[at]];
    visit(block, own);
  }
}

/** Sums of products of the variables, by variable, variable, then cell. */
export function cellGrams(cells: Cells): Float64Array {
  const [width, count] = [cells.series * (cells.lags + 1), cells.places.length];
  const [grams, gram] = [sharedFloat64(width * width * count), new Float64Array(width * width)];
  for (let cell = 0; cell < count; cell++) {
    gram.fill(0);
    eachBlock(cells, cell, range(width), (block) => addGram(gram, block, width, 'columns'));
    for (let at = 0; at < gram.length; at++) grams[at * count + cell] = gram[at];
  }
  return grams;
}
