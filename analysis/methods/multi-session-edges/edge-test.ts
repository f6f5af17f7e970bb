/** The simultaneous test of a set of pairs (Liu et al., 2024, Algorithm 1). */
import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import { bisectLeft, sum } from 'd3-array';
import type { Pair } from '../../numerics/covariance.ts';
import type { SessionFit } from './session-fit.ts';

/**
 * `separable` is the paper's: every channel has the same dependence in time. Spike counts seldom do, so `guarded`
 * widens the error of any pair whose own spread from trial to trial is larger than that model allows.
 */
export type Calibration = 'guarded' | 'separable';

interface Estimate {
  weight: number;
  standardError: number;
}

interface EdgeTest {
  /** The mean partial correlation over sessions, weighted as the statistic is, and its simultaneous interval. */
  weight: number;
  low: number;
  high: number;
  /** |T| of section 3.2.1, over the factor by which the pair's error was widened. */
  score: number;
  p: number;
  /** Adjusted for the whole set by the distribution of the maximum. */
  q: number;
  significant: boolean;
  /** The pair's observed standard error over the separable model's. */
  excess: number;
  sessions: Estimate[];
}

export interface SetTest {
  edges: EdgeTest[];
  /** Equation 6, and the quantile of equation 8. */
  statistic: number;
  critical: number;
  p: number;
}

/** The diagonal of equation 7 for one session. The limit holds it above 0 where the debiased estimate passes ±1. */
function modelVariance({ correlation, temporalFactor }: SessionFit, cell: number): number {
  return temporalFactor * Math.max(1 - correlation[cell] ** 2, 0.01) ** 2;
}

/** @param maxima Draws of ‖Z‖∞ over these pairs, ascending. */
export function testEdges(
  fits: readonly SessionFit[],
  pairs: readonly Pair[],
  maxima: Float64Array,
  { alpha, calibration }: { alpha: number; calibration: Calibration },
): SetTest {
  const channels = Math.sqrt(fits[0].correlation.length);
  const perWeight = sum(fits, ({ samples }) => Math.sqrt(samples / fits.length));
  // The observed maximum counts as one more draw, so that no p-value is 0.
  const adjusted = (score: number): number =>
    (1 + maxima.length - bisectLeft(maxima, score)) / (1 + maxima.length);
  const critical = maxima[maxima.length - Math.floor(alpha * (1 + maxima.length) + 1e-9)] ?? Infinity;
  const guard = (observed: number, model: number): number =>
    calibration === 'guarded' ? Math.max(observed, model) : model;

  const edges = pairs.map(([i, j]): EdgeTest => {
    const cell = i * channels + j;
    const statistic = sum(
      fits,
      ({ samples, correlation }) => -Math.sqrt(samples / fits.length) * correlation[cell],
    );
    const model = sum(fits, (fit) => modelVariance(fit, cell)) / fits.length;
    const observed = sum(fits, (fit) => fit.observedVariance[cell]) / fits.length;
    const widening = Math.sqrt(guard(observed, model) / model);
    const score = Math.abs(statistic) / widening;
    return {
      weight: statistic / perWeight,
      low: (statistic - critical * widening) / perWeight,
      high: (statistic + critical * widening) / perWeight,
      score,
      p: 2 * normalCdf(-score / Math.sqrt(model), 0, 1),
      q: adjusted(score),
      significant: score > critical,
      excess: Math.sqrt(observed / model),
      sessions: fits.map((fit) => ({
        weight: -fit.correlation[cell],
        standardError: Math.sqrt(guard(fit.observedVariance[cell], modelVariance(fit, cell)) / fit.samples),
      })),
    };
  });
  const statistic = edges.reduce((most, edge) => Math.max(most, edge.score), 0);
  return { edges, statistic, critical, p: adjusted(statistic) };
}
