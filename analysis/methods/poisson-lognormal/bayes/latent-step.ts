/** Updates of the log gains and their means, a unit at a time (Vinci et al., 2018, section 3.2). */
import { applyMatrix, exponentiateInPlace, withKernelArrays } from '../../../numerics/dense.ts';
import type { Random } from '../../../numerics/random.ts';
import { MEAN_SPREAD } from './model.ts';
import type { EntryPriors, Model, State } from './model.ts';

/** One unit's values in every trial. */
interface Series {
  counts: Float64Array;
  /** μ of the trial's stratum. */
  means: Float64Array;
  gains: Float64Array;
  /** The gain that the other units predict. */
  predicted: Float64Array;
  /** exp(μ + u). */
  rates: Float64Array;
}

/** The proposal takes this share of the Poisson curvature, because the target's lower tail has less of it. */
const CURVATURE_SHARE = 0.85;
const LOG_COUNTS = Float64Array.from({ length: 1024 }, (_, count) => Math.log(count + 0.5));

/**
 * Metropolis–Hastings from a Laplace approximation of each conditional, which does not depend on the current value.
 * It goes in short passes, so that the exponentials can be taken together.
 */
function drawGains(
  series: Series,
  tightness: number,
  [proposals, proposedRates, logRatios]: Float64Array[],
  random: Random,
): void {
  const { counts, means, gains, predicted, rates } = series;
  const trials = counts.length;
  // A first guess at the mode, as if log(count + ½) were a Gaussian reading of the log mean.
  for (let trial = 0; trial < trials; trial++) {
    const count = counts[trial];
    const logCount = count < LOG_COUNTS.length ? LOG_COUNTS[count | 0] : Math.log(count + 0.5);
    proposedRates[trial] = proposals[trial] =
      (tightness * (means[trial] + predicted[trial]) + (count + 0.5) * logCount - 0.5) /
      (tightness + count + 0.5);
  }
  exponentiateInPlace(proposedRates);
  random.fillNormal(logRatios);
  for (let trial = 0; trial < trials; trial++) {
    const guess = proposals[trial];
    const rate = proposedRates[trial];
    const normal = logRatios[trial];
    const expected = means[trial] + predicted[trial];
    const before = means[trial] + gains[trial];
    const mode = guess + (counts[trial] - rate - tightness * (guess - expected)) / (tightness + rate);
    const sharpness = tightness + (CURVATURE_SHARE * rate) / (1 + Math.abs(guess - mode));
    const proposed = mode + normal / Math.sqrt(sharpness);
    const prior = tightness * (proposed - before) * (proposed + before - 2 * expected);
    logRatios[trial] =
      counts[trial] * (proposed - before) -
      0.5 * (prior - normal * normal + sharpness * (before - mode) * (before - mode));
    proposedRates[trial] = proposals[trial] = proposed;
  }
  exponentiateInPlace(proposedRates);
  for (let trial = 0; trial < trials; trial++) {
    const logRatio = logRatios[trial] - proposedRates[trial] + rates[trial];
    const uniform = random.uniform();
    // 1 + x is below exp(x), which spares nearly all of these exponentials.
    if (uniform > 1 + logRatio && uniform > Math.exp(logRatio)) continue;
    gains[trial] = proposals[trial] - means[trial];
    rates[trial] = proposedRates[trial];
  }
}

/** μ given the log means μ + u, which stay as they are. */
function drawMeans(model: Model, state: State, unit: number, series: Series, random: Random): void {
  const { strata, units } = model.data;
  const tightness = state.precision[unit * (units + 1)];
  const count = state.means.length / units;
  const own = state.means.subarray(unit * count, (unit + 1) * count);
  const [sums, sizes] = [new Float64Array(count), new Float64Array(count)];
  for (let trial = 0; trial < strata.length; trial++) {
    sums[strata[trial]] += series.gains[trial] - series.predicted[trial];
    sizes[strata[trial]]++;
  }
  const shifts = own.map((mean, stratum) => {
    const total = tightness * sizes[stratum] + MEAN_SPREAD ** -2;
    return (
      (tightness * sums[stratum] - (mean - model.centres[unit]) / MEAN_SPREAD ** 2) / total +
      random.normal() / Math.sqrt(total)
    );
  });
  for (let stratum = 0; stratum < count; stratum++) own[stratum] += shifts[stratum];
  for (let trial = 0; trial < strata.length; trial++) {
    series.gains[trial] -= shifts[strata[trial]];
    series.means[trial] = own[strata[trial]];
  }
}

/**
 * Stretches a unit's gains and shrinks its row of Ω to match, which leaves their Gaussian density as it was. Gibbs
 * steps alone change a unit's variance very slowly where most of its counts' variance is Poisson noise.
 */
function stretch(
  model: Model,
  precision: Float64Array,
  priors: EntryPriors,
  unit: number,
  series: Series,
  spare: Float64Array,
  random: Random,
): void {
  const size = model.data.units;
  const { counts, means, gains, rates } = series;
  const cells: number[] = [];
  for (let cell = unit * size; cell < (unit + 1) * size; cell++)
    if (cell !== unit * (size + 1) && precision[cell] !== 0) cells.push(cell);
  const information =
    counts.length * Math.exp(model.centres[unit]) * model.scales[unit] ** 2 + 2 * cells.length + 4;
  const logFactor = (2 * random.normal()) / Math.sqrt(information);
  const factor = Math.exp(logFactor);

  const own = unit * (size + 1);
  let logRatio =
    -(cells.length + 2) * logFactor - model.scales[unit] ** 2 * precision[own] * (factor ** -2 - 1);
  for (const cell of cells) {
    const mean = priors.means[cell];
    logRatio -=
      0.5 *
      priors.precisions[cell] *
      ((precision[cell] / factor - mean) ** 2 - (precision[cell] - mean) ** 2);
  }
  for (let trial = 0; trial < counts.length; trial++) spare[trial] = means[trial] + factor * gains[trial];
  exponentiateInPlace(spare);
  for (let trial = 0; trial < counts.length; trial++) {
    logRatio += counts[trial] * (factor - 1) * gains[trial] - (spare[trial] - rates[trial]);
  }
  if (!(-random.exponential() < logRatio)) return;
  for (let trial = 0; trial < counts.length; trial++) gains[trial] *= factor;
  rates.set(spare);
  for (const cell of cells) precision[(cell % size) * size + unit] = precision[cell] /= factor;
  precision[own] /= factor ** 2;
}

/** exp(μ + u), laid out as the counts are. `updateLatent` keeps it current. */
export function latentRates(
  { data: { strata, units, values } }: Model,
  { means, gains }: State,
): Float64Array {
  const [trials, count] = [strata.length, means.length / units];
  return values.map((_, cell) => {
    const [unit, trial] = [Math.floor(cell / trials), cell % trials];
    return Math.exp(means[unit * count + strata[trial]] + gains[trial * units + unit]);
  });
}

export function updateLatent(
  model: Model,
  state: State,
  rates: Float64Array,
  priors: EntryPriors,
  random: Random,
): void {
  const { units, strata, values } = model.data;
  const trials = strata.length;
  withKernelArrays((allocate) => {
    const [means, gains, predicted, ...spare] = Array.from({ length: 6 }, () => allocate(trials));
    for (let unit = 0; unit < units; unit++) {
      const row = state.precision.subarray(unit * units, (unit + 1) * units);
      applyMatrix(predicted, state.gains, row);
      for (let trial = 0; trial < trials; trial++) {
        gains[trial] = state.gains[trial * units + unit];
        predicted[trial] = gains[trial] - predicted[trial] / row[unit];
      }
      const [from, to] = [unit * trials, (unit + 1) * trials];
      const series = {
        counts: values.subarray(from, to),
        rates: rates.subarray(from, to),
        means,
        gains,
        predicted,
      };
      drawMeans(model, state, unit, series, random);
      if (model.latent) {
        drawGains(series, row[unit], spare, random);
        stretch(model, state.precision, priors, unit, series, spare[0], random);
      }
      for (let trial = 0; trial < trials; trial++) state.gains[trial * units + unit] = gains[trial];
    }
  });
}
