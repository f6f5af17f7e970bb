/** Keeping the same-bin graph free of cycles. Matrices are d × d, with a row for each source. */
import { range } from 'd3-array';
import { kernels } from '../../numerics/kernels/memory.ts';
import type { Allocate } from './model.ts';

/** Takes W∘W, and replaces it by the gradient with respect to it. Infinity means that W has left its domain. */
export type Acyclicity = (squares: Float64Array) => number;

const ALPHA = 1.001;
/** Eq. 6 ignores scale, so without this, cycles of noise would get huge gradients where no same-bin edge is real. It is that of one edge of 0.5. */
const LEAST_NORM = 0.25;

/**
 * −ln det(αI − A/norm) + d ln α, with its gradient at a fixed norm. Inside the domain αI − A/norm is an M-matrix, so
 * Gauss–Jordan elimination needs no pivoting.
 */
export function logDeterminantPenalty(
  size: number,
  allocate: Allocate,
  normOf: (squares: Float64Array) => number,
  alpha = ALPHA,
): Acyclicity {
  const [matrix, row, column] = [allocate(size * size), allocate(size), allocate(size)];
  const addresses = [column.byteOffset, row.byteOffset, matrix.byteOffset] as const;
  return (squares) => {
    const scale = 1 / normOf(squares);
    for (let from = 0; from < size; from++) {
      for (let to = 0; to < size; to++) matrix[to * size + from] = -scale * squares[from * size + to];
      matrix[from * (size + 1)] += alpha;
    }
    let value = 0;
    for (let step = 0; step < size; step++) {
      const pivot = matrix[step * (size + 1)];
      if (!(pivot > 0)) return Infinity;
      value -= Math.log(pivot / alpha);
      for (let at = 0; at < size; at++) {
        row[at] = matrix[step * size + at];
        column[at] = matrix[at * size + step];
      }
      // With these, one outer product also turns the pivot's row and column into those of the inverse.
      row[step] += 1;
      column[step] -= 1;
      kernels.addOuter(size, size, -1 / pivot, addresses[0], addresses[1], addresses[2]);
    }
    for (let at = 0; at < matrix.length; at++) squares[at] = scale * matrix[at];
    return value;
  };
}

/** The largest sum of a column. */
function columnNorm(squares: Float64Array, size: number): number {
  let norm = 0;
  for (let to = 0; to < size; to++) {
    let sum = 0;
    for (let at = to; at < squares.length; at += size) sum += squares[at];
    if (sum > norm) norm = sum;
  }
  return norm;
}

/** h_norm of eq. 6, with the gradient of Theorem 1, which holds the norm fixed. */
export function normPenalty(size: number, allocate: Allocate): Acyclicity {
  return logDeterminantPenalty(size, allocate, (squares) => Math.max(LEAST_NORM, columnNorm(squares, size)));
}

/** Zeroes the weakest edge of every cycle, which pruning alone does not rule out. Gives the number of those. */
export function dropCycles(weights: Float64Array, size: number): number {
  const children = range(size).map((): number[] => []);
  const reaches = (from: number, to: number): boolean => {
    const seen = new Set([from]);
    for (const node of seen) for (const child of children[node]) seen.add(child);
    return seen.has(to);
  };
  const edges = range(size * size).filter((at) => weights[at] !== 0);
  let dropped = 0;
  for (const at of edges.sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a]))) {
    const [source, target] = [Math.floor(at / size), at % size];
    if (reaches(target, source)) [weights[at], dropped] = [0, dropped + 1];
    else children[source].push(target);
  }
  return dropped;
}
