/**
 * Piecewise polynomials on a dyadic partition, by penalised likelihood (after Willett and Nowak, as sketched in
 * Reynaud-Bouret et al., 2013, §4.3). The penalty adds over pieces, so pruning from the leaves finds the optimum.
 */
import { firstFrom } from '../data/times.ts';
import { GramFactor } from '../numerics/gram.ts';
import { deepestLevel } from './haar.ts';
import { cellCounts, evenEdges } from './repeats.ts';
import type { Repeats } from './repeats.ts';
import { widthRange } from './smoother.ts';
import type { Smoother } from './smoother.ts';

/** Cells in each piece, whatever its length. */
const CELLS = 32;
const HIGHEST_DEGREE = 3;
const MOST_STEPS = 25;

/** Powers of the position in the piece, from −1 to 1, by cell. */
const POWERS = Array.from({ length: CELLS }, (_, cell) =>
  Array.from({ length: 2 * HIGHEST_DEGREE + 1 }, (_, power) => ((2 * cell + 1) / CELLS - 1) ** power),
);

function logLikelihood(counts: Float64Array, means: Float64Array): number {
  let sum = 0;
  for (let cell = 0; cell < CELLS; cell++)
    sum += (counts[cell] && counts[cell] * Math.log(means[cell])) - means[cell];
  return sum;
}

/** One step of Fisher scoring: least squares with the current means as variances. */
function rescore(counts: Float64Array, means: Float64Array, terms: number): Float64Array {
  const gram = new Float64Array(terms * terms);
  const moments = new Float64Array(terms);
  for (let cell = 0; cell < CELLS; cell++) {
    for (let row = 0; row < terms; row++) {
      moments[row] += (POWERS[cell][row] * counts[cell]) / means[cell];
      for (let column = 0; column <= row; column++)
        gram[row * terms + column] += POWERS[cell][row + column] / means[cell];
    }
  }
  const coefficients = new GramFactor(gram, terms).solve(moments);
  const fitted = new Float64Array(CELLS);
  for (let cell = 0; cell < CELLS; cell++) {
    for (let power = 0; power < terms; power++) fitted[cell] += coefficients[power] * POWERS[cell][power];
  }
  return fitted;
}

/** The positive polynomial of greatest Poisson likelihood, as the expected count in each cell. */
export function fitPolynomial(counts: Float64Array, degree: number): Float64Array {
  const total = counts.reduce((sum, count) => sum + count);
  let means = new Float64Array(CELLS).fill(total / CELLS);
  for (let step = 0, gain = Infinity; degree > 0 && total > 0 && step < MOST_STEPS && gain > 1e-3; step++) {
    const aim = rescore(counts, means, degree + 1);
    // Go nine tenths of the way to where the first cell would reach zero, and half as far while that is no better.
    let share = aim.reduce(
      (most, mean, cell) => (mean > 0 ? most : Math.min(most, (0.9 * means[cell]) / (means[cell] - mean))),
      1,
    );
    const current = logLikelihood(counts, means);
    for (gain = 0; gain <= 0 && share > 1e-3; share /= 2) {
      const next = means.map((mean, cell) => mean + share * (aim[cell] - mean));
      gain = logLikelihood(counts, next) - current;
      if (gain > 0) means = next;
    }
  }
  return means;
}

interface Piece {
  from: number;
  to: number;
  degree: number;
}

export function willettNowakSmoother(repeats: Repeats): Smoother {
  const { times, length } = repeats;
  /** Schwarz's penalty, for each coefficient and for each split. */
  const penalty = 0.5 * Math.log(Math.max(times.length, 8));
  const deepest = deepestLevel(repeats);

  const prune = (
    from: number,
    to: number,
    spikes: Float64Array,
    depth: number,
  ): { score: number; pieces: Piece[] } => {
    const counts = cellCounts(
      spikes.map((time) => time - from),
      evenEdges(to - from, CELLS),
    );
    const asRates = spikes.length * Math.log(CELLS / (to - from));
    let best = { score: -Infinity, pieces: [] as Piece[] };
    for (let degree = 0; degree <= Math.min(HIGHEST_DEGREE, spikes.length / 4); degree++) {
      const score = logLikelihood(counts, fitPolynomial(counts, degree)) + asRates - penalty * (degree + 1);
      if (score > best.score) best = { score, pieces: [{ from, to, degree }] };
    }
    // Halving an interval gains at most ln 2 for each spike, and costs a split and a coefficient.
    if (depth >= deepest || spikes.length * Math.LN2 <= 2 * penalty) return best;
    const middle = (from + to) / 2;
    const early = firstFrom(spikes, middle);
    const left = prune(from, middle, spikes.subarray(0, early), depth + 1);
    const right = prune(middle, to, spikes.subarray(early), depth + 1);
    const score = left.score + right.score - penalty;
    return score > best.score ? { score, pieces: left.pieces.concat(right.pieces) } : best;
  };

  const { pieces } = prune(0, length, times, 0);
  const cellEnds = ({ from, to }: Piece): number[] =>
    Array.from(evenEdges(to - from, CELLS).subarray(1), (end) => from + end);
  const pieceAt = (cell: number): Piece => pieces[Math.floor(cell / CELLS)];
  return {
    edges: Float64Array.from([0, ...pieces.flatMap(cellEnds)]),
    shape: 'steps',
    ...widthRange(Float64Array.from([0, ...pieces.map(({ to }) => to)])),
    reach: (cell) => (pieceAt(cell).to - pieceAt(cell).from) / (pieceAt(cell).degree + 1),
    apply(counts) {
      const rates = new Float64Array(counts.length);
      for (const [index, { from, to, degree }] of pieces.entries()) {
        const means = fitPolynomial(counts.subarray(index * CELLS, (index + 1) * CELLS), degree);
        rates.set(
          means.map((mean) => (mean * CELLS) / (to - from)),
          index * CELLS,
        );
      }
      return rates;
    },
  };
}
