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
}

/** The rate in one trial, from counts summed over `trials`. What falls below zero is taken from the rest. */
export function ratesFrom(smoother: Smoother, counts: Float64Array, trials: number): Float64Array {
  const { edges } = smoother;
  const rates = smoother.apply(counts);
  let total = 0;
  let kept = 0;
  for (let cell = 0; cell < rates.length; cell++) {
    if (rates[cell] < 0) rates[cell] = 0;
    total += counts[cell];
    kept += rates[cell] * (edges[cell + 1] - edges[cell]);
  }
  const scale = kept > 0 ? total / (kept * trials) : 0;
  for (let cell = 0; cell < rates.length; cell++) rates[cell] *= scale;
  return rates;
}

export function estimateRates(smoother: Smoother, { times, trials }: Repeats): Float64Array {
  return ratesFrom(smoother, cellCounts(times, smoother.edges), trials);
}

/** The narrowest and widest of some cells. */
export function widthRange(edges: Float64Array): Pick<Smoother, 'finest' | 'widest'> {
  const widths = edges.subarray(1).map((edge, cell) => edge - edges[cell]);
  return { finest: widths.reduce((a, b) => Math.min(a, b)), widest: widths.reduce((a, b) => Math.max(a, b)) };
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
