/** The joint peristimulus time histogram (Aertsen et al., 1989). Matrices are flat, with a row for each of the target's bins. */
import type { Repeats } from '../../data/repeats.ts';
import { binCounts, binOf } from '../../data/times.ts';
import { multiply } from '../../numerics/dense.ts';

/** One unit's counts, with a row for each trial. */
export interface Binned {
  bins: number;
  counts: Float64Array;
  /** The counts less their mean in the trial's condition. */
  residuals: Float64Array;
}

export interface Joint {
  raw: Float64Array;
  predictor: Float64Array;
  /** NaN where either unit's count never varies. */
  normalised: Float64Array;
}

/** The rows of each condition. */
export function conditionsOf({ segments }: Repeats): number[][] {
  return [...Map.groupBy(segments.keys(), (trial) => segments[trial].stratum).values()];
}

export function binUnit(spikes: Float64Array, repeats: Repeats, width: number): Binned {
  const bins = binOf(repeats.length, width);
  const counts = new Float64Array(repeats.segments.length * bins);
  for (const [trial, { start }] of repeats.segments.entries())
    counts.set(binCounts(spikes, start, start + (bins + 0.5) * width, width), trial * bins);
  const residuals = counts.slice();
  for (const trials of conditionsOf(repeats)) {
    for (let bin = 0; bin < bins; bin++) {
      const mean = trials.reduce((sum, trial) => sum + counts[trial * bins + bin], 0) / trials.length;
      for (const trial of trials) residuals[trial * bins + bin] -= mean;
    }
  }
  return { bins, counts, residuals };
}

/** For each bin, the mean over trials of `value`. */
function meanByBin(values: Float64Array, bins: number, value = (own: number): number => own): Float64Array {
  const sums = new Float64Array(bins);
  for (let at = 0; at < values.length; at++) sums[at % bins] += value(values[at]);
  return sums.map((sum) => (sum * bins) / values.length);
}

/** Σ over trials of target(i) · source(j). */
export function sumOfProducts(source: Float64Array, target: Float64Array, bins: number): Float64Array {
  return multiply(target, source, {
    rows: bins,
    columns: bins,
    depth: source.length / bins,
    transposeA: true,
  });
}

export function jointPsthOf(source: Binned, target: Binned): Joint {
  const { bins } = source;
  const trials = source.counts.length / bins;
  const raw = sumOfProducts(source.counts, target.counts, bins).map((sum) => sum / trials);
  const covariance = sumOfProducts(source.residuals, target.residuals, bins).map((sum) => sum / trials);
  const [across, down] = [source, target].map(({ residuals }) =>
    meanByBin(residuals, bins, (own) => own * own),
  );
  return {
    raw,
    predictor: raw.map((value, cell) =>
      Math.abs(value - covariance[cell]) < 1e-12 ? 0 : value - covariance[cell],
    ),
    normalised: covariance.map(
      (value, cell) => value / Math.sqrt(across[cell % bins] * down[Math.floor(cell / bins)]),
    ),
  };
}
