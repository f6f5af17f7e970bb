/** Paths over the sparsity, their criteria, and refits to halves of the data. */
import { median, range, sum } from 'd3-array';
import { dotAt } from '../../numerics/gram.ts';
import { eigenvalues } from '../../numerics/hermitian.ts';
import type { Parameters } from './declaration.ts';
import { spectraOf } from './periodogram.ts';
import type { Spectra } from './periodogram.ts';
import { entryNorms, solve } from './solve.ts';
import type { Fit, Penalty, State } from './solve.ts';

export interface Problem {
  size: number;
  /** By group, then fold. */
  folds: Spectra[][];
  parameters: Pick<Parameters, 'ridge' | 'criterion' | 'sparsity'>;
}

interface Point extends Penalty {
  edges: number;
  criterion: number;
}

export interface Path {
  points: Point[];
  best: Point & { state: State; weights: Float64Array };
}

const RATIO = 0.65;
const MOST_POINTS = 20;
const PATIENCE = 2;
const HELD_OUT = 0.3;

export const spectraIn = ({ folds, size, parameters }: Problem, chosen = range(folds[0].length)): Spectra[] =>
  folds.map((own) => spectraOf(own, chosen, size, parameters.ridge));

/** |Mᵢⱼ|² / (MᵢᵢMⱼⱼ) for the matrix that starts at `first`. */
export function coherenceAt(matrices: Float64Array, first: number, size: number, cell: number): number {
  const [row, column] = [Math.floor(cell / size), cell % size];
  return (
    (matrices[first + cell] ** 2 + matrices[first + size * size + cell] ** 2) /
    (matrices[first + row * (size + 1)] * matrices[first + column * (size + 1)])
  );
}

/** By group, then entry: the root of the mean partial coherence. */
export function edgeWeights(sparse: Float64Array, groups: number, size: number): Float64Array {
  const [area, each] = [size * size, sparse.length / groups];
  return entryNorms(sparse, groups, size).map((norm, at) => {
    const firsts =
      norm > 0 ? range(0, each, 2 * area).map((first) => Math.floor(at / area) * each + first) : [];
    return (
      Math.sqrt(sum(firsts, (first) => coherenceAt(sparse, first, size, at % area)) / firsts.length) || 0
    );
  });
}

/** Twice the Whittle negative log-likelihood. */
function deviance(spectra: readonly Spectra[], { precision, logDeterminants }: Fit): number {
  const bands = logDeterminants.length / spectra.length;
  return sum(spectra, ({ matrices, samples }, group) => {
    const logDeterminant = sum(logDeterminants.slice(group * bands, (group + 1) * bands));
    return (
      2 * samples * (dotAt(matrices, 0, precision, group * matrices.length, matrices.length) - logDeterminant)
    );
  });
}

/** λ_L around the largest eigenvalue that chance gives to what the strong sources leave. */
export function traceGrid(problem: Problem): number[] {
  const { size } = problem;
  const spectra = spectraIn(problem);
  const levels = spectra.flatMap(({ matrices }) =>
    range(0, matrices.length, 2 * size * size).map((first) =>
      median(eigenvalues(matrices.subarray(first, first + 2 * size * size), size)),
    ),
  );
  const chance =
    2 *
    Math.sqrt((size * spectra.length) / sum(spectra, ({ samples }) => samples)) *
    Math.max(0.02, Number(median(levels)));
  return [0.8, 1.6, 3.2].map((times) => times * chance);
}

/** From the λ_Ψ at which there is no edge, down to just past the best. */
export function walkPath(problem: Problem, { trace, sharing }: Omit<Penalty, 'sparsity'>): Path {
  const { size, folds, parameters } = problem;
  const [groups, cut] = [
    folds.length,
    parameters.criterion === 'bic' ? folds[0].length : Math.round((1 - HELD_OUT) * folds[0].length),
  ];
  const spectra = spectraIn(problem, range(cut));
  const heldOut = parameters.criterion === 'bic' ? null : spectraIn(problem, range(cut, folds[0].length));
  const bands = spectra[0].matrices.length / (2 * size * size);
  const samples = sum(spectra, (own) => own.samples);
  const offDiagonal = (values: Float64Array): Float64Array =>
    values.filter((_, at) => (at % (size * size)) % (size + 1) !== 0);
  const top = Math.max(
    ...spectra.map(
      (own) =>
        ((2.001 * groups * own.samples) / samples) *
        offDiagonal(entryNorms(own.matrices, 1, size)).reduce((most, norm) => Math.max(most, norm)),
    ),
  );
  const points: Point[] = [];
  let [best, start, worse]: [Path['best'] | undefined, State | undefined, number] = [undefined, undefined, 0];
  for (const sparsity of parameters.sparsity === null
    ? range(MOST_POINTS).map((step) => top * RATIO ** step)
    : [parameters.sparsity]) {
    const fit = solve(spectra, size, { sparsity, sharing, trace }, { start, tolerance: 2e-3 });
    const weights = edgeWeights(fit.sparse, groups, size);
    const edges = offDiagonal(weights).filter(Boolean).length / 2;
    const free =
      bands * (groups * size + 2 * edges) + sum(fit.ranks, (rank) => 2 * size * rank - rank * rank);
    const criterion = heldOut
      ? deviance(heldOut, fit)
      : deviance(spectra, fit) + Math.log((samples * bands) / groups) * free;
    points.push({ sparsity, sharing, trace, edges, criterion });
    start = fit.state;
    // Until an edge enters, the last of equal fits is the one that says most of what would come next.
    if (!best || criterion < best.criterion || edges === 0)
      [best, worse] = [{ ...points[points.length - 1], state: start, weights }, 0];
    else if (++worse === PATIENCE) break;
    // Past a full graph the criterion gains only by less shrinkage, and would beat a sparse fit that is true.
    if (edges === (groups * size * (size - 1)) / 2) break;
  }
  return { points, best: best as Path['best'] };
}

export function refit(problem: Problem & { chosen: Penalty; start: State }, half: number[]): Float32Array {
  const { sparse } = solve(spectraIn(problem, half), problem.size, problem.chosen, {
    start: problem.start,
    tolerance: 3e-3,
  });
  return Float32Array.from(edgeWeights(sparse, problem.folds.length, problem.size));
}
