/** One session's partial correlations, and how uncertain they are. */
import { addCrossProducts, correlationOf, diagonalOf } from '../../numerics/covariance.ts';
import { debiasedCorrelation, residualCovariance } from './partial-correlations.ts';
import { chooseBand, LagProducts, temporalFactor } from './temporal.ts';
import { forEachCentred, freeTrials } from './trials.ts';
import type { Moments, Trials } from './trials.ts';

export interface SessionFit {
  /** n·p, less the mean number of coefficients in a regression, without which small sessions give too many edges. */
  samples: number;
  /** r, flat by rows: 1 on the diagonal and minus the partial correlations off it. */
  correlation: Float64Array;
  /** h, and ‖Σ‖²_F / p. */
  band: number;
  temporalFactor: number;
  /** For each pair, the variance of √(np)·ρ̂ that its own spread from trial to trial implies. Flat by rows. */
  observedVariance: Float64Array;
}

/** The residuals of one trial, each channel's scaled to unit variance. `weights` is sparse. */
function residualsOf(values: Float64Array, weights: Float64Array, { channels, bins }: Trials): Float64Array {
  const residuals = new Float64Array(values.length);
  for (let cell = 0; cell < weights.length; cell++) {
    const weight = weights[cell];
    if (weight === 0) continue;
    const to = Math.floor(cell / channels) * bins;
    const from = (cell % channels) * bins;
    for (let bin = 0; bin < bins; bin++) residuals[to + bin] += weight * values[from + bin];
  }
  return residuals;
}

/** @param filter I − β, from `residualFilter`. */
export function fitSession(trials: Trials, moments: Moments, filter: Float64Array): SessionFit {
  const { channels, bins } = trials;
  const residual = residualCovariance(moments, filter);
  const spreads = diagonalOf(residual, channels).map(Math.sqrt);
  const weights = filter.map(
    (entry, cell) => entry / spreads[Math.floor(cell / channels)] / moments.scales[cell % channels],
  );
  const plain = correlationOf(residual, channels);

  const lags = new LagProducts(bins, freeTrials(trials) * channels);
  const observedVariance = new Float64Array(channels * channels);
  const products = new Float64Array(channels * channels);
  forEachCentred(trials, (values, peers) => {
    const residuals = residualsOf(values, weights, trials);
    lags.add(residuals);
    addCrossProducts(products.fill(0), residuals, channels);
    // Centring shrinks a product's variance by ((k − 1)/k)² in a stratum of k trials, which together count as k − 1.
    const weight = peers / (peers - 1) / moments.samples;
    for (let i = 0, cell = 0; i < channels; i++) {
      for (let j = 0; j < channels; j++, cell++) {
        const influence =
          products[cell] - (plain[cell] * (products[i * channels + i] + products[j * channels + j])) / 2;
        observedVariance[cell] += weight * influence ** 2;
      }
    }
  });
  const band = chooseBand(lags);
  return {
    samples: moments.samples - (filter.filter((entry) => entry !== 0).length / channels - 1),
    correlation: debiasedCorrelation(residual, filter, channels),
    band,
    temporalFactor: temporalFactor(lags, band),
    observedVariance,
  };
}
