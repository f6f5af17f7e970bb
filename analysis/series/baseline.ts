/** The part of each series that the stimulus and slow drift explain. For spikes the two multiply; for a signal they add. */
import { sharedFloat64 } from '../data/times.ts';
import { fitFactors } from '../numerics/factors.ts';
import { readBins, seriesCount } from './source.ts';
import type { Source } from './source.ts';

export interface BaselinePlan {
  /** Whether the stretches are trials of one length, and each condition has its own mean in every bin. */
  stimulus: boolean;
  /** About how many bins share one level; Infinity for no drift. */
  driftBins: number;
}

/** A part of a stretch that has one level. */
interface Piece {
  stretch: number;
  first: number;
  bins: number;
  block: number;
}

export interface Baseline {
  /** By stretch: where its pieces begin in `levels`, and the bins of each but the last. */
  firstPieces: Int32Array;
  pieceBins: Int32Array;
  /** By piece, then series. */
  levels: Float64Array;
  /** By condition, bin, then series; empty without a stimulus. */
  shapes: Float64Array;
  blocks: number;
}

export interface Series extends Source {
  baseline: Baseline;
}

const BINS_A_READ = 2048;

/** Trials stay whole, so that the level and the response can be fitted from their totals alone. */
function cutPieces({ stretches }: Source, { stimulus, driftBins }: BaselinePlan): Piece[] {
  const total = stretches.reduce((sum, { bins }) => sum + bins, 0);
  const perBlock = total / Math.max(1, Math.round(total / driftBins));
  const pieces: Piece[] = [];
  let [before, block, place] = [0, -1, -1];
  for (const [stretch, { bins }] of stretches.entries()) {
    const step = Math.ceil(bins / (stimulus ? 1 : Math.max(1, Math.round(bins / perBlock))));
    for (let first = 0; first < bins; first += step) {
      const own = Math.min(step, bins - first);
      const middle = Math.floor((before + first + own / 2) / perBlock);
      if (middle > place) [block, place] = [block + 1, middle];
      pieces.push({ stretch, first, bins: own, block });
    }
    before += bins;
  }
  return pieces;
}

export function fitBaseline(source: Source, plan: BaselinePlan): Baseline {
  const { stretches } = source;
  const [width, pieces] = [seriesCount(source), cutPieces(source, plan)];
  const length = plan.stimulus ? stretches[0].bins : 0;
  const stratumOf = ({ stretch }: Piece): number => (plan.stimulus ? stretches[stretch].stratum : 0);
  const trials = new Int32Array(pieces.reduce((most, piece) => Math.max(most, stratumOf(piece)), 0) + 1);
  const levels = sharedFloat64(pieces.length * width);
  const shapes = sharedFloat64(trials.length * length * width);
  const room = new Float64Array(BINS_A_READ * width);
  for (const [index, piece] of pieces.entries()) {
    trials[stratumOf(piece)]++;
    for (let done = 0; done < piece.bins; done += BINS_A_READ) {
      const count = Math.min(BINS_A_READ, piece.bins - done);
      const values = readBins(
        source,
        stretches[piece.stretch],
        piece.first + done,
        room.subarray(0, count * width),
      );
      for (let row = 0; row < values.length; row += width)
        for (let series = 0; series < width; series++) levels[index * width + series] += values[row + series];
      const offset = (stratumOf(piece) * length + done) * width;
      if (plan.stimulus) for (let at = 0; at < values.length; at++) shapes[offset + at] += values[at];
    }
  }

  const multiplies = 'trains' in source.from;
  const layers = [Int32Array.from(pieces, stratumOf), Int32Array.from(pieces, ({ block }) => block)];
  const exposures = Float64Array.from(pieces, ({ bins }) => bins);
  for (let series = 0; series < width; series++) {
    const totals = exposures.map((_, piece) => levels[piece * width + series]);
    const fitted = fitFactors(layers, exposures, totals, multiplies ? 'multiply' : 'add');
    for (const [piece, level] of fitted.entries()) levels[piece * width + series] = level;
    for (const [stratum, count] of plan.stimulus ? trials.entries() : []) {
      const [from, to] = [stratum * length * width + series, (stratum + 1) * length * width];
      let mean = 0;
      for (let at = from; at < to; at += width) mean += shapes[at] / length;
      for (let at = from; at < to; at += width)
        shapes[at] = multiplies ? shapes[at] / mean || 0 : (shapes[at] - mean) / count;
    }
  }
  const firstPieces = Int32Array.from([...pieces.keys()].filter((piece) => pieces[piece].first === 0));
  const pieceBins = firstPieces.map((piece) => pieces[piece].bins);
  return { firstPieces, pieceBins, levels, shapes, blocks: pieces[pieces.length - 1].block + 1 };
}

/** As `readBins`, for the baseline. */
export function readBaseline(
  series: Series,
  stretch: number,
  first: number,
  values: Float64Array,
): Float64Array {
  const { firstPieces, pieceBins, levels, shapes } = series.baseline;
  const [width, { bins, stratum }] = [seriesCount(series), series.stretches[stretch]];
  const multiplies = 'trains' in series.from;
  for (let row = 0, bin = first; row < values.length; row += width, bin++) {
    const level = (firstPieces[stretch] + Math.floor(bin / pieceBins[stretch])) * width;
    const shape = (stratum * bins + bin) * width;
    if (shapes.length === 0) for (let at = 0; at < width; at++) values[row + at] = levels[level + at];
    else if (multiplies)
      for (let at = 0; at < width; at++) values[row + at] = levels[level + at] * shapes[shape + at];
    else for (let at = 0; at < width; at++) values[row + at] = levels[level + at] + shapes[shape + at];
  }
  return values;
}

/** Fills `residuals` with the series less their baseline, and `means` with that baseline. */
export function readResiduals(
  series: Series,
  stretch: number,
  first: number,
  residuals: Float64Array,
  means: Float64Array,
): void {
  readBins(series, series.stretches[stretch], first, residuals);
  readBaseline(series, stretch, first, means);
  for (let at = 0; at < residuals.length; at++) residuals[at] -= means[at];
}

/** The number of rows that have `lags` bins before them in their stretch, and that number less the means fitted to them. */
export function countRows({ stretches, baseline }: Series, lags: number): { rows: number; degrees: number } {
  const rows = stretches.reduce((sum, { bins }) => sum + bins - lags, 0);
  const strata = new Set(stretches.map(({ stratum }) => stratum)).size;
  const means = baseline.shapes.length > 0 ? strata * (stretches[0].bins - lags) : 1;
  return { rows, degrees: rows - means - (baseline.blocks - 1) };
}
