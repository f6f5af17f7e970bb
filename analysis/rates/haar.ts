/** Haar thresholding (Reynaud-Bouret et al., 2013, eq 10 and 11), on the window taken as the unit interval. */
import { firstFrom } from '../data/times.ts';
import type { Repeats } from './repeats.ts';
import { widthRange } from './smoother.ts';
import type { Smoother } from './smoother.ts';

/** The paper's j₀. A long recording goes deeper, down to `FINEST_PIECE` seconds. */
const LEVELS = 15;
const FINEST_PIECE = 0.001;
/** With fewer trials ln n is too small a threshold, and the number of spikes stands in for n. */
const FEWEST_TRIALS = 10;

/** A dyadic interval: one cell, or two halves whose difference is kept or not. */
type Node = null | { kept: boolean; left: Node; right: Node };

/** The depth below which a dyadic partition of these trials does not go. */
export function deepestLevel({ length }: Repeats): number {
  return Math.max(LEVELS, Math.floor(Math.log2(length / FINEST_PIECE)));
}

export function haarSmoother(repeats: Repeats, gamma: number): Smoother {
  const { times, trials, length } = repeats;
  const level = gamma * Math.log(trials >= FEWEST_TRIALS ? trials : Math.max(times.length, FEWEST_TRIALS));
  // Eq 10 with both sides multiplied by n 2^(−j/2), which turns a coefficient into a difference of counts.
  const threshold = (count: number): number => Math.sqrt(2 * level * count) + level / 3;
  const deepest = deepestLevel(repeats);

  const grow = (from: number, to: number, spikes: Float64Array, depth: number): Node => {
    if (depth > deepest || spikes.length <= threshold(spikes.length)) return null;
    const middle = (from + to) / 2;
    const early = firstFrom(spikes, middle);
    const kept = Math.abs(2 * early - spikes.length) > threshold(spikes.length);
    const left = grow(from, middle, spikes.subarray(0, early), depth + 1);
    const right = grow(middle, to, spikes.subarray(early), depth + 1);
    return kept || left || right ? { kept, left, right } : null;
  };
  const ends = [0];
  /** Each kept wavelet by the cells at which it starts, changes sign and stops. */
  const wavelets: [number, number, number][] = [];
  const collect = (node: Node, from: number, to: number): number => {
    if (!node) return ends.push(to) - 1;
    const start = ends.length - 1;
    const turn = collect(node.left, from, (from + to) / 2);
    const stop = collect(node.right, (from + to) / 2, to);
    if (node.kept) wavelets.push([start, turn, stop]);
    return stop;
  };
  collect(grow(0, length, times, 0), 0, length);

  const edges = Float64Array.from(ends);
  return {
    edges,
    shape: 'steps',
    ...widthRange(edges),
    reach: (cell) => edges[cell + 1] - edges[cell],
    apply(counts) {
      const before = new Float64Array(edges.length);
      for (let cell = 0; cell < counts.length; cell++) before[cell + 1] = before[cell] + counts[cell];
      const rates = new Float64Array(counts.length).fill(before[counts.length] / length);
      for (const [start, turn, stop] of wavelets) {
        const height = (2 * before[turn] - before[start] - before[stop]) / (edges[stop] - edges[start]);
        for (let cell = start; cell < stop; cell++) rates[cell] += cell < turn ? height : -height;
      }
      return rates;
    },
  };
}
