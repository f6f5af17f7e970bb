/** All that the regressions and the multiplier bootstrap need of a session, from one reading of its trials. */
import { sharedFloat64 } from '../../data/times.ts';
import { diagonalOf } from '../../numerics/covariance.ts';
import { addGram } from '../../numerics/dense.ts';
import { submatrix } from '../../numerics/gram.ts';
import { forEachContrast, freeTrials } from './trials.ts';
import type { Trials } from './trials.ts';

/** Consecutive trials are pooled into blocks, so memory does not grow with their number. */
const MOST_BLOCKS = 100;
const BLOCKS_OF_MANY_CHANNELS = 30;
const CELLS_A_SESSION = 2 ** 22;

export interface Moments {
  /** n·p. */
  samples: number;
  /** Between channels, flat by rows. */
  covariance: Float64Array;
  /** Each channel's standard deviation. */
  scales: Float64Array;
  /** The sums of products within each block, and the samples in it. */
  blocks: { products: Float64Array; samples: number }[];
}

export function momentsOf(blocks: Moments['blocks'], channels: number): Moments {
  const samples = blocks.reduce((sum, block) => sum + block.samples, 0);
  const covariance = new Float64Array(channels * channels);
  for (const { products } of blocks) {
    for (let cell = 0; cell < covariance.length; cell++) covariance[cell] += products[cell] / samples;
  }
  return { samples, covariance, scales: diagonalOf(covariance, channels).map(Math.sqrt), blocks };
}

export function spatialMoments(trials: Trials): Moments {
  const { channels, bins } = trials;
  const [free, cells] = [freeTrials(trials), channels * channels];
  const affordable = Math.max(BLOCKS_OF_MANY_CHANNELS, Math.floor(CELLS_A_SESSION / cells));
  const count = Math.min(free, MOST_BLOCKS, affordable);
  const memory = sharedFloat64(count * cells);
  const blocks = Array.from({ length: count }, (_, block) => ({
    products: memory.subarray(block * cells, (block + 1) * cells),
    samples: 0,
  }));
  forEachContrast(trials, (values, index) => {
    const block = blocks[Math.floor((index * count) / free)];
    addGram(block.products, values, channels, 'columns');
    block.samples += bins;
  });
  return momentsOf(blocks, channels);
}

/** Reuses the memory of `moments`, which is spoilt. */
export function keepChannels(moments: Moments, kept: readonly number[]): Moments {
  const size = moments.scales.length;
  if (kept.length === size) return moments;
  const blocks = moments.blocks.map(({ products, samples }) => {
    products.set(submatrix(products, size, kept));
    return { products: products.subarray(0, kept.length ** 2), samples };
  });
  return momentsOf(blocks, kept.length);
}
