/** One session's partial correlations, and how uncertain they are. */
import { sharedFloat64 } from '../../data/times.ts';
import { correlationOf, diagonalOf } from '../../numerics/covariance.ts';
import { multiply } from '../../numerics/dense.ts';
import { serialExcess } from '../../pairs/serial.ts';
import type { Moments } from './moments.ts';
import { debiasedCorrelation, filtered } from './partial-correlations.ts';
import { chooseBand, coefficientCost, dependenceOf, LagProducts } from './temporal.ts';
import type { Dependence } from './temporal.ts';
import { forEachContrast, freeTrials, thinned } from './trials.ts';
import type { Trials } from './trials.ts';

/** Dependence in time gives one number, which this many series of residuals fix to within about 1%. */
const ENOUGH_SERIES = 30_000;

export interface SessionFit extends Dependence {
  /** n·p less the samples that a regression uses up, without which small sessions give too many edges. */
  samples: number;
  /** r, flat by rows: 1 on the diagonal and minus the partial correlations off it. */
  correlation: Float64Array;
  /** h. */
  band: number;
  /** By block of trials, then pair: terms whose squares sum to the variance of √(np)·ρ̂ (equation 14). */
  influence: Float64Array;
  /** That sum, by pair, and for spikes what drift adds to it. */
  observedVariance: Float64Array;
}

/** From the residuals, not the channels: what all channels share may have another spectrum, and is regressed out. */
function dependenceInTime(all: Trials, weights: Float64Array): Dependence & { band: number } {
  const { channels, bins } = all;
  const trials = thinned(all, Math.max(100, ENOUGH_SERIES / channels));
  const lags = new LagProducts(bins, freeTrials(trials) * channels);
  const shape = { rows: bins, depth: channels, columns: channels, transposeB: true };
  forEachContrast(trials, (values) => lags.add(multiply(values, weights, shape)));
  const band = chooseBand(lags);
  return { band, ...dependenceOf(lags, band, all.gaps) };
}

/** By cell: what is added to the variance of a sum of products of residuals, if each trial's level resembles that of the trials before. */
function addedByDrift(
  { channels, bins, strata, read }: Trials,
  conditions: number[],
  weights: Float64Array,
): Float64Array {
  const [values, totals] = [new Float64Array(bins * channels), new Float64Array(channels * strata.length)];
  for (const trial of strata.keys()) {
    read(trial, values);
    for (let at = 0; at < values.length; at++) totals[(at % channels) * strata.length + trial] += values[at];
  }
  const residuals = multiply(weights, totals, { rows: channels, depth: channels, columns: strata.length });
  return serialExcess(residuals, strata, conditions).map((excess) => excess / bins ** 2);
}

/**
 * @param filter I − β, from `regress`.
 * @param cells The pairs to test, as i·q + j.
 */
export function fitSession(
  trials: Trials,
  moments: Moments,
  filter: Float64Array,
  cells: Int32Array,
): SessionFit {
  const { channels: size } = trials;
  const { blocks } = moments;
  const residual = filtered(correlationOf(moments.covariance, size), filter, size);
  const spreads = diagonalOf(residual, size).map(Math.sqrt);
  const weights = filter.map(
    (entry, cell) => entry / spreads[Math.floor(cell / size)] / moments.scales[cell % size],
  );
  const plain = correlationOf(residual, size);

  const influence = sharedFloat64(blocks.length * cells.length);
  const observedVariance = new Float64Array(cells.length);
  // The terms sum to zero, which costs one block.
  const scale = Math.sqrt(blocks.length / (blocks.length - 1) / moments.samples);
  for (const [index, block] of blocks.entries()) {
    const products = filtered(block.products, weights, size);
    for (let pair = 0; pair < cells.length; pair++) {
      const cell = cells[pair];
      const own = products[Math.floor(cell / size) * (size + 1)] + products[(cell % size) * (size + 1)];
      const term = scale * (products[cell] - (plain[cell] * own) / 2);
      influence[index * cells.length + pair] = term;
      observedVariance[pair] += term * term;
    }
  }
  if (trials.conditions) {
    const added = addedByDrift(trials, trials.conditions, weights);
    for (const [pair, cell] of cells.entries()) observedVariance[pair] += added[cell] / moments.samples;
  }
  const inTime = dependenceInTime(trials, weights);
  const coefficients = filter.reduce((count, entry) => count + Number(entry !== 0), 0) / size - 1;
  return {
    ...inTime,
    samples: moments.samples - coefficients * coefficientCost(inTime),
    correlation: debiasedCorrelation(residual, filter, size),
    influence,
    observedVariance,
  };
}
