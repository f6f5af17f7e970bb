/**
 * A likelihood takes each bin as fresh evidence, which is true only of a model that is right. Where two units both have long
 * bursts, or other swings of rate that no short history predicts, one chance overlap counts hundreds of times. A test of such a pair
 * is divided by its design effect (Rao and Scott, 1981), with stretches of time as the clusters.
 */
import type { EDGES } from '../contract/standard-tables.ts';
import type { ColumnSpec, TableOf } from '../contract/table.ts';
import { dotAt } from '../numerics/gram.ts';
import { listedPairs } from '../pairs/edges.ts';
import { driftBlocks } from '../point-process/baseline.ts';
import { countsOf } from './bins.ts';
import type { Bins } from './bins.ts';
import { factorByTrial, placesOf } from './course.ts';

/** In seconds, longest first. */
const SCALES = [8, 4, 2, 1, 0.5, 0.25, 0.125];
/** Counts in neighbouring blocks must correlate by this much, and by this many standard errors. */
const [LEAST_CORRELATION, ERRORS] = [0.25, 3];
/** A test with a larger p-value is far from reported, and is left as it is. */
export const UNREMARKABLE = 0.1;

/** The last block may be short. */
function blockSums(values: Float64Array, block: number): Float64Array {
  const sums = new Float64Array(Math.ceil(values.length / block));
  for (let row = 0; row < values.length; row++) sums[Math.floor(row / block)] += values[row];
  return sums;
}

const squares = (values: Float64Array): number => dotAt(values, 0, values, 0, values.length);

/**
 * By unit, the rows over which its rate swings, beyond its response and its drift: two of the longest blocks whose counts resemble
 * their neighbours'. Zero for a unit with no such blocks.
 */
export function swingRows(bins: Bins): number[] {
  const places = placesOf(bins);
  const drift = Math.ceil(places.length / driftBlocks(places.length * bins.width));
  return bins.trains.map((_, unit) => {
    const rest = countsOf(bins, unit);
    const { course, gains } = factorByTrial(rest, places, drift);
    for (let row = 0; row < rest.length; row++)
      rest[row] -= course[places[row]] * gains[Math.floor(row / drift)];
    const longest = SCALES.map((seconds) => Math.max(1, Math.round(seconds / bins.width))).find((block) => {
      const sums = blockSums(rest, block);
      const least = Math.max(LEAST_CORRELATION, ERRORS / Math.sqrt(sums.length));
      // Less than a spike's worth is rounding, where the course has taken everything.
      return dotAt(sums, 0, sums, 1, sums.length - 1) > least * Math.max(1, squares(sums));
    });
    return 2 * (longest ?? 0);
  });
}

/** The rows of a pair's stretches; zero if its bins may be taken one by one. A steady unit overlaps another's bursts no more than by chance. */
export const stretchOf = (swings: readonly number[], a: number, b: number): number =>
  Math.min(swings[a], swings[b]);

/**
 * The variance of a score, summed in stretches, over that which the model gives it; one at least. The sums are not centred, so
 * an effect must recur: a few stretches can't make it significant, however much they hold.
 * @param scores Each bin's share, under the hypothesis of no effect.
 */
export function inflationOf(scores: Float64Array, variance: number, stretch: number): number {
  return Math.max(1, squares(blockSums(scores, stretch)) / variance || 1);
}

export const INFLATION = {
  type: 'number',
  help: 'What the test statistic was divided by, because both units’ rates swing for long; otherwise 1',
} as const satisfies ColumnSpec;

export const INFLATION_METHOD =
  'Where the rates of both units swung slowly beyond their response and drift, the test was corrected by its design effect over stretches of time (Rao and Scott, 1981).';

/** Inflation below this is within its own noise. */
const NOTABLE = 2;

export function inflationWarning(edges: TableOf<typeof EDGES> & { inflation: Float64Array }): string | false {
  const rows = [...edges.source.keys()].filter(
    (row) => edges.inflation[row] >= NOTABLE && !edges.significant[row],
  );
  return (
    rows.length > 0 &&
    `Both units of these pairs have long bursts or swings of rate, and what links them is confined to too few of those to rule out chance: ${listedPairs(edges, rows)}. ` +
      'They are not reported. A longer recording would tell.'
  );
}
