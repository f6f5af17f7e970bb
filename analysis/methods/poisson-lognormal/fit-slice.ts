/** One session and condition, from spikes to its graph. */
import { median } from 'd3-array';

import {
  centredInStrata,
  driftWarning,
  reasonToLeaveOut,
  repeatCounts,
  repeatsOf,
} from '../../data/repeats.ts';
import type { RepeatOptions, Repeats } from '../../data/repeats.ts';
import type { Unit } from '../../data/session.ts';
import type { Slice } from '../../data/slice.ts';
import { addCrossProducts, allPairs, correlationOf } from '../../numerics/covariance.ts';
import { counted } from '../../wording.ts';
import { BEYOND_CHANCE, doubtsAbout } from './doubts.ts';
import { selectGraph } from './select-graph.ts';
import { penaltySteps } from './steps.ts';
import type { Covariate } from './steps.ts';
import type { Rows } from './tables.ts';
import { degreesOfFreedom, expectedCounts, meanCounts } from './variational-em.ts';
import type { Counts } from './variational-em.ts';

/** With fewer trials beyond one a stratum, not even a perfect correlation could pass a threshold. */
const FEWEST_FREE_TRIALS = 10;

export interface FitSettings extends RepeatOptions {
  minRate: number;
  covariate: Covariate;
  strictness: number;
}

export interface SliceFit {
  rows: Rows;
  excluded: [unit: string, reason: string][];
  warnings: string[];
  /** Why there is no graph, to complete "Too little data: …". */
  shortfall: string | null;
  /** The correlation of log rates at which a typical pair has an even chance of being found. */
  detectable: number;
}

function countsOf(units: readonly Unit[], repeats: Repeats): Counts {
  return {
    units: units.length,
    strata: repeats.segments.map(({ stratum }) => stratum),
    values: repeatCounts(units, repeats),
  };
}

/** Pearson's statistic against a constant mean in each stratum, over its degrees of freedom. It is 1 for Poisson counts. */
export function fanoFactor({ values, strata }: Counts): { fano: number; standardError: number } {
  const means = expectedCounts(values, new Float64Array(values.length), strata);
  const firing = strata.filter((_, trial) => means[trial] > 0);
  const freedom = firing.length - new Set(firing).size;
  const pearson = means.reduce(
    (sum, mean, trial) => (mean > 0 ? sum + (values[trial] - mean) ** 2 / mean : sum),
    0,
  );
  return { fano: pearson / freedom, standardError: Math.sqrt(2 / freedom) };
}

function fitGraph(
  { group }: Slice,
  units: readonly Unit[],
  repeats: Repeats,
  settings: FitSettings,
): Omit<SliceFit, 'excluded'> {
  const size = units.length;
  const counts = countsOf(units, repeats);
  const { labels, upperEnds, steps, distances } = penaltySteps(units, settings.covariate);
  const fit = selectGraph(counts, steps, settings.strictness);
  const partial = correlationOf(fit.precision, size);
  const latent = correlationOf(fit.covariance, size);
  const raw = correlationOf(
    addCrossProducts(new Float64Array(size * size), centredInStrata(counts.values, counts.strata), size),
    size,
  );
  const pairs = allPairs(size);
  const edges = pairs.map(([i, j], pair) => ({
    source: units[i].name,
    target: units[j].name,
    directed: false,
    weight: 0 - partial[i * size + j],
    score: fit.scores[pair],
    p: null,
    q: null,
    significant: partial[i * size + j] !== 0,
    lag: null,
    group,
    distance: distances[pair],
    step: labels[steps[pair]],
    countCorrelation: raw[i * size + j],
    rateCorrelation: latent[i * size + j],
  }));
  const means = meanCounts(counts);
  const unitRows = units.map((unit, at) => ({
    unit: unit.name,
    group,
    rate: means[at] / repeats.length,
    fano: fanoFactor(countsOf([unit], repeats)).fano,
    spread: Math.sqrt(fit.covariance[at * size + at]),
    reliability: 1 - fit.posterior[at * size + at] / fit.covariance[at * size + at],
  }));
  const stepRows = labels.map((step, at) => {
    const members = edges.filter((_, pair) => steps[pair] === at);
    const found = members.filter((edge) => edge.significant).length;
    return {
      group,
      step,
      upTo: upperEnds[at],
      pairs: members.length,
      edges: found,
      threshold: fit.thresholds[at],
    };
  });
  const needed = pairs.map(
    ([i, j], pair) =>
      fit.thresholds[steps[pair]] /
      Math.sqrt(degreesOfFreedom(counts) * unitRows[i].reliability * unitRows[j].reliability),
  );

  const rows = { edges, steps: stepRows, units: unitRows };
  const doubts = doubtsAbout(fit, rows, degreesOfFreedom(counts), settings.covariate);
  const warnings = [...repeats.warnings, ...driftWarning(units, repeats), ...doubts];
  return {
    rows,
    warnings,
    shortfall: null,
    detectable: median(needed) ?? Infinity,
  };
}

export function fitSlice(settings: FitSettings, slice: Slice): SliceFit {
  const excluded: SliceFit['excluded'] = [];
  const without = (units: readonly Unit[], reasonFor: (unit: Unit) => string | null): Unit[] =>
    units.filter((unit) => {
      const reason = reasonFor(unit);
      if (reason !== null) excluded.push([unit.name, reason]);
      return reason === null;
    });
  const active = without(slice.units, (unit) => reasonToLeaveOut(slice, unit, settings.minRate));
  const repeats = repeatsOf(slice, active, settings);
  const noGraph = (shortfall: string): SliceFit => {
    const rows = { edges: [], steps: [], units: [] };
    return { rows, excluded, warnings: repeats.warnings, shortfall, detectable: Infinity };
  };
  const trials = repeats.segments.length;
  if (trials - repeats.strata < FEWEST_FREE_TRIALS) {
    const needed = FEWEST_FREE_TRIALS + Math.max(1, repeats.strata);
    return noGraph(
      `only ${counted(trials, repeats.noun)} can be compared, and at least ${needed} are needed`,
    );
  }
  if (active.length < 2) return noGraph('fewer than two units fire enough');
  const varying = without(active, (unit) => {
    const { fano, standardError } = fanoFactor(countsOf([unit], repeats));
    return fano > 1 + BEYOND_CHANCE * standardError
      ? null
      : 'counts vary no more than Poisson noise, so no change of rate can be seen';
  });
  if (varying.length < 2) return noGraph('fewer than two units vary more than Poisson noise');
  return { ...fitGraph(slice, varying, repeats, settings), excluded };
}
