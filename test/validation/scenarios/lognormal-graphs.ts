/** Poisson-lognormal populations with a known graph, after Vinci et al. (2018, section 4.2). */
import type { Session } from '../../../analysis/data/session.ts';
import { allPairs, partialCorrelations } from '../../../analysis/numerics/covariance.ts';
import { choleskyInPlace, solveLowerInPlace } from '../../../analysis/numerics/dense.ts';
import { submatrix } from '../../../analysis/numerics/gram.ts';
import { identity, logDeterminant } from '../../../analysis/numerics/inverse.ts';
import type { Random } from '../../../analysis/numerics/random.ts';
import { countSession } from '../../planted-counts.ts';

/** The paper's g on the first four fifths of W. In the last fifth there are no edges. */
export const TRUE_RATES = [10, 15, 15, 20];
/** The standard deviation of a log rate given all the others. The paper does not give its own. */
const GAIN_SPREAD = 0.3;
const TRIAL_LENGTH = 0.5;
/** Ω has a unit diagonal, and is shrunk towards it until no eigenvalue is below this. */
const LEAST_EIGENVALUE = 0.05;

export type Links = 'dense' | 'sparse' | 'none';

export interface Population {
  /** Ω, over the hidden units too. */
  precision: Float64Array;
  size: number;
  /** For each pair of the first `recorded` units: its step, and its partial correlation in the whole population. */
  steps: number[];
  truth: Float64Array;
}

/** Sparse graphs have about as many edges as units, of size 0.3, and thrice as common in the first step as in the others. */
export function drawPopulation(
  size: number,
  recorded: number,
  links: Links,
  stepOf: (i: number, j: number) => number,
  random: Random,
): Population {
  const pairs = allPairs(size);
  const steps = pairs.map(([i, j]) => stepOf(i, j));
  const partials = steps.map((step) => {
    if (links === 'none' || step >= TRUE_RATES.length) return 0;
    if (links === 'dense') return random.normal() / TRUE_RATES[step];
    return random.uniform() < (step === 0 ? 5.1 : 1.7) / size ? 0.3 * Math.sign(random.normal()) : 0;
  });
  const build = (shrink: number, diagonal: number) => {
    const matrix = identity(size).map((entry) => entry * diagonal);
    for (const [pair, [i, j]] of pairs.entries())
      matrix[i * size + j] = matrix[j * size + i] = -shrink * partials[pair];
    return matrix;
  };
  let shrink = 1;
  while (logDeterminant(build(shrink, 1 - LEAST_EIGENVALUE), size) === -Infinity) shrink *= 0.99;
  const precision = build(shrink, 1);
  const first = Array.from({ length: recorded }, (_, unit) => unit);
  return {
    precision,
    size,
    steps: steps.filter((_, pair) => pairs[pair][1] < recorded),
    truth: partialCorrelations(submatrix(precision, size, first), recorded),
  };
}

/** Standardised log gains, one unit's trials after another's. */
export function drawGains({ precision, size }: Population, trials: number, random: Random): Float64Array {
  return solveLowerInPlace(
    choleskyInPlace(precision.slice(), size),
    size,
    random.fillNormal(new Float64Array(size * trials)),
    true,
  );
}

/** Spikes/s in each trial. Mean rates are lognormal, with 95% between about the paper's 4.8 and 57. */
function drawRates(population: Population, trials: number, random: Random): Float64Array {
  const levels = Array.from({ length: population.size }, () => Math.log(16.5) + 0.63 * random.normal());
  return drawGains(population, trials, random).map((gain, cell) =>
    Math.exp(levels[Math.floor(cell / trials)] + GAIN_SPREAD * gain),
  );
}

export function drawCounts(population: Population, recorded: number, trials: number, random: Random) {
  const rates = drawRates(population, trials, random).subarray(0, recorded * trials);
  return {
    units: recorded,
    strata: Array<number>(trials).fill(0),
    values: rates.map((rate) => random.poisson(rate * TRIAL_LENGTH)),
  };
}

/**
 * Spikes of two areas with 48% and 52% of the units, as in the paper, on grids with a pitch of 400 µm. Links weaken with
 * the quartile of distance, and there are none between the areas.
 */
export function twoArrays(
  size: number,
  trials: number,
  links: Links,
  random: Random,
): { session: Session; truth: Float64Array } {
  const first = Math.round(0.48 * size);
  const side = Math.ceil(Math.sqrt(size - first));
  const facts = Array.from({ length: size }, (_, unit) => {
    const site = unit < first ? unit : unit - first;
    const position = {
      x: 400 * ((site % side) + (unit < first ? 0 : side + 2)),
      y: 400 * Math.floor(site / side),
      z: null,
    };
    return { area: unit < first ? 'V4' : 'PFC', position };
  });
  const distance = (i: number, j: number) =>
    facts[i].area === facts[j].area
      ? Math.hypot(facts[i].position.x - facts[j].position.x, facts[i].position.y - facts[j].position.y)
      : Infinity;
  const within = allPairs(size)
    .map(([i, j]) => distance(i, j))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const ends = [1, 2, 3, 4].map((quarter) => within[Math.ceil((quarter * within.length) / 4) - 1] + 1e-6);
  const population = drawPopulation(
    size,
    size,
    links,
    (i, j) => ends.filter((end) => distance(i, j) > end).length,
    random,
  );
  const rates = drawRates(population, trials, random);
  const session = countSession(
    { trials, length: TRIAL_LENGTH, rates: (trial) => facts.map((_, unit) => rates[unit * trials + trial]) },
    random,
  );
  return {
    session: { ...session, units: session.units.map((unit, at) => ({ ...unit, ...facts[at] })) },
    truth: population.truth,
  };
}
