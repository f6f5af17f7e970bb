/** From the chains' draws to the rows of a result. */
import { mean, quantileSorted } from 'd3-array';
import type { Random } from '../../../numerics/random.ts';
import { countVariances } from '../counts.ts';
import type { Counts } from '../counts.ts';
import type { Prepared } from '../prepare.ts';
import type { Cells, Estimate } from '../tables.ts';
import type { Draw } from './chain.ts';
import { convergenceWarnings, misfitWarnings } from './doubts.ts';
import { driftDoubt, dueToDrift } from './drift.ts';
import type { Model } from './model.ts';
import { converged, DRAWS, STEP_MEASURES } from './sample.ts';
import type { Posterior } from './sample.ts';
import { beliefsOf, signedGraph } from './signed-graph.ts';
import type { GraphRule } from './signed-graph.ts';

const REPLICATES = 200;

/** The central 95%. Sorts in place. */
function interval(values: Float64Array | Float32Array): { low: number; high: number } {
  const beyond = Math.floor(0.025 * values.sort().length);
  return { low: values[beyond], high: values[values.length - 1 - beyond] };
}

/** The paper's δ for one group: the 20th percentile of the posterior means' sizes. */
export function usualDelta({ draws }: Posterior): number {
  const sizes = beliefsOf(
    draws.map((draw) => draw.partials),
    0,
  ).map((belief) => Math.abs(belief.mean));
  return (
    quantileSorted(
      sizes.sort((a, b) => a - b),
      0.2,
    ) ?? 0
  );
}

/** The variances of the counts in one data set simulated from a draw. Units are simulated apart, as only margins matter. */
export function replicateVariances(
  { units, strata }: Omit<Counts, 'values'>,
  { means, variances }: Pick<Draw, 'means' | 'variances'>,
  random: Random,
): Float64Array {
  const values = new Float64Array(units * strata.length);
  for (let unit = 0, cell = 0; unit < units; unit++) {
    const [first, spread] = [(unit * means.length) / units, Math.sqrt(variances[unit])];
    for (const stratum of strata)
      values[cell++] = random.poisson(Math.exp(means[first + stratum] + spread * random.normal()));
  }
  return countVariances({ units, strata, values });
}

/** Evenly spread over the chains. */
export function drawsToReplicate({ draws }: Posterior): Pick<Draw, 'means' | 'variances'>[] {
  return Array.from({ length: REPLICATES }, (_, at) => {
    const { means, variances } = draws[Math.floor((at * draws.length) / REPLICATES)];
    return { means, variances };
  });
}

function priorRows(
  { steps }: Prepared,
  { free }: Model,
  { draws, byStep }: Posterior,
  isFixed: boolean,
): Cells<'priors'>[] {
  const shown = { size: true, g: true, eta: free.weight, f: free.location };
  return steps.labels.flatMap((step, at) =>
    (Object.keys(shown) as (keyof typeof shown)[])
      .filter((coefficient) => shown[coefficient])
      .map((coefficient) => {
        const values = Float64Array.from(draws, (draw) => STEP_MEASURES[coefficient](draw, at));
        return isFixed && coefficient !== 'size'
          ? { step, coefficient, mean: values[0] }
          : { step, coefficient, mean: mean(values), ...interval(values), ...byStep[at][coefficient] };
      }),
  );
}

export interface Sampled {
  model: Model;
  posterior: Posterior;
  /** From `replicateVariances`; empty where counts are not modelled. */
  replicates: Float64Array[];
}

export function bayesEstimate(
  prepared: Prepared,
  { model, posterior, replicates }: Sampled,
  delta: number,
  settings: GraphRule & { fit: string },
): Omit<Estimate, 'detectable'> {
  const { draws, covariance, sweeps, thinning } = posterior;
  const size = model.data.units;
  const beliefs = beliefsOf(
    draws.map((draw) => draw.partials),
    delta,
  );
  const doubted = dueToDrift(prepared, posterior, settings.level);
  const { signs, q, ...rates } = signedGraph(
    beliefs.map((belief, pair) => (doubted[pair] ? { mean: 0, positive: 0, negative: 0 } : belief)),
    delta,
    settings,
  );
  const series = new Float32Array(draws.length);
  const pairs = beliefs.map(({ mean: weight, positive, negative }, pair) => {
    for (let at = 0; at < draws.length; at++) series[at] = draws[at].partials[pair];
    // Probabilities are multiples of 1 over the number of draws, so this breaks ties and changes no order.
    const score = Math.max(positive, negative) + Math.abs(weight) / draws.length;
    return {
      weight,
      score,
      significant: signs[pair] !== 0,
      q: q[pair],
      probability: Math.min(1, positive + negative),
      ...interval(series),
      ...posterior.byPair[pair],
    };
  });
  const units = Array.from({ length: replicates.length > 0 ? size : 0 }, (_, unit) => {
    const { low, high } = interval(Float64Array.from(replicates, (variances) => variances[unit]));
    return { spread: Math.sqrt(covariance[unit * (size + 1)]), varianceLow: low, varianceHigh: high };
  });
  return {
    pairs,
    covariance,
    fit: { delta, ...rates, sweeps, ...posterior.ofPairs, converged: converged(posterior) },
    warnings: [
      ...convergenceWarnings(prepared, posterior, signs, delta),
      ...misfitWarnings(prepared, units),
      ...driftDoubt(prepared, beliefs, doubted),
    ],
    units,
    priors: priorRows(prepared, model, posterior, settings.fit === 'empirical-bayes'),
    traces: draws.map(({ partials }, at) => ({
      chain: Math.floor(at / DRAWS) + 1,
      sweep: sweeps - thinning * (DRAWS - 1 - (at % DRAWS)),
      meanSize: partials.reduce((sum, partial) => sum + Math.abs(partial), 0) / partials.length,
    })),
  };
}
