/** Chooses the lag bins of a kernel, so that each can be estimated however few the spikes. */
import { firstFrom } from '../../data/times.ts';

/** Bins and baseline steps are widened until they hold about this many spikes. */
export const SPIKES_PER_COLUMN = 30;
/** The log likelihood that a jump in the correlogram must gain. */
const JUMP_COST = 4;

function countPairs(source: Float64Array, target: Float64Array, edges: readonly number[]): number[] {
  const pairs = edges.map(() => 0);
  for (const time of source) {
    for (let spike = firstFrom(target, time), bin = 0; spike < target.length; spike++) {
      while (target[spike] - time > edges[bin]) bin++;
      if (bin === edges.length) break;
      if (target[spike] > time) pairs[bin]++;
    }
  }
  return pairs;
}

/** The bins after which the correlogram jumps, by optimal partitioning (Jackson et al., 2005). */
function jumps(seen: readonly number[], expected: readonly number[]): number[] {
  const best = [{ score: 0, ends: [] as number[] }];
  for (let last = 0; last < seen.length; last++) {
    best.push({ score: -Infinity, ends: [] });
    for (let first = last, count = 0, mean = 0; first >= 0; first--) {
      count += seen[first];
      mean += expected[first];
      const score = best[first].score + (count && count * Math.log(count / mean)) - JUMP_COST;
      if (mean > 0 && score > best[last + 1].score)
        best[last + 1] = { score, ends: [...best[first].ends, last] };
    }
  }
  return best[seen.length].ends.slice(0, -1);
}

/**
 * Those of the `candidates` at which a bin ends: once it has enough pairs of spikes, seen or expected, and wherever
 * the correlogram jumps. No lag under `shortest` can occur.
 */
export function kernelEdges(
  source: Float64Array,
  target: Float64Array,
  seconds: number,
  candidates: readonly number[],
  shortest = 0,
): number[] {
  const possible = candidates.filter((edge) => edge > shortest);
  const seen = countPairs(source, target, possible);
  const expected = possible.map(
    (edge, bin) => (source.length * target.length * (edge - (possible[bin - 1] ?? shortest))) / seconds,
  );
  const forced = jumps(seen, expected);
  let [count, mean] = [0, 0];
  return possible.filter((_, bin) => {
    count += seen[bin];
    mean += expected[bin];
    const ends = Math.max(count, mean) >= SPIKES_PER_COLUMN || forced.includes(bin);
    if (ends) [count, mean] = [0, 0];
    return ends;
  });
}
