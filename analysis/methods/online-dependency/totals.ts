/** Sums the scores of one target's coefficients over batches of neighbouring bins, and those over time. */
import { median, range } from 'd3-array';
import { multiply } from '../../numerics/dense.ts';
import { dotAt } from '../../numerics/gram.ts';
import { invertGram } from '../../numerics/inverse.ts';
import type { Totals } from './epochs.ts';
import { readRows } from './rows.ts';
import type { Design } from './rows.ts';
import type { Sums } from './updates.ts';

const LONGEST_BATCH = 20;
/** Batches in a run, over which slow series' scores stay alike. There are at least `FEWEST_RUNS`. */
const LONGEST_RUN = 12;
const FEWEST_RUNS = 20;

/** Each array is by coefficient. */
class Batches {
  /** Of the batch that is open. */
  readonly score: Float64Array;
  readonly information: Float64Array;
  /** The six sums of `Totals`, one after another. */
  readonly running: Float64Array;
  rows = 0;
  private readonly fit: Float64Array;
  private readonly runLength: number;
  /** Of the scores less what the fit explains: the open run's sum, and the squares of the batches and of the runs. */
  private readonly run: Float64Array;
  private readonly batchSquares: Float64Array;
  private readonly runSquares: Float64Array;
  private count = 0;

  constructor(fit: Float64Array, runLength: number) {
    this.fit = fit;
    this.runLength = runLength;
    this.running = new Float64Array(6 * fit.length);
    [this.score, this.information, this.run, this.batchSquares, this.runSquares] = range(5).map(
      () => new Float64Array(fit.length),
    );
  }

  close(): void {
    if (this.rows === 0) return;
    const { score, information, running, fit, run } = this;
    const size = fit.length;
    const endsRun = ++this.count % this.runLength === 0;
    for (let at = 0; at < size; at++) {
      running[at] += score[at];
      running[size + at] += information[at];
      running[3 * size + at] += score[at] ** 2;
      running[4 * size + at] += score[at] * information[at];
      running[5 * size + at] += information[at] ** 2;
      const excess = score[at] - fit[at] * information[at];
      this.batchSquares[at] += excess * excess;
      run[at] += excess;
      if (endsRun) this.runSquares[at] += run[at] ** 2;
      if (endsRun) run[at] = 0;
      score[at] = information[at] = 0;
    }
    this.rows = 0;
  }

  /** The median leaves out inputs whose weights do change. */
  persistence(): number {
    const ratios = this.runSquares.map((sum, at) => (sum + this.run[at] ** 2) / this.batchSquares[at]);
    return Math.max(1, median(ratios) ?? 1);
  }
}

/** @param sums Of all of the target's rows. */
export function totalsOf(design: Design, target: number, sums: Sums): Totals[] {
  const size = sums.products.length;
  const inverse = invertGram(sums.gram, size);
  const fit = multiply(inverse, sums.products, { rows: size, depth: size, columns: 1 });
  const noise = Math.max(0, sums.squares - dotAt(fit, 0, sums.products, 0, size)) / (sums.rows - size);
  const partial = inverse.map((entry, at) => entry / inverse[(at % size) * (size + 1)] || 0);
  const batchRows = Math.min(LONGEST_BATCH, Math.ceil(Math.cbrt(sums.rows)));
  const batches = new Batches(fit, Math.min(LONGEST_RUN, Math.ceil(sums.rows / batchRows / FEWEST_RUNS)));
  const { score, information, running } = batches;
  const kept: Float64Array[] = [];
  let cell = -1;
  for (const { position, inputs, values, rates } of readRows(design, target, range(size))) {
    if (Math.floor(position / design.grid.cellBins) > cell) {
      batches.close();
      kept.push(running.slice());
      cell = Math.floor(position / design.grid.cellBins);
    }
    const own = multiply(inputs, partial, { rows: values.length, depth: size, columns: size });
    for (let row = 0; row < values.length; row++) {
      const residual = values[row] - dotAt(inputs, row * size, fit, 0, size);
      for (let at = 0; at < size; at++) {
        const input = own[row * size + at];
        score[at] += input * (residual + input * fit[at]);
        information[at] += input * input;
        running[2 * size + at] += input * input * rates[row];
      }
      if (++batches.rows === batchRows) batches.close();
    }
  }
  batches.close();
  kept.push(running);
  const persistence = batches.persistence();
  return range(size).map((at) => {
    const part = (place: number): Float64Array => {
      const totals = new Float64Array(kept.length);
      for (let end = 0; end < kept.length; end++) totals[end] = kept[end][place * size + at];
      return totals;
    };
    return {
      score: part(0),
      information: part(1),
      scaled: part(2),
      scoreSquares: part(3),
      products: part(4),
      informationSquares: part(5),
      noise,
      persistence,
    };
  });
}
