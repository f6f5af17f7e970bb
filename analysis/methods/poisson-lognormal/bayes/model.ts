/**
 * The hierarchical model of Vinci et al. (2018, equations 2.1 and 2.3 to 2.7), and the state of one chain.
 *
 * A trial's log means are μ + u, with u Gaussian of precision Ω. On the scale of partial correlations, an entry
 * t = −αᵢαⱼωᵢⱼ is 0 with probability 1 − η, and otherwise Gaussian with mean f and variance V²/g², where V² is 1 for
 * a Gaussian slab and exponential for a Laplace one. ωᵢᵢ is exponential with rate αᵢ². The joint prior is the product
 * of these and of the coefficients' own priors, cut to positive definite Ω. That is equation 3.1: no normalising
 * constant that depends on the coefficients is left.
 */
import type { Counts } from '../counts.ts';

/** One step of f, g and η (equation 3.10). */
export interface Coefficients {
  /** f. */
  location: number;
  /** g. */
  rate: number;
  /** η. */
  weight: number;
}

export interface Model {
  /** Counts or, if `latent` is false, the Gaussian data themselves. */
  data: Counts;
  latent: boolean;
  /** α. */
  scales: Float64Array;
  /** The centre of each unit's prior for μ. */
  centres: Float64Array;
  /** For each step, the cells i·d + j of its pairs, with i < j. */
  members: Int32Array[];
  slab: 'gaussian' | 'laplace';
  /** g is always free. Otherwise f is 0 and η is 1. */
  free: { location: boolean; weight: boolean };
}

export interface State {
  /** u, one trial's units after another's. */
  gains: Float64Array;
  /** μ, one unit's strata after another's. */
  means: Float64Array;
  /** Ω. */
  precision: Float64Array;
  /** V², in the cells of `members`. */
  mixing: Float64Array;
  coefficients: Coefficients[];
}

/** Standard deviations of the priors: half-normal for g, and normal for f and μ. η is uniform. */
export const RATE_SPREAD = 20;
export const LOCATION_SPREAD = 0.1;
export const MEAN_SPREAD = 3;

export function logHyperprior({ location, rate }: Coefficients): number {
  return -0.5 * ((rate / RATE_SPREAD) ** 2 + (location / LOCATION_SPREAD) ** 2);
}

/** The factor −αᵢαⱼ that takes a cell of Ω to the scale of partial correlations. */
export function toPartial({ scales }: Model, cell: number): number {
  return -scales[Math.floor(cell / scales.length)] * scales[cell % scales.length];
}

export function mirrored(cell: number, size: number): number {
  return (cell % size) * size + Math.floor(cell / size);
}

/** The slab of every entry of Ω, in both triangles. */
export interface EntryPriors {
  means: Float64Array;
  precisions: Float64Array;
  /** log(η / (1 − η)); infinite where there is no spike. */
  logOdds: Float64Array;
}

export function entryPriors(model: Model, { coefficients, mixing }: State): EntryPriors {
  const size = model.data.units;
  const [means, precisions, logOdds] = [0, 1, 2].map(() => new Float64Array(size * size));
  for (const [step, { location, rate, weight }] of coefficients.entries()) {
    const odds = Math.log(weight / (1 - weight));
    for (const cell of model.members[step]) {
      const [factor, other] = [toPartial(model, cell), mirrored(cell, size)];
      means[cell] = means[other] = location / factor;
      precisions[cell] = precisions[other] = (rate * factor) ** 2 / mixing[cell];
      logOdds[cell] = logOdds[other] = odds;
    }
  }
  return { means, precisions, logOdds };
}
