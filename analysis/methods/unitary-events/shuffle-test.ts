/**
 * The published test takes rates as steady within a window, so it passes two units that share a sharper response. This
 * one compares a window's coincidences with those of all pairings of neighbouring trials, which share that response.
 */
import { countP } from '../../numerics/count-law.ts';
import { pairingMoments } from '../../pairs/neighbours.ts';
import type { Layout } from './windows.ts';

function byTrial(occupied: Int32Array, bins: number): Map<number, number[]> {
  const trials = Map.groupBy(occupied, (place) => Math.floor(place / bins));
  return new Map([...trials].map(([trial, places]) => [trial, places.map((place) => place % bins)]));
}

/** Gives the one-sided p-value of the window that starts at a bin. The trains are as `occupiedBins` gives them. */
export function shuffleTest(
  trains: [Int32Array, Int32Array],
  runs: readonly number[][],
  { bins, span }: Layout,
): (window: number) => number {
  const [a, b] = trains.map((train) => byTrial(train, bins));
  const shared: Map<number, number[]>[] = [];
  for (const run of runs)
    for (const first of run) {
      const own = new Set(a.get(first));
      shared[first] = new Map(
        run.map((second) => [second, b.get(second)?.filter((bin) => own.has(bin)) ?? []]),
      );
    }
  return (window) => {
    const { seen, mean, variance } = pairingMoments(runs, (first, second) => {
      let count = 0;
      for (const bin of shared[first].get(second) ?? [])
        count += Number(bin >= window && bin < window + span);
      return count;
    });
    return seen > mean ? countP(seen, mean, variance) / 2 : 1;
  };
}
