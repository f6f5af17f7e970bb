/** Line 4 of Algorithm 1, summed over the steps, with its gradient. */
import { kernels } from '../../numerics/kernels/memory.ts';
import type { Acyclicity } from './acyclic.ts';
import type { Knots } from './knots.ts';
import { headPenalty } from './losses.ts';
import type { Head, Loss } from './losses.ts';
import { knotsAt, mask, matrixSize, newBlock, stepCount } from './model.ts';
import type { Allocate, Block, Model } from './model.ts';

export interface Parts {
  knots: Knots;
  loss: Loss;
  head: Head | null;
  /** β for each cause and target. */
  sparsity: Float64Array;
  acyclicity: Acyclicity | null;
}

export interface Objective {
  blocks: Block[];
  /** Leaves the gradient of the sum over steps of `score` + `cycles` / μ in the blocks, and gives their means. */
  evaluate(mu: number): { score: number; cycles: number };
}

/** Eq. 5. Both must be lent arrays. */
export function interpolate(model: Model, knots: Float64Array, step: number, matrix: Float64Array): void {
  const [[before, share], size] = [knotsAt(model, step), matrix.length];
  matrix.fill(0);
  kernels.addScaled(size, 1 - share, knots.byteOffset + 8 * before * size, matrix.byteOffset);
  if (share > 0)
    kernels.addScaled(size, share, knots.byteOffset + 8 * (before + 1) * size, matrix.byteOffset);
  mask(model, matrix);
}

function addSparsity({ values, gradient }: Block, penalties: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) {
    const slope = penalties[at] * (Number(values[at] > 0) - Number(values[at] < 0));
    sum += slope * values[at];
    gradient[at] += slope;
  }
  return sum;
}

function addCycles(
  { values, gradient }: Block,
  hidden: number,
  squares: Float64Array,
  penalty: Acyclicity,
  weight: number,
): number {
  for (let edge = 0, at = 0; edge < squares.length; edge++) {
    let sum = 0;
    for (const end = at + hidden; at < end; at++) sum += values[at] * values[at];
    squares[edge] = sum;
  }
  const value = penalty(squares);
  for (let edge = 0, at = 0; edge < squares.length; edge++)
    for (const end = at + hidden; at < end; at++) gradient[at] += 2 * weight * squares[edge] * values[at];
  return value;
}

export function objectiveOf(
  model: Model,
  { knots, loss, head, sparsity, acyclicity }: Parts,
  allocate: Allocate,
): Objective {
  const [size, steps, { series, hidden }] = [matrixSize(model), stepCount(model), model];
  const [matrix, squares] = [newBlock(size, allocate), allocate(series * series)];
  const penalties = allocate(size);
  for (let at = 0; at < size; at++) penalties[at] = sparsity[Math.floor(at / hidden)];
  const blocks = [...knots.blocks, ...loss.blocks];
  const [from, to] = [matrix.gradient.byteOffset, knots.matrices.gradient.byteOffset];
  return {
    blocks,
    evaluate(mu) {
      for (const { gradient } of new Set([knots.matrices, ...blocks])) gradient.fill(0);
      knots.forward?.();
      loss.shuffle?.();
      let [score, cycles] = [0, 0];
      for (let step = 0; step < steps; step++) {
        interpolate(model, knots.matrices.values, step, matrix.values);
        score += loss.at(step, matrix) + addSparsity(matrix, penalties);
        // At every step, since a mixture of two acyclic knots can have cycles.
        if (acyclicity) cycles += addCycles(matrix, hidden, squares, acyclicity, 1 / mu);
        mask(model, matrix.gradient);
        const [before, share] = knotsAt(model, step);
        kernels.addScaled(size, 1 - share, from, to + 8 * before * size);
        if (share > 0) kernels.addScaled(size, share, from, to + 8 * (before + 1) * size);
      }
      knots.backward?.();
      return { score: score / steps + (head ? headPenalty(head, steps) : 0), cycles: cycles / steps };
    },
  };
}
