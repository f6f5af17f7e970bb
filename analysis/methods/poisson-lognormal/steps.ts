/** Sorts pairs of units into the steps of the prior (Vinci et al., 2018, equation 3.10). */
import { median } from 'd3-array';
import type { UnitFacts } from '../../data/session.ts';
import { allPairs } from '../../numerics/covariance.ts';
import { distanceBetween } from '../../pairs/distance.ts';
import { rounded } from '../../wording.ts';

export type Covariate = 'auto' | 'distance' | 'area' | 'tuning' | 'distance-and-tuning' | 'none';

export interface Steps {
  labels: string[];
  /** The median covariate of each step; NaN for a step that is no range of one covariate. */
  centres: number[];
  /** These two are by pair, in the order of `allPairs`. */
  steps: number[];
  /** In µm; NaN without positions. */
  distances: number[];
}

export const BETWEEN_AREAS = 'Between areas';
const FEWEST_PAIRS_A_STEP = 10;
/** A smooth function is fitted on many narrow steps, each borrowing from about this many on either side. */
const SMOOTH = { steps: 16, bandwidth: 2 };

/** Each value's range among `most` of equal count, or fewer where values are few; −1 for NaN. Equal values stay together. */
function ranges(
  values: readonly number[],
  most: number,
  unit: string,
): { names: string[]; places: number[] } {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const parts = Math.max(
    Math.min(1, sorted.length),
    Math.min(most, Math.floor(sorted.length / FEWEST_PAIRS_A_STEP)),
  );
  const ends = [
    ...new Set(
      Array.from({ length: parts }, (_, part) => sorted[Math.ceil(((part + 1) * sorted.length) / parts) - 1]),
    ),
  ];
  const [digits, dash] = unit === '' ? [2, ' to '] : [3, '–'];
  return {
    names: ends.map(
      (end, step) =>
        (step === 0
          ? `≤ ${rounded(end, digits)}`
          : rounded(ends[step - 1], digits) + dash + rounded(end, digits)) + unit,
    ),
    places: values.map((value) => ends.findIndex((end) => value <= end)),
  };
}

/**
 * By quartile of the covariate within an area, with one step for pairs in different areas and one for pairs whose
 * covariate is unknown. With two covariates, each quartile of distance is halved by tuning.
 * @param tuning By pair.
 */
export function penaltySteps(
  units: readonly UnitFacts[],
  covariate: Covariate,
  tuning: readonly number[] = [],
  smooth = false,
): Steps {
  const pairs = allPairs(units.length).map(([i, j]) => [units[i], units[j]] as const);
  // Rounding keeps the equal distances of a grid equal.
  const distances = pairs.map(([a, b]) => Number(distanceBetween(a, b).toPrecision(9)));
  const apart = pairs.map(
    ([a, b]) => covariate !== 'none' && a.area !== null && b.area !== null && a.area !== b.area,
  );
  const within = (values: readonly number[]): number[] =>
    apart.map((isApart, pair) => (isApart ? NaN : (values[pair] ?? NaN)));
  const byTuning = covariate === 'tuning';
  const values = within(byTuning ? tuning : covariate === 'area' || covariate === 'none' ? [] : distances);
  const main = ranges(values, smooth ? SMOOTH.steps : 4, byTuning ? '' : ' µm');
  const halves = ranges(within(covariate === 'distance-and-tuning' ? tuning : []), 2, '');

  const rest =
    main.names.length > 0
      ? `${byTuning ? 'Tuning' : 'Distance'} unknown`
      : apart.includes(true)
        ? 'Same area'
        : 'All pairs';
  const names = [...main.names, rest, BETWEEN_AREAS];
  const places = main.places.map((place, pair) =>
    apart[pair] ? names.length - 1 : place < 0 ? names.length - 2 : place,
  );
  const members = [...Map.groupBy(pairs.keys(), (pair) => 3 * places[pair] + halves.places[pair] + 1)]
    .sort((a, b) => a[0] - b[0])
    .map(([, some]) => some);
  const steps = pairs.map(() => 0);
  for (const [step, some] of members.entries()) for (const pair of some) steps[pair] = step;
  return {
    labels: members.map(
      ([pair]) =>
        names[places[pair]] +
        (halves.places[pair] < 0 ? '' : `, tuning ${halves.names[halves.places[pair]]}`),
    ),
    centres: members.map((some) =>
      halves.names.length > 0 ? NaN : (median(some, (pair) => values[pair]) ?? NaN),
    ),
    steps,
    distances,
  };
}

/** How much each step borrows from each other one in empirical Bayes. */
export function smoothingKernel({ centres }: Steps, smooth: boolean): number[][] {
  return centres.map((centre, step) =>
    centres.map((other, place) =>
      smooth && Number.isFinite(centre + other)
        ? Math.exp(-0.5 * ((step - place) / SMOOTH.bandwidth) ** 2)
        : Number(step === place),
    ),
  );
}
