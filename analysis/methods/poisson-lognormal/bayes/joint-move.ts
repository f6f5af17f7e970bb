/**
 * Moves a step's coefficients and all its entries of Ω together. Thousands of weakly determined entries pin the
 * coefficients far more tightly than the data do, so Gibbs steps alone would creep. Here each entry keeps its quantile
 * under the prior, which cancels that prior from the Metropolis ratio (Yu and Meng, 2011).
 */
import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import normalQuantile from '@stdlib/stats-base-dists-normal-quantile';
import { logDeterminant } from '../../../numerics/inverse.ts';
import type { Random } from '../../../numerics/random.ts';
import { logHyperprior, mirrored, toPartial } from './model.ts';
import type { Coefficients, Model, State } from './model.ts';

const logit = (share: number): number => Math.log(share / (1 - share));

/** A symmetric walk in log g, logit η and f, of a random size since the right one varies a thousandfold. */
function propose({ free }: Model, { location, rate, weight }: Coefficients, random: Random): Coefficients {
  const step = random.normal() * 50 ** -random.uniform();
  const kinds = ['rate', ...(free.weight ? ['weight'] : []), ...(free.location ? ['location'] : [])];
  const kind = kinds[random.integer(kinds.length)];
  if (kind === 'rate') return { location, weight, rate: rate * Math.exp(step) };
  if (kind === 'location') return { rate, weight, location: location + 0.03 * step };
  // More edges and weaker ones: the data fix η/g² far better than either.
  const next = 1 / (1 + Math.exp(-logit(weight) - 2 * step));
  return { location, weight: next, rate: rate * Math.sqrt(next / weight) };
}

/** With the Jacobian of the scales that the walk is symmetric on. */
function logDensity({ free }: Model, coefficients: Coefficients): number {
  const { rate, weight } = coefficients;
  return logHyperprior(coefficients) + Math.log(rate) + (free.weight ? Math.log(weight * (1 - weight)) : 0);
}

/**
 * An entry's standard score in the slab after η changes; NaN stands for the spike. The quantile is laid out with the
 * slab's two tails at the ends and the spike between, so large entries change little and small ones come and go.
 */
function rescore(score: number, from: number, to: number, random: Random): number {
  if (from === to) return score;
  const inSpike = Number.isNaN(score);
  if (inSpike && to < from) return NaN;
  const tail = inSpike ? from + (1 - from) * random.uniform() : 2 * from * normalCdf(-Math.abs(score), 0, 1);
  if (tail >= to) return NaN;
  const sign = inSpike ? random.uniform() - 0.5 : score;
  return -Math.sign(sign) * normalQuantile(tail / to / 2, 0, 1);
}

export function moveJointly(model: Model, state: State, scatter: Float64Array, random: Random): void {
  const size = model.data.units;
  const { precision, mixing, coefficients } = state;
  const moved = precision.slice();
  let logVolume = logDeterminant(precision, size);
  for (const [step, cells] of model.members.entries()) {
    const from = coefficients[step];
    const to = propose(model, from, random);
    let logRatio = logDensity(model, to) - logDensity(model, from);
    for (const cell of cells) {
      const [factor, spread] = [toPartial(model, cell), Math.sqrt(mixing[cell])];
      const before =
        precision[cell] === 0 ? NaN : (from.rate * (factor * precision[cell] - from.location)) / spread;
      const score = rescore(before, from.weight, to.weight, random);
      moved[cell] = moved[mirrored(cell, size)] = Number.isNaN(score)
        ? 0
        : (to.location + (spread * score) / to.rate) / factor;
      logRatio -= scatter[cell] * (moved[cell] - precision[cell]);
    }
    const proposedVolume = logDeterminant(moved, size);
    if (-random.exponential() < logRatio + (model.data.strata.length / 2) * (proposedVolume - logVolume)) {
      precision.set(moved);
      coefficients[step] = to;
      logVolume = proposedVolume;
    } else {
      moved.set(precision);
    }
  }
}
