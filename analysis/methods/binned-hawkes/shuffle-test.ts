/**
 * The model's rates are constant, so it takes a shared response or drift for excitation. This test has no model: it asks
 * whether the target follows the source more often than it does in neighbouring trials.
 */
import { cutIntoPieces } from '../../data/slice.ts';
import type { Segment } from '../../data/slice.ts';
import { binOf, timesIn } from '../../data/times.ts';
import { countP } from '../../numerics/count-law.ts';
import { neighbourRuns, pairingMoments } from '../../pairs/neighbours.ts';

/** The longest lags that are tried, in bins. Each count starts with the source's own bin. */
const REACHES = [1, 4, 16];
/** In bins: the pieces that stand in for trials. */
const PIECE = 100;

/** Both hold a bin for each spike, ascending. */
function pairsWithin(source: Int32Array, target: Int32Array, reach: number): number {
  let pairs = 0;
  for (let spike = 0, from = 0, to = 0; spike < source.length; spike++) {
    while (from < target.length && target[from] < source[spike]) from++;
    while (to < target.length && target[to] <= source[spike] + reach) to++;
    pairs += to - from;
  }
  return pairs;
}

/** Pieces of time without trials, no longer than a usual stretch. */
export const piecesOf = (segments: readonly Segment[], bin: number, usualBins: number): Segment[] =>
  cutIntoPieces(segments, Math.min(PIECE, usualBins) * bin);

/** One-sided p-values by target and source. Null if there are too few trials to shuffle. */
export function shuffleTest(
  trains: readonly Float64Array[],
  trials: readonly Segment[],
  bin: number,
): number[][] | null {
  const runs = neighbourRuns(trials);
  if (!runs) return null;
  const binned = trains.map((spikes) =>
    trials.map(({ start, stop }) =>
      Int32Array.from(timesIn(spikes, start, stop), (time) => Math.max(0, binOf(time - start, bin))),
    ),
  );
  return binned.map((target) =>
    binned.map((source) => {
      if (source === target) return NaN;
      const tails = REACHES.map((reach) => {
        const { seen, mean, variance } = pairingMoments(runs, (first, second) =>
          pairsWithin(source[first], target[second], reach),
        );
        return seen > mean ? countP(seen, mean, variance) / 2 : 1;
      });
      return Math.min(1, REACHES.length * Math.min(...tails));
    }),
  );
}
