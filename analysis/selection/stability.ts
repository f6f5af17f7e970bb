/** For methods that select edges and have no p-values: how often an edge comes back on half of the data. */
import { range } from 'd3-array';
import type { ParameterSchema, Values } from '../contract/parameters.ts';
import { EDGES } from '../contract/standard-tables.ts';
import type { TableOf, TableSpec } from '../contract/table.ts';
import type { Random } from '../numerics/random.ts';
import { countedInGroups } from '../pairs/edges.ts';
import { percent } from '../wording.ts';

/** The data are summed once in so many parts, of which every later subset is made. */
export const FOLDS = 10;

export const STABILITY_PARAMETERS = {
  leastStability: {
    kind: 'fraction',
    label: 'Least stability',
    help: 'An edge of the fit is selected if it comes back in this share of the refits to half of the data. It is no error rate.',
    default: 0.75,
    min: 0,
    max: 1,
  },
  resamples: {
    kind: 'integer',
    label: 'Refits',
    help: 'Halves of the trials, or of the time, that stability is measured on. Zero leaves out that check.',
    default: 20,
    min: 0,
    max: 1000,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Stability = Values<typeof STABILITY_PARAMETERS>;

export const SELECTED_EDGES = {
  ...EDGES,
  score: { type: 'number', help: 'Its stability, plus the size of its weight' },
  significant: {
    type: 'flag',
    help: 'Selected: in the fit, over any threshold, and stable. There is no p-value',
  },
  stability: { type: 'number', help: 'The share of refits to half of the data that have it' },
} as const satisfies TableSpec;

/** Random halves of the folds, each followed by its complement (Shah and Samworth, 2013). */
export function halves(folds: number, count: number, random: Random): number[][] {
  const pairs = range(Math.ceil(count / 2)).flatMap(() => {
    const order = random.shuffle(range(folds));
    return [order.slice(0, folds >> 1), order.slice(folds >> 1)];
  });
  return pairs.slice(0, count);
}

export function summed(arrays: readonly Float64Array[], scale = 1): Float64Array {
  const total = new Float64Array(arrays[0].length);
  for (const array of arrays) for (let at = 0; at < total.length; at++) total[at] += scale * array[at];
  return total;
}

/**
 * @param refits The weight in each refit. One of the other sign does not count.
 * @param threshold A weight of this size or less counts as none.
 */
export function selectionOf(
  weight: number,
  refits: readonly number[],
  { leastStability }: Stability,
  threshold = 0,
): { weight: number; score: number; stability: number; significant: boolean } {
  const stability =
    refits.filter((refit) => Math.abs(refit) > threshold && refit * weight >= 0).length / refits.length;
  return {
    weight,
    stability,
    score: (stability || 0) + Math.abs(weight),
    significant: Math.abs(weight) > threshold && !(stability < leastStability),
  };
}

export function selectedSentence(
  { significant, source, group }: TableOf<typeof EDGES>,
  noun: string,
): string {
  const count = significant.filter(Boolean).length;
  return `${count ? count.toLocaleString('en-US') : 'None'} of ${countedInGroups(source.length, noun, group)} ${count > 1 ? 'are' : 'is'} selected.`;
}

export function describeStability({ resamples, leastStability }: Stability): string {
  return resamples === 0
    ? 'Edges were not checked for stability.'
    : `An edge was selected if it also appeared in ${percent(leastStability)} of ${resamples} refits to random halves of the data.`;
}

export const STOPPED_EARLY =
  'The solver stopped before it had converged, so weak edges may be wrong. Fewer series, or leaving out near copies, would help.';

/** From `first` down to `last`, evenly in logarithm. */
export function geometric(first: number, last: number, count: number): number[] {
  return range(count).map((step) => first * (last / first) ** (step / (count - 1)));
}
