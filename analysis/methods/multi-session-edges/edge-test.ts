/** The simultaneous test of a set of pairs (Liu et al., 2024, Algorithm 1). */
import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import { bisectLeft, sum } from 'd3-array';
import type { EdgeSet } from './bootstrap.ts';
import type { SessionFit } from './session-fit.ts';

/**
 * `separable` is the paper's: every channel has the same dependence in time. Recordings seldom do, so `guarded` widens
 * the error of any pair whose own spread across trials is larger than that allows. `multiplier` uses that spread alone.
 */
export type Calibration = 'guarded' | 'separable' | 'multiplier';

export interface EdgeTest {
  /** The mean partial correlation over sessions, weighted and signed as the statistic is, and its simultaneous interval. */
  weight: number;
  low: number;
  high: number;
  /** |T| of section 3.2.1, over the factor by which the pair's error was widened. */
  score: number;
  /** The weight that a score of 1 stands for. */
  perScore: number;
  p: number;
  /** Adjusted for the whole set by the distribution of the maximum. */
  q: number;
  significant: boolean;
  sessions: { weight: number; standardError: number }[];
}

export interface SetTest {
  edges: EdgeTest[];
  /** Draws of ‖Z‖∞ over the pairs, ascending. */
  maxima: Float64Array;
  /** Equation 6, and the quantile of equation 8. */
  statistic: number;
  critical: number;
  p: number;
}

/** The observed maximum counts as one more draw, so that no p-value is 0. */
export function tailShare(maxima: Float64Array, score: number): number {
  return (1 + maxima.length - bisectLeft(maxima, score)) / (1 + maxima.length);
}

/** The score above which `tailShare` is at most `alpha`. */
export function criticalValue(maxima: Float64Array, alpha: number): number {
  return maxima[maxima.length - Math.floor(alpha * (1 + maxima.length) + 1e-9)] ?? Infinity;
}

/** What √(np/m) sums to over the sessions: T over the weighted mean of ρ. */
export function statisticScale(fits: readonly Pick<SessionFit, 'samples'>[]): number {
  return sum(fits, ({ samples }) => Math.sqrt(samples / fits.length));
}

/** The diagonal of equation 7 for one session. The limit holds it above 0 where the debiased estimate passes ±1. */
function modelVariance({ correlation, temporalFactor }: SessionFit, cell: number): number {
  return temporalFactor * Math.max(1 - correlation[cell] ** 2, 0.01) ** 2;
}

export function testEdges(
  fits: readonly SessionFit[],
  { cells, signs }: EdgeSet,
  maxima: Float64Array,
  { alpha, calibration }: { alpha: number; calibration: Calibration },
): SetTest {
  const scale = statisticScale(fits);
  const critical = criticalValue(maxima, alpha);
  const trusted = (observed: number, model: number): number =>
    calibration === 'guarded' ? Math.max(observed, model) : calibration === 'separable' ? model : observed;

  const edges = Array.from(cells, (cell, pair): EdgeTest => {
    const statistic = sum(
      fits,
      ({ samples, correlation }, at) =>
        -signs[at][pair] * Math.sqrt(samples / fits.length) * correlation[cell],
    );
    const model = sum(fits, (fit) => modelVariance(fit, cell)) / fits.length;
    const variance = trusted(sum(fits, (fit) => fit.observedVariance[pair]) / fits.length, model);
    const widening = calibration === 'guarded' ? Math.sqrt(variance / model) : 1;
    const score = Math.abs(statistic) / widening;
    return {
      weight: statistic / scale,
      low: (statistic - critical * widening) / scale,
      high: (statistic + critical * widening) / scale,
      score,
      perScore: widening / scale,
      p: 2 * normalCdf(-Math.abs(statistic) / Math.sqrt(variance), 0, 1),
      q: tailShare(maxima, score),
      significant: score > critical,
      sessions: fits.map((fit) => ({
        weight: -fit.correlation[cell],
        standardError: Math.sqrt(trusted(fit.observedVariance[pair], modelVariance(fit, cell)) / fit.samples),
      })),
    };
  });
  const statistic = edges.reduce((most, edge) => Math.max(most, edge.score), 0);
  return { edges, maxima, statistic, critical, p: tailShare(maxima, statistic) };
}

/** The p-value of no pair being stronger than `level` (the c-level test of section 5.2.3). */
export function levelTest({ edges, maxima }: SetTest, level: number): number {
  return tailShare(
    maxima,
    edges.reduce((most, { score, perScore }) => Math.max(most, score - level / perScore), 0),
  );
}

/** Where ‖ρ‖∞ lies if no pair's error is more than `reach`, in scores. */
export function strongestWithin(edges: readonly EdgeTest[], reach: number): [low: number, high: number] {
  let [low, high] = [0, 0];
  for (const { weight, perScore } of edges) {
    low = Math.max(low, Math.abs(weight) - reach * perScore);
    high = Math.max(high, Math.abs(weight) + reach * perScore);
  }
  return [low, high];
}
