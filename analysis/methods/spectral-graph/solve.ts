/**
 * Sglasso, LVSglasso and their group form (Foti et al., 2016, eqs. 9, 12, 16 and 17) by consensus ADMM. Its steps are
 * those of Appendices A and B, with eqs. 22 and 29 mended. Arrays hold a Hermitian matrix for each group and band.
 */
import { sum } from 'd3-array';
import { dotAt } from '../../numerics/gram.ts';
import { mapEigenvalues } from '../../numerics/hermitian.ts';
import { balance, blockFactor } from '../../numerics/proximal.ts';
import type { Convergence } from '../../numerics/proximal.ts';
import type { Spectra } from './periodogram.ts';

export interface Penalty {
  /** For sums over i < j. With G groups, λ₁ is (1 − sharing) times this, and λ₂ is sharing × √G times it. */
  sparsity: number;
  sharing: number;
  /** Infinity for no hidden sources. */
  trace: number;
}

/** The consensus copies of Ψ and L, the scaled multiplier of R = Ψ − L, and μ. */
export interface State {
  sparse: Float64Array;
  lowRank: Float64Array;
  multiplier: Float64Array;
  step: number;
}

export interface Fit extends Convergence {
  /** R, which is positive definite; Ψ, with exact zeros; and L, with exact ranks. */
  precision: Float64Array;
  sparse: Float64Array;
  lowRank: Float64Array;
  /** By group and band. */
  logDeterminants: number[];
  ranks: number[];
  residuals: [primal: number, dual: number][];
  state: State;
}

const RELAXATION = 1.6;

/** By group, then entry: the norm over bands. */
export function entryNorms(matrices: Float64Array, groups: number, size: number): Float64Array {
  const [area, each] = [size * size, matrices.length / groups];
  const squares = new Float64Array(groups * area);
  for (let first = 0; first < matrices.length; first += area)
    for (let cell = 0, into = Math.floor(first / each) * area; cell < area; cell++)
      squares[into + cell] += matrices[first + cell] ** 2;
  return squares.map(Math.sqrt);
}

/** Eqs. 33 and 34. Each pair is in both triangles, so the thresholds are half the penalties. */
function shrinkEntries(
  matrices: Float64Array,
  groups: number,
  size: number,
  within: number,
  across: number,
): void {
  const [area, each] = [size * size, matrices.length / groups];
  const factors = entryNorms(matrices, groups, size);
  for (let cell = 0; cell < area; cell++) {
    let square = 0;
    for (let at = cell; at < factors.length; at += area) square += Math.max(0, factors[at] - within / 2) ** 2;
    const shared = blockFactor(Math.sqrt(square), across / 2);
    for (let at = cell; at < factors.length; at += area)
      factors[at] = cell % (size + 1) === 0 ? 1 : shared * blockFactor(factors[at], within / 2);
  }
  for (let first = 0; first < matrices.length; first += area)
    for (let cell = 0, from = Math.floor(first / each) * area; cell < area; cell++)
      matrices[first + cell] *= factors[from + cell];
}

/** Groups are weighted by their samples. */
export function solve(
  spectra: readonly Spectra[],
  size: number,
  { sparsity, sharing, trace }: Penalty,
  {
    start,
    tolerance = 1e-3,
    mostSteps = 1000,
  }: { start?: State; tolerance?: number; mostSteps?: number } = {},
): Fit {
  const [groups, each, block] = [spectra.length, spectra[0].matrices.length, 2 * size * size];
  const weights = spectra.map(({ samples }) => (groups * samples) / sum(spectra, (own) => own.samples));
  const blank = (): Float64Array => new Float64Array(groups * each);
  const [precision, sparse, lowRank] = [blank(), blank(), blank()];
  const agreed =
    start?.sparse.slice() ??
    blank().map((_, at) => Number(at % block < size * size && (at % block) % (size + 1) === 0));
  const [agreedLow, multiplier] = [
    trace < Infinity ? (start?.lowRank.slice() ?? blank()) : blank(),
    start?.multiplier.slice() ?? blank(),
  ];
  const scale = Math.sqrt(sum(spectra, ({ matrices }) => dotAt(matrices, 0, matrices, 0, each)));
  const [logDeterminants, ranks, residuals]: [number[], number[], Fit['residuals']] = [[], [], []];
  let [step, converged] = [start?.step ?? 1, false];
  while (residuals.length < mostSteps && !converged) {
    for (let first = 0; first < precision.length; first += block) {
      const group = Math.floor(first / each);
      const [{ matrices }, pull, offset] = [spectra[group], step * weights[group], group * each];
      for (let at = first; at < first + block; at++) {
        precision[at] = agreed[at] - agreedLow[at] - multiplier[at] - pull * matrices[at - offset];
        sparse[at] = agreed[at] + multiplier[at];
        if (trace < Infinity) lowRank[at] = agreedLow[at] - multiplier[at];
      }
      const root = (value: number): number =>
        value > 0
          ? (value + Math.sqrt(value * value + 4 * pull)) / 2
          : (2 * pull) / (Math.sqrt(value * value + 4 * pull) - value);
      logDeterminants[first / block] = sum(
        mapEigenvalues(precision.subarray(first, first + block), size, root),
        Math.log,
      );
      ranks[first / block] =
        trace < Infinity
          ? mapEigenvalues(
              lowRank.subarray(first, first + block),
              size,
              (value) => value - step * trace,
              step * trace,
            ).length
          : 0;
    }
    shrinkEntries(
      sparse,
      groups,
      size,
      step * sparsity * (1 - sharing),
      step * sparsity * sharing * Math.sqrt(groups),
    );
    const share = RELAXATION / (trace < Infinity ? 3 : 2);
    let [gaps, moves, sizes] = [0, 0, 0];
    for (let at = 0; at < precision.length; at++) {
      const gap = precision[at] - sparse[at] + lowRank[at];
      const move = RELAXATION * (sparse[at] - agreed[at]) + share * gap;
      const lowMove = trace < Infinity ? RELAXATION * (lowRank[at] - agreedLow[at]) - share * gap : 0;
      multiplier[at] += share * gap;
      agreed[at] += move;
      agreedLow[at] += lowMove;
      gaps += gap * gap;
      moves += move * move + lowMove * lowMove;
      sizes += precision[at] ** 2;
    }
    const [primal, dual] = [Math.sqrt(gaps / sizes), Math.sqrt(moves) / step / scale];
    residuals.push([primal, dual]);
    converged = primal < tolerance && dual < tolerance;
    const factor = converged ? 1 : balance(residuals.length, primal, dual);
    if (factor !== 1) for (let at = 0; at < multiplier.length; at++) multiplier[at] *= factor;
    step *= factor;
  }
  return {
    precision,
    sparse,
    lowRank,
    logDeterminants,
    ranks,
    residuals,
    steps: residuals.length,
    converged,
    state: { sparse: agreed, lowRank: agreedLow, multiplier, step },
  };
}
