/** What a rate is estimated from: the spikes of repeated trials, laid over one another. */
import { mergeTrains } from '../data/merge.ts';
import { EDGE_TOLERANCE } from '../data/times.ts';
import type { Random } from '../numerics/random.ts';

/** The aggregated process Nᵃ. A recording without trials is one trial. */
export interface Repeats {
  /** Every trial covers [0, length). */
  length: number;
  trials: number;
  /** Ascending. */
  times: Float64Array;
  /** The trial of each time. */
  labels: Int32Array;
}

export function poolTrials(trials: readonly Float64Array[], length: number): Repeats {
  return { length, trials: trials.length, ...mergeTrains(trials) };
}

export function evenEdges(length: number, cells: number): Float64Array {
  const edges = new Float64Array(cells + 1);
  for (let edge = 0; edge <= cells; edge++) edges[edge] = (length * edge) / cells;
  return edges;
}

/** The cell of each of some ascending times. Those past the last edge count as in the last cell. */
export function cellsOf(times: Float64Array, edges: Float64Array): Int32Array {
  const cells = new Int32Array(times.length);
  for (let spike = 0, cell = 0; spike < times.length; spike++) {
    while (cell < edges.length - 2 && times[spike] >= edges[cell + 1] - EDGE_TOLERANCE) cell++;
    cells[spike] = cell;
  }
  return cells;
}

export function cellCounts(times: Float64Array, edges: Float64Array): Float64Array {
  const counts = new Float64Array(edges.length - 1);
  for (const cell of cellsOf(times, edges)) counts[cell]++;
  return counts;
}

/** A division of the spikes into parts that are independent of one another. */
export interface Folds {
  /** The fold of each spike. */
  labels: Int32Array;
  /** How many trials each fold holds, or what part of the only one. */
  sizes: number[];
}

/**
 * Trials are dealt out in turn, so that a burst stays within one fold. A single trial is split spike by
 * spike at random, which leaves independent parts if it is Poisson; equal times stay together.
 */
export function splitIntoFolds({ trials, times, labels }: Repeats, most: number, random: Random): Folds {
  if (trials > 1) {
    const count = Math.min(trials, most);
    return {
      labels: labels.map((trial) => trial % count),
      sizes: Array.from({ length: count }, (_, fold) => Math.ceil((trials - fold) / count)),
    };
  }
  let fold = 0;
  return {
    labels: labels.map((_, spike) =>
      times[spike] === times[spike - 1] ? fold : (fold = random.integer(most)),
    ),
    sizes: Array.from({ length: most }, () => 1 / most),
  };
}

/** Counts by cell, one array a fold. */
export function foldCounts(
  times: Float64Array,
  { labels, sizes }: Folds,
  edges: Float64Array,
): Float64Array[] {
  const counts = sizes.map(() => new Float64Array(edges.length - 1));
  const cells = cellsOf(times, edges);
  for (let spike = 0; spike < cells.length; spike++) counts[labels[spike]][cells[spike]]++;
  return counts;
}

/** n² − Σ n_fold²: the number of ordered pairs of trials that lie in different folds. */
export function pairsAcross({ sizes }: Folds): number {
  return sizes.reduce((sum, size) => sum + size) ** 2 - sizes.reduce((sum, size) => sum + size ** 2, 0);
}
