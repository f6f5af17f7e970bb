/** One session and condition, from spikes to the counts of the units that can be fitted. */
import {
  centredInStrata,
  driftWarning,
  reasonToLeaveOut,
  repeatConditions,
  repeatCounts,
  repeatsOf,
} from '../../data/repeats.ts';
import type { Repeats } from '../../data/repeats.ts';
import type { Unit } from '../../data/session.ts';
import { observedSegments, segmentSeconds, spikeCount } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import { allPairs, correlationOf } from '../../numerics/covariance.ts';
import { addGram } from '../../numerics/dense.ts';
import { serialInflations } from '../../pairs/serial.ts';
import { counted } from '../../wording.ts';
import { BEYOND_CHANCE, fanoFactor } from './counts.ts';
import type { Counts } from './counts.ts';
import { isLatent } from './parameters.ts';
import type { Settings } from './parameters.ts';
import { penaltySteps } from './steps.ts';
import type { Steps } from './steps.ts';

/** With fewer trials beyond one a stratum, not even a perfect correlation could pass a threshold. */
const FEWEST_FREE_TRIALS = 10;
const FEWEST_CONDITIONS = 3;

export interface Prepared {
  session: string;
  group: string | null;
  /** Whether there are trials, and nothing tells their conditions apart. */
  isUnsorted: boolean;
  units: Unit[];
  counts: Counts;
  /** Of a trial. */
  seconds: number;
  steps: Steps;
  /** These three are by pair. The last is what drift multiplies the variance of a correlation by. */
  tuning: number[];
  countCorrelations: number[];
  inflations: number[];
  fanos: number[];
}

export interface Preparation {
  excluded: [unit: string, reason: string][];
  warnings: string[];
  /** A string says why there is no graph, to complete "Too little data: …". */
  outcome: Prepared | string;
}

function countsOf(units: readonly Unit[], repeats: Repeats): Counts {
  return {
    units: units.length,
    strata: repeats.segments.map(({ stratum }) => stratum),
    values: repeatCounts(units, repeats),
  };
}

function pairCorrelations(series: Float64Array, strata: number[], size: number): number[] {
  const correlations = correlationOf(
    addGram(new Float64Array(size * size), centredInStrata(series, strata), size, 'rows'),
    size,
  );
  return allPairs(size).map(([i, j]) => correlations[i * size + j]);
}

/** The correlation of mean rates over all the session's conditions, whether it is split by them or not; empty with too few. */
function tuningSimilarity(siblings: readonly Slice[], units: readonly Unit[]): number[] {
  const conditions = siblings.flatMap((slice) => [
    ...Map.groupBy(observedSegments(slice, units), ({ stratum }) => stratum).values(),
  ]);
  if (conditions.length < FEWEST_CONDITIONS) return [];
  const rates = units.flatMap(({ spikes }) =>
    conditions.map((segments) => spikeCount(spikes, segments) / segmentSeconds(segments)),
  );
  return pairCorrelations(
    Float64Array.from(rates),
    conditions.map(() => 0),
    units.length,
  );
}

function covariateWarnings({ covariate }: Settings, { distances, labels }: Steps): string[] {
  if (covariate.startsWith('distance') && !distances.some(Number.isFinite)) {
    return [
      'The units have no positions, so the prior could not depend on distance. A unit table can give them.',
    ];
  }
  return covariate === 'area' && labels[0] === 'All pairs'
    ? ['The units are not in different areas, so all pairs have one prior.']
    : [];
}

export function prepareSlice(slice: Slice, all: readonly Slice[], settings: Settings): Preparation {
  const excluded: Preparation['excluded'] = [];
  const without = (units: readonly Unit[], reasonFor: (unit: Unit) => string | null): Unit[] =>
    units.filter((unit) => {
      const reason = reasonFor(unit);
      if (reason !== null) excluded.push([unit.name, reason]);
      return reason === null;
    });
  const active = without(slice.units, (unit) => reasonToLeaveOut(slice, unit, settings.minRate));
  const repeats = repeatsOf(slice, active, { ...settings, driftBlocks: settings.driftBlocks ?? 1 });
  const noGraph = (outcome: string): Preparation => ({ excluded, warnings: repeats.warnings, outcome });
  const trials = repeats.segments.length;
  if (trials - repeats.strata < FEWEST_FREE_TRIALS) {
    const needed = FEWEST_FREE_TRIALS + Math.max(1, repeats.strata);
    return noGraph(
      `only ${counted(trials, repeats.noun)} of ${slice.session} can be compared, and at least ${needed} are needed`,
    );
  }
  if (active.length < 2) return noGraph(`fewer than two units of ${slice.session} fire enough`);

  const dispersions = new Map(active.map((unit) => [unit, fanoFactor(countsOf([unit], repeats))]));
  const units = without(active, (unit) => {
    const { fano = 0, standardError = 0 } = dispersions.get(unit) ?? {};
    if (!isLatent(settings)) return fano > 0 ? null : 'the same count in every trial';
    return fano > 1 + BEYOND_CHANCE * standardError
      ? null
      : 'counts vary no more than Poisson noise, so no change of rate can be seen';
  });
  if (units.length < 2)
    return noGraph(
      `fewer than two units of ${slice.session} vary${isLatent(settings) ? ' more than Poisson noise' : ''}`,
    );

  const tuning = tuningSimilarity(
    all.filter(({ session }) => session === slice.session),
    units,
  );
  if (tuning.length === 0 && settings.covariate.endsWith('tuning')) {
    throw new DataError(
      `Tuning similarity needs at least ${FEWEST_CONDITIONS} conditions, and ${slice.session} has fewer.`,
      'covariate',
    );
  }
  const counts = countsOf(units, repeats);
  const inflations = serialInflations(
    counts.values.map(Math.sqrt),
    counts.strata,
    repeatConditions(slice, repeats),
  );
  const steps = penaltySteps(units, settings.covariate, tuning, settings.smooth);
  return {
    excluded,
    warnings: [...repeats.warnings, ...driftWarning(units, repeats), ...covariateWarnings(settings, steps)],
    outcome: {
      session: slice.session,
      group: slice.group,
      isUnsorted: slice.window !== null && slice.condition === null && slice.strata.length === 1,
      units,
      counts,
      seconds: repeats.length,
      steps,
      tuning,
      countCorrelations: pairCorrelations(counts.values, counts.strata, units.length),
      inflations: allPairs(units.length).map(([i, j]) => inflations[i * units.length + j]),
      fanos: units.map((unit) => dispersions.get(unit)?.fano ?? NaN),
    },
  };
}
