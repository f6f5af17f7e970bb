/**
 * Variational EM for the Poisson-lognormal model (Vinci et al., 2018, equation 2.1): a count is Poisson with mean
 * b·exp(u), where b is the unit's baseline in the trial's stratum and the log gains u are Gaussian with precision Ω.
 *
 * Each trial's posterior is taken as Gaussian with its own mean m and a covariance V that all trials share. A diagonal
 * V would be cheaper, but it understates the links between neighbours and so invents links across them. The bound is
 * stationary where, with a = b·exp(m + Vᵢᵢ/2):
 *   counts − a = Ωm in each trial,   V⁻¹ = Ω + diag(mean a),   Σ counts = Σ a in each stratum,
 * and Ω is the graphical lasso of S = Σ mmᵀ / (trials − strata) + V.
 */
import { centredInStrata } from '../../../data/repeats.ts';
import { diagonalOf } from '../../../numerics/covariance.ts';
import { addGram, rowAdder, withKernelArrays } from '../../../numerics/dense.ts';
import { graphicalLasso } from '../../../numerics/graphical-lasso.ts';
import { invertGram } from '../../../numerics/inverse.ts';
import { degreesOfFreedom, expectedCounts, meanCounts, unitSeries } from '../counts.ts';
import type { Counts } from '../counts.ts';

export interface LatentFit {
  /** m, laid out as the counts are. */
  gains: Float64Array;
  /** V. */
  posterior: Float64Array;
  /** S. */
  scatter: Float64Array;
  /** Ω, and its inverse Σ. */
  precision: Float64Array;
  covariance: Float64Array;
  converged: boolean;
}

export interface Effort {
  /** The largest change in an entry of Σ, on the scale of correlations, at which to stop. */
  tolerance: number;
  iterations: number;
}

/** A starting variance for log gains. */
const FIRST_VARIANCE = 0.25;
/**
 * This over a unit's number of spikes is added to its Sᵢᵢ, as an exponential prior on ωᵢᵢ would. It is far below what
 * the counts can resolve, and stops Σ from creeping towards a singular matrix where they are too regular for the model.
 */
const RIDGE = 0.1;

export function startingFit({ units, values }: Counts): LatentFit {
  const diagonal = (value: number): Float64Array =>
    new Float64Array(units * units).map((_, cell) => (cell % (units + 1) === 0 ? value : 0));
  const covariance = diagonal(FIRST_VARIANCE);
  const gains = new Float64Array(values.length);
  return {
    gains,
    posterior: covariance,
    scatter: covariance,
    precision: diagonal(1 / FIRST_VARIANCE),
    covariance,
    converged: false,
  };
}

/** One Newton step for each log gain, then centred: a stratum's mean gain can move into its baseline at no cost. */
function updatedGains(counts: Counts, before: Float64Array, precision: Float64Array): Float64Array {
  const { units, strata } = counts;
  const trials = strata.length;
  return withKernelArrays((allocate) => {
    const [gains, pull, expected] = [allocate(before.length), allocate(trials), allocate(trials)];
    gains.set(before);
    const addGains = rowAdder(pull, gains);
    for (let unit = 0; unit < units; unit++) {
      const [own, observed] = [unitSeries(counts, unit, gains), unitSeries(counts, unit)];
      expectedCounts(observed, own, strata, expected);
      pull.fill(0);
      for (let other = 0; other < units; other++)
        if (precision[unit * units + other] !== 0) addGains(other, precision[unit * units + other]);
      const tightness = precision[unit * units + unit];
      for (let trial = 0; trial < trials; trial++) {
        const step = (observed[trial] - expected[trial] - pull[trial]) / (expected[trial] + tightness);
        // A full step from far below a large count would overshoot by orders of magnitude.
        own[trial] += step < 1 ? step : 1;
      }
    }
    return centredInStrata(gains, strata);
  });
}

/**
 * Iterates from `start`, which is left as it was.
 * @param penalties λ for each pair; infinite to hold it at zero.
 */
export function fitLatent(
  counts: Counts,
  penalties: Float64Array,
  start: LatentFit,
  { tolerance, iterations }: Effort,
): LatentFit {
  const { units, strata } = counts;
  // The baselines make the mean of a equal to the mean count.
  const means = meanCounts(counts);
  let fit: LatentFit = { ...start, converged: false };
  for (let iteration = 0; iteration < iterations && !fit.converged; iteration++) {
    const gains = updatedGains(counts, fit.gains, fit.precision);
    const information = fit.precision.slice();
    for (let unit = 0; unit < units; unit++) information[unit * units + unit] += means[unit];
    const posterior = invertGram(information, units);
    const scatter = addGram(posterior.slice(), gains, units, 'rows', 1 / degreesOfFreedom(counts));
    for (let unit = 0; unit < units; unit++)
      scatter[unit * units + unit] += RIDGE / (means[unit] * strata.length);
    // Ω is far more sensitive than Σ, and a rough one would keep the iteration from settling.
    const { precision, covariance, converged } = graphicalLasso(scatter, penalties, units, {
      tolerance: tolerance / 100,
      start: fit,
    });

    const spreads = diagonalOf(covariance, units).map(Math.sqrt);
    const before = fit.covariance;
    const settled = covariance.every(
      (entry, cell) =>
        Math.abs(entry - before[cell]) <=
        tolerance * spreads[Math.floor(cell / units)] * spreads[cell % units],
    );
    fit = { gains, posterior, scatter, precision, covariance, converged: converged && settled };
  }
  return fit;
}
