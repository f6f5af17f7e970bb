/**
 * Coincidences against every pairing of the two units' trials within each condition, with no shuffling. For residuals
 * X and Y of n trials, the sum of products has mean 0 and variance ⟨XᵀX, YᵀY⟩ / (n − 1) (Hoeffding, 1951).
 */
import { sum } from 'd3-array';
import type { Repeats } from '../../data/repeats.ts';
import { binOf } from '../../data/times.ts';
import { countP } from '../../numerics/count-law.ts';
import { addGram } from '../../numerics/dense.ts';
import { serialExcess } from '../../pairs/serial.ts';
import { binUnit, conditionsOf, sumOfProducts } from './joint.ts';

export interface Coincidences {
  weight: number;
  score: number;
  p: number;
  coincidences: number;
  expected: number;
}

function stacked(rows: readonly Float64Array[]): Float64Array {
  const matrix = new Float64Array(rows.length * rows[0].length);
  for (const [row, values] of rows.entries()) matrix.set(values, row * values.length);
  return matrix;
}

/**
 * Repeats are not independent if rates stay high or low for longer than one. That inflates the part of the variance
 * that comes from their total counts, and this is what it adds, by pair.
 */
function addedByDrift(
  trains: readonly Float64Array[],
  repeats: Repeats,
  conditions: readonly number[],
  width: number,
): Float64Array {
  const bins = binOf(repeats.length, width);
  const totals = trains.map((spikes) => {
    const { counts } = binUnit(spikes, repeats, width);
    return Float64Array.from(repeats.segments, (_, repeat) =>
      sum(counts.subarray(repeat * bins, (repeat + 1) * bins)),
    );
  });
  const strata = repeats.segments.map(({ stratum }) => stratum);
  return serialExcess(stacked(totals), strata, conditions).map((excess) => excess / bins ** 2);
}

/** Gives the test of any two of the trains. Its numbers are NaN where no pairing of the trials would change the count. */
export function shuffleTests(
  trains: readonly Float64Array[],
  repeats: Repeats,
  conditions: readonly number[],
  width: number,
): (a: number, b: number) => Coincidences {
  const size = trains.length;
  const [totals, excesses] = [0, 1].map(() => new Float64Array(size * size));
  const variances = addedByDrift(trains, repeats, conditions, width);
  for (const trials of conditionsOf(repeats)) {
    const own = { ...repeats, segments: trials.map((trial) => repeats.segments[trial]) };
    const binned = trains.map((spikes) => binUnit(spikes, own, width));
    const scatters = binned.map(({ residuals, bins }) =>
      sumOfProducts(residuals, residuals, bins).map((total) => total / Math.sqrt(trials.length - 1)),
    );
    addGram(totals, stacked(binned.map(({ counts }) => counts)), size, 'rows');
    addGram(excesses, stacked(binned.map(({ residuals }) => residuals)), size, 'rows');
    addGram(variances, stacked(scatters), size, 'rows');
  }
  return (a, b) => {
    const [coincidences, excess, variance] = [totals, excesses, variances].map((sums) => sums[a * size + b]);
    const expected = Math.max(0, coincidences - excess);
    const weight = excess / Math.sqrt(excesses[a * (size + 1)] * excesses[b * (size + 1)]);
    const [score, p] =
      variance > 1e-9
        ? [Math.abs(excess) / Math.sqrt(variance), countP(coincidences, expected, variance)]
        : [NaN, NaN];
    return { weight, score, p, coincidences, expected };
  };
}
