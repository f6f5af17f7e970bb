/** Kernel estimates with one bandwidth (Reynaud-Bouret et al., 2013, eq 3 and 4), mirrored at the window's ends. */
import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import { evenEdges } from './repeats.ts';
import type { Smoother } from './smoother.ts';

const CELLS_PER_BANDWIDTH = 8;
const FEWEST_CELLS = 64;

interface Kernel {
  /** For a bandwidth of 1. */
  distribution(lag: number): number;
  support: number;
  /** One over its squared norm. */
  reach: number;
}

function kernelSmoother(kernel: Kernel, bandwidth: number, length: number): Smoother {
  const cells = Math.max(FEWEST_CELLS, Math.ceil((CELLS_PER_BANDWIDTH * length) / bandwidth));
  const width = length / cells;
  // Two mirrors make the window periodic, so a kernel wider than that wraps around.
  const radius = Math.ceil((kernel.support * bandwidth) / width);
  const weights = new Float64Array(Math.min(2 * radius + 1, 2 * cells));
  for (let lag = -radius; lag <= radius; lag++) {
    const [from, to] = [lag - 0.5, lag + 0.5].map((edge) => kernel.distribution((edge * width) / bandwidth));
    weights[(lag + radius) % weights.length] += (to - from) / width;
  }
  const sources = Int32Array.from({ length: cells + weights.length }, (_, place) => {
    const wrapped = (((place - radius) % (2 * cells)) + 2 * cells) % (2 * cells);
    return Math.min(wrapped, 2 * cells - 1 - wrapped);
  });
  return {
    edges: evenEdges(length, cells),
    shape: 'smooth',
    finest: bandwidth,
    widest: bandwidth,
    reach: () => Math.min(length, kernel.reach * bandwidth),
    apply(counts) {
      const rates = new Float64Array(cells);
      for (let place = 0; place < sources.length; place++) {
        const count = counts[sources[place]];
        if (count === 0) continue;
        const last = Math.min(place, cells - 1);
        for (let cell = Math.max(0, place - weights.length + 1); cell <= last; cell++) {
          rates[cell] += count * weights[place - cell];
        }
      }
      return rates;
    },
  };
}

/** `bandwidth` is the standard deviation. */
export function gaussianSmoother(bandwidth: number, length: number): Smoother {
  const distribution = (lag: number): number => normalCdf(lag, 0, 1);
  return kernelSmoother({ distribution, support: 5, reach: 2 * Math.sqrt(Math.PI) }, bandwidth, length);
}

/** The mean over `halfWidth` to either side. */
export function slidingWindow(halfWidth: number, length: number): Smoother {
  const distribution = (lag: number): number => Math.min(1, Math.max(0, (lag + 1) / 2));
  return kernelSmoother({ distribution, support: 1, reach: 2 }, halfWidth, length);
}
