/** Sorts pairs of units into the steps of the penalty (Vinci et al., 2018, equation 3.10). */
import type { UnitFacts } from '../../data/session.ts';
import { allPairs } from '../../numerics/covariance.ts';
import { rounded } from '../../wording.ts';

export type Covariate = 'auto' | 'distance' | 'area' | 'none';

export interface Steps {
  /** These two are by step. A step that is not a range of distances has the upper end NaN. */
  labels: string[];
  upperEnds: number[];
  /** These two are by pair, in the order of `allPairs`. */
  steps: number[];
  /** In µm; NaN without positions. */
  distances: number[];
}

export const BETWEEN_AREAS = 'Between areas';

const MOST_DISTANCE_STEPS = 4;
const FEWEST_PAIRS_A_STEP = 10;

function distanceBetween({ position: a }: UnitFacts, { position: b }: UnitFacts): number {
  return a && b ? Math.hypot(a.x - b.x, a.y - b.y, a.z === null || b.z === null ? 0 : a.z - b.z) : NaN;
}

/** The upper ends of the quartiles, or of fewer parts where there are few pairs. Equal distances stay together. */
function upperEnds(distances: readonly number[]): number[] {
  const sorted = distances.filter(Number.isFinite).sort((a, b) => a - b);
  const parts = Math.max(1, Math.min(MOST_DISTANCE_STEPS, Math.floor(sorted.length / FEWEST_PAIRS_A_STEP)));
  const ends = Array.from(
    { length: parts },
    (_, part) => sorted[Math.ceil(((part + 1) * sorted.length) / parts) - 1],
  );
  return sorted.length > 0 ? [...new Set(ends)] : [];
}

/** By distance within an area, with one step for pairs in different areas and one for pairs of unknown distance. */
export function penaltySteps(units: readonly UnitFacts[], covariate: Covariate): Steps {
  const pairs = allPairs(units.length).map(([i, j]) => [units[i], units[j]] as const);
  // Rounding keeps the equal distances of a grid equal.
  const distances = pairs.map(([a, b]) => Number(distanceBetween(a, b).toPrecision(9)));
  const apart = pairs.map(
    ([a, b]) => covariate !== 'none' && a.area !== null && b.area !== null && a.area !== b.area,
  );
  const byDistance = covariate === 'auto' || covariate === 'distance';
  const ends = byDistance ? upperEnds(distances.filter((_, pair) => !apart[pair])) : [];
  const rest = ends.length > 0 ? 'Distance unknown' : apart.includes(true) ? 'Same area' : 'All pairs';
  const names = [
    ...ends.map((end, step) =>
      step === 0 ? `≤ ${rounded(end)} µm` : `${rounded(ends[step - 1])}–${rounded(end)} µm`,
    ),
    rest,
    BETWEEN_AREAS,
  ];
  const places = distances.map((distance, pair) => {
    const step = ends.findIndex((end) => distance <= end);
    return apart[pair] ? ends.length + 1 : step < 0 ? ends.length : step;
  });
  const used = [...new Set(places)].sort((a, b) => a - b);
  return {
    labels: used.map((place) => names[place]),
    upperEnds: used.map((place) => ends[place] ?? NaN),
    steps: places.map((place) => used.indexOf(place)),
    distances,
  };
}
