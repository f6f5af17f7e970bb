/** Every estimator first chooses a smoother from the data, and then applies it to the counts in its cells. */
import { cellCounts } from './repeats.ts';
import type { Repeats } from './repeats.ts';

export interface Smoother {
  /** Cells, from 0 to the trials' length. They are as narrow as the smoother needs, and no narrower. */
  edges: Float64Array;
  /** Whether the rate is constant within each cell, or passes smoothly through the cells' centres. */
  shape: 'steps' | 'smooth';
  /** The narrowest bandwidth that it uses, or its shortest piece (s). */
  finest: number;
  /** The widest. */
  widest: number;
  /** About how many seconds of each trial the estimate in a cell averages over. */
  reach(cell: number): number;
  /** Spikes per second in each cell, from its count. Keeps the total, but may go below zero. */
  apply(counts: Float64Array): Float64Array;
  /** The same for `LANES` sets of counts at once, in place, where that is faster. */
  applyToLanes?(counts: Float64Array): void;
}

/** Sets of counts that are smoothed together, held cell by cell. One alone would leave the processor waiting on each sum. */
export const LANES = 4;

export function smoothLanes(smoother: Smoother, counts: Float64Array): void {
  if (smoother.applyToLanes) return smoother.applyToLanes(counts);
  const own = new Float64Array(counts.length / LANES);
  for (let lane = 0; lane < LANES; lane++) {
    for (let cell = 0; cell < own.length; cell++) own[cell] = counts[cell * LANES + lane];
    const rates = smoother.apply(own);
    for (let cell = 0; cell < own.length; cell++) counts[cell * LANES + lane] = rates[cell];
  }
}

/** Raises one lane's rates to zero at least, and returns the factor that then makes them integrate to `total`. */
export function clipLane(
  rates: Float64Array,
  edges: Float64Array,
  total: number,
  lane = 0,
  lanes = 1,
): number {
  let kept = 0;
  for (let cell = 0, at = lane; at < rates.length; cell++, at += lanes) {
    if (rates[at] < 0) rates[at] = 0;
    kept += rates[at] * (edges[cell + 1] - edges[cell]);
  }
  return kept > 0 ? total / kept : 0;
}

/** The rate in one trial, from counts summed over `trials`. What falls below zero is taken from the rest. */
export function ratesFrom(smoother: Smoother, counts: Float64Array, trials: number): Float64Array {
  const rates = smoother.apply(counts);
  let total = 0;
  for (let cell = 0; cell < counts.length; cell++) total += counts[cell];
  const scale = clipLane(rates, smoother.edges, total / trials);
  for (let cell = 0; cell < rates.length; cell++) rates[cell] *= scale;
  return rates;
}

export function estimateRates(smoother: Smoother, { times, trials }: Repeats): Float64Array {
  return ratesFrom(smoother, cellCounts(times, smoother.edges), trials);
}

/** The narrowest and widest of some cells. */
export function widthRange(edges: Float64Array): Pick<Smoother, 'finest' | 'widest'> {
  const range = { finest: Infinity, widest: 0 };
  for (let cell = 1; cell < edges.length; cell++) {
    range.finest = Math.min(range.finest, edges[cell] - edges[cell - 1]);
    range.widest = Math.max(range.widest, edges[cell] - edges[cell - 1]);
  }
  return range;
}

/** The histogram on any partition (Reynaud-Bouret et al., 2013, eq 2). */
export function histogram(edges: Float64Array): Smoother {
  const reach = (cell: number): number => edges[cell + 1] - edges[cell];
  return {
    edges,
    shape: 'steps',
    ...widthRange(edges),
    reach,
    apply: (counts) => counts.map((count, cell) => count / reach(cell)),
  };
}
