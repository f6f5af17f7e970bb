/** A model for the sampler, and where its chains start. */
import { centredInStrata } from '../../../data/repeats.ts';
import { allPairs, diagonalOf } from '../../../numerics/covariance.ts';
import { byTrial, countVariances, expectedCounts } from '../counts.ts';
import type { Counts } from '../counts.ts';
import type { LatentFit } from '../quick/variational-em.ts';
import type { Start } from './chain.ts';
import type { Model } from './model.ts';

export type PriorSettings = Pick<Model, 'slab' | 'free'>;

function membersOf(steps: readonly number[], units: number): Int32Array[] {
  const members: number[][] = [];
  for (const [pair, [i, j]] of allPairs(units).entries()) (members[steps[pair]] ??= []).push(i * units + j);
  return Array.from(members, (cells) => Int32Array.from(cells ?? []));
}

/**
 * αᵢ is held at the quick fit's ωᵢᵢ^(−1/2), which puts f and g on the scale of partial correlations. The exponential
 * prior on ωᵢᵢ then also bounds it for a unit whose counts are barely more variable than Poisson.
 * @param levels The mean of each unit's log rate or value in each trial, laid out as the data are.
 */
function assemble(
  model: Omit<Model, 'scales' | 'centres' | 'members'>,
  steps: readonly number[],
  { gains, precision }: Pick<LatentFit, 'gains' | 'precision'>,
  levels: Float64Array,
): { model: Model; start: Start } {
  const { units, strata } = model.data;
  const trials = strata.length;
  const firsts = Array.from({ length: new Set(strata).size }, (_, stratum) => strata.indexOf(stratum));
  const scales = diagonalOf(precision, units).map((entry) => entry ** -0.5);
  const means = Float64Array.from(
    { length: units * firsts.length },
    (_, cell) => levels[Math.floor(cell / firsts.length) * trials + firsts[cell % firsts.length]],
  );
  const centres = scales.map(
    (_, unit) =>
      levels.subarray(unit * trials, (unit + 1) * trials).reduce((sum, level) => sum + level) / trials,
  );
  return {
    model: { ...model, scales, centres, members: membersOf(steps, units) },
    start: {
      precision,
      means,
      gains: byTrial(model.data, gains),
    },
  };
}

export function latentModel(
  data: Counts,
  steps: readonly number[],
  quick: LatentFit,
  prior: PriorSettings,
): { model: Model; start: Start } {
  const trials = data.strata.length;
  const levels = new Float64Array(data.values.length);
  for (let unit = 0, at = 0; unit < data.units; unit++, at += trials) {
    const gains = quick.gains.subarray(at, at + trials);
    const expected = expectedCounts(data.values.subarray(at, at + trials), gains, data.strata);
    // The floor is for a stratum with no spike.
    levels.set(
      expected.map((count, trial) => Math.log(Math.max(count, 0.5 / trials)) - gains[trial]),
      at,
    );
  }
  return assemble({ ...prior, data, latent: true }, steps, quick, levels);
}

/** For Gaussian data that are observed, such as square roots of counts. Chains start with no edges. */
export function observedModel(
  data: Counts,
  steps: readonly number[],
  prior: PriorSettings,
): { model: Model; start: Start } {
  const { units, strata, values } = data;
  const gains = centredInStrata(values, strata);
  const precision = new Float64Array(units * units);
  for (const [unit, variance] of countVariances(data).entries()) precision[unit * (units + 1)] = 1 / variance;
  return assemble(
    { ...prior, data, latent: false },
    steps,
    { gains, precision },
    values.map((value, cell) => value - gains[cell]),
  );
}
