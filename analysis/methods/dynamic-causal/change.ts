/**
 * Whether a linear edge changes over the trial. The paper has no test. This is a score test of one coefficient for
 * all epochs, given the target's other inputs, with trials as the independent units.
 */
import { greatest, range, sum } from 'd3-array';
import { addGram } from '../../numerics/dense.ts';
import { dotAt, GramFactor } from '../../numerics/gram.ts';
import { chiSquareTail } from '../../numerics/tails.ts';
import type { Ends } from './evidence.ts';
import type { Trials } from './trials.ts';

/** Sums over one epoch's bins, of the source and the target less what the other inputs explain. */
interface Epoch {
  /** By trial. */
  products: Float64Array;
  squares: Float64Array;
  /** The target's variance and the source's, before that. */
  variances: [target: number, source: number];
  /** The target's variance that no input explains. */
  noise: number;
}

export interface Change {
  p: number;
  /** The first bin after the step that fits best. */
  bin: number;
}

const MOST_EPOCHS = 6;
const TRIALS_AN_EPOCH = 8;

function epochOf(
  { count, bins, series, values }: Trials,
  edge: Ends,
  others: readonly Ends[],
  [from, to]: number[],
): Epoch {
  const [length, size] = [to - from, others.length];
  const rows = count * length;
  const column = ({ source, lag }: Pick<Ends, 'source' | 'lag'>): Float64Array =>
    new Float64Array(rows).map(
      (_, row) => values[(Math.floor(row / length) * bins + from + (row % length) - lag) * series + source],
    );
  const given = new Float64Array(size * rows);
  for (const [place, other] of others.entries()) given.set(column(other), place * rows);
  const factor = new GramFactor(addGram(new Float64Array(size * size), given, size, 'rows'), size);
  const [y, x] = [column({ source: edge.target, lag: 0 }), column(edge)];
  const [target, source] = [y, x].map((own) => dotAt(own, 0, own, 0, rows) / rows);
  for (const own of [x, y]) {
    const slopes = factor.solve(
      Float64Array.from(others, (_, place) => dotAt(given, place * rows, own, 0, rows)),
    );
    for (let at = 0; at < given.length; at++) own[at % rows] -= slopes[Math.floor(at / rows)] * given[at];
  }
  const byTrial = (other: Float64Array): Float64Array =>
    new Float64Array(count).map((_, trial) => dotAt(x, trial * length, other, trial * length, length));
  const [products, squares] = [byTrial(y), byTrial(x)];
  const noise = (dotAt(y, 0, y, 0, rows) - (sum(products) ** 2 / sum(squares) || 0)) / rows;
  return { products, squares, variances: [target, source], noise };
}

/** The p-value of a coefficient that is proportional to `shape`. */
function proportionalP(epochs: readonly Epoch[], shape: readonly number[]): number {
  const [size, count] = [epochs.length, epochs[0].products.length];
  const totals = epochs.map(({ squares }, at) => shape[at] * sum(squares));
  const slope = sum(epochs, ({ products }) => sum(products)) / sum(totals);
  const scores = Float64Array.from(
    epochs.flatMap(({ products, squares }, at) => [
      ...products.map((product, trial) => product - slope * shape[at] * squares[trial]),
    ]),
  );
  const covariance = addGram(new Float64Array(size * size), scores, size, 'rows');
  // An epoch that happens to lack coincidences would otherwise seem both low and sure.
  for (const [at, { squares, noise }] of epochs.entries())
    covariance[at * (size + 1)] = Math.max(covariance[at * (size + 1)], noise * sum(squares));
  // Fitting the slope takes from each epoch its share of the summed score, which leaves one epoch redundant.
  const taken = (row: number, at: number): number => Number(row === at) - totals[row] / sum(totals);
  const free = size - 1;
  const reduced = new Float64Array(free * free).map((_, cell) =>
    sum(
      covariance,
      (entry, at) =>
        taken(Math.floor(cell / free), Math.floor(at / size)) * entry * taken(cell % free, at % size),
    ),
  );
  const total = new Float64Array(free).map((_, at) => sum(scores.subarray(at * count, (at + 1) * count)));
  return chiSquareTail(
    sum(new GramFactor(reduced, free).whiten(total), (value) => value ** 2),
    free,
  );
}

/**
 * An edge changes only if it keeps to no law of a constant coupling. Besides a constant coefficient, those are one that
 * follows the target's rate, for spikes, and one that is constant the other way round, where the direction is unknown.
 */
export function testChange(
  trials: Trials,
  lags: number,
  edge: Ends,
  others: readonly Ends[],
  { isSpikes, isDirected }: { isSpikes: boolean; isDirected: boolean },
): Change {
  const rows = trials.bins - lags;
  const count = Math.max(2, Math.min(MOST_EPOCHS, rows, Math.floor(trials.count / TRIALS_AN_EPOCH)));
  const epochs = range(count)
    .map((at) =>
      epochOf(
        trials,
        edge,
        others,
        [at, at + 1].map((end) => lags + Math.round((end * rows) / count)),
      ),
    )
    .filter(({ squares, variances }) => sum(squares) > 1e-9 && variances[0] > 1e-12);
  const shapes = [
    epochs.map(() => 1),
    ...(isSpikes ? [epochs.map(({ variances }) => variances[0])] : []),
    ...(isDirected ? [] : [epochs.map(({ variances }) => variances[0] / variances[1])]),
  ];
  const bins = range(lags, trials.bins).map((bin) => {
    const { products, squares, variances } = epochOf(trials, edge, others, [bin, bin + 1]);
    return [products, squares].map((own) => sum(own) / (variances[0] || Infinity));
  });
  const explained = (own: number[][]): number =>
    sum(own, ([product]) => product) ** 2 / sum(own, ([, square]) => square) || 0;
  return {
    p: epochs.length < 2 ? NaN : Math.max(...shapes.map((shape) => proportionalP(epochs, shape))),
    bin:
      lags +
      (greatest(range(1, rows), (cut) => explained(bins.slice(0, cut)) + explained(bins.slice(cut))) ?? 0),
  };
}
