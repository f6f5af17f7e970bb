/** Updates of the step functions f, g and η and of the slabs' scale variables, given Ω. */
import type { Random } from '../../../numerics/random.ts';
import { LOCATION_SPREAD, RATE_SPREAD, toPartial } from './model.ts';
import type { Coefficients, Model, State } from './model.ts';

/** All that a step's coefficients depend on. The last three are sums over the slab of 1, t and t², each over V². */
export interface StepSums {
  pairs: number;
  inSlab: number;
  ones: number;
  linear: number;
  squares: number;
}

export function stepSums(model: Model, { precision, mixing }: State): StepSums[] {
  return model.members.map((cells) => {
    const sums = { pairs: cells.length, inSlab: 0, ones: 0, linear: 0, squares: 0 };
    for (const cell of cells) {
      if (precision[cell] === 0) continue;
      const partial = toPartial(model, cell) * precision[cell];
      sums.inSlab++;
      sums.ones += 1 / mixing[cell];
      sums.linear += partial / mixing[cell];
      sums.squares += partial ** 2 / mixing[cell];
    }
    return sums;
  });
}

/** The rate of g²'s gamma conditional, whose shape is (inSlab + 1) / 2. */
function spreadAbout(location: number, { ones, linear, squares }: StepSums): number {
  return (squares - 2 * location * linear + location ** 2 * ones + RATE_SPREAD ** -2) / 2;
}

function locationGiven(rate: number, { ones, linear }: StepSums): { mean: number; tightness: number } {
  const tightness = rate ** 2 * ones + LOCATION_SPREAD ** -2;
  return { mean: (rate ** 2 * linear) / tightness, tightness };
}

/** Every prior is conjugate. */
export function drawCoefficients(
  { free }: Model,
  before: Coefficients,
  sums: StepSums,
  random: Random,
): Coefficients {
  const rate = Math.sqrt(random.gamma((sums.inSlab + 1) / 2) / spreadAbout(before.location, sums));
  const { mean, tightness } = locationGiven(rate, sums);
  const [slab, spike] = [random.gamma(sums.inSlab + 1), random.gamma(sums.pairs - sums.inSlab + 1)];
  return {
    rate,
    location: free.location ? mean + random.normal() / Math.sqrt(tightness) : 0,
    weight: free.weight ? slab / (slab + spike) : 1,
  };
}

/**
 * The M step of equation 3.11, on the scales log g and logit η, where the mode is never at a bound. Steps borrow from
 * their neighbours by the weights in `kernel`, which makes the functions smooth; the identity keeps them apart.
 */
export function maximiseCoefficients(
  { free }: Model,
  before: readonly Coefficients[],
  all: readonly StepSums[],
  kernel: readonly number[][],
): Coefficients[] {
  return kernel.map((weights, step) => {
    const pooled = (key: keyof StepSums): number =>
      weights.reduce((sum, weight, other) => sum + weight * all[other][key], 0);
    const sums = {
      pairs: pooled('pairs'),
      inSlab: pooled('inSlab'),
      ones: pooled('ones'),
      linear: pooled('linear'),
      squares: pooled('squares'),
    };
    const rate = Math.sqrt((sums.inSlab + 1) / 2 / spreadAbout(before[step].location, sums));
    return {
      rate,
      location: free.location ? locationGiven(rate, sums).mean : 0,
      weight: free.weight ? (sums.inSlab + 1) / (sums.pairs + 2) : 1,
    };
  });
}

/**
 * For the Laplace slab, 1/V² is inverse Gaussian with mean √2/|z| and shape 2, where z = g(t − f) (Park and Casella,
 * 2008). It is drawn as by Michael, Schucany and Haas (1976), rearranged to stay exact as z nears 0.
 */
export function updateMixing(model: Model, { precision, mixing, coefficients }: State, random: Random): void {
  for (const [step, { location, rate }] of coefficients.entries()) {
    for (const cell of model.members[step]) {
      if (precision[cell] === 0) {
        mixing[cell] = random.exponential();
        continue;
      }
      const size = Math.abs(rate * (toPartial(model, cell) * precision[cell] - location)) / Math.SQRT2;
      const noise = random.normal() ** 2 / 4;
      const larger = size + noise + Math.sqrt(noise * (noise + 2 * size));
      mixing[cell] = random.uniform() * (larger + size) < larger ? larger : size ** 2 / larger;
    }
  }
}
