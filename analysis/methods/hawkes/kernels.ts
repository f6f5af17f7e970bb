/** One target's kernels: the weighted lasso B and its refit BO (Reynaud-Bouret et al., 2013, §5.3), and each source's test. */
import { greatest, range, sum } from 'd3-array';
import { GramFactor, dotAt, submatrix } from '../../numerics/gram.ts';
import { invertGram } from '../../numerics/inverse.ts';
import { weightedLasso } from '../../numerics/lasso.ts';
import type { Design } from '../../point-process/design.ts';
import { testInputs } from '../../point-process/edge-test.ts';
import type { Block, Evidence } from '../../point-process/edge-test.ts';
import { blindBins } from '../../point-process/network.ts';
import type { NetworkProblem } from '../../point-process/network.ts';

/** What is measured of each source, in this order. NaN where it could not be tested. */
const FIGURES = ['p', 'z', 'firstBin', 'weight', 'weightError', 'lag'] as const;

/** The first four are by column of the design, in spikes/s. */
export type TargetFit = Record<
  'lasso' | 'refit' | 'estimate' | 'error' | (typeof FIGURES)[number],
  Float64Array
> & { converged: boolean };

/**
 * The weights d of eq 29. The paper's ln(n(b − a)) takes the time in seconds; counting it in fifty longest lags
 * is the same at 20 ms, and does not depend on the unit of time.
 */
export function lassoWeights(design: Design, target: number, gamma: number): Float64Array {
  const { bins, width } = design.lags;
  const size = design.units * bins;
  const level = gamma * Math.max(1, Math.log(design.seconds / (50 * bins * width)));
  const weights = new Float64Array(size);
  for (let column = 0; column < size; column++) {
    const [square, most] = [
      design.squares[target * size + column],
      design.mostInBin[Math.floor(column / bins)],
    ];
    weights[column] = Math.sqrt(2 * level * square) + (level * most) / 3;
  }
  return weights;
}

function lassoAndRefit(
  design: Design,
  target: number,
  gamma: number,
): Pick<TargetFit, 'lasso' | 'refit' | 'converged'> {
  const size = design.units * design.lags.bins;
  const moments = design.moments.subarray(target * size, (target + 1) * size);
  const { coefficients, support, converged } = weightedLasso(
    design.gram,
    moments,
    lassoWeights(design, target, gamma),
  );
  const factor = new GramFactor(submatrix(design.gram, size, support), support.length);
  const onSupport = factor.solve(Float64Array.from(support, (column) => moments[column]));
  const refit = new Float64Array(size);
  for (const [index, column] of support.entries()) refit[column] = onSupport[index];
  return { lasso: coefficients, refit, converged };
}

/** The best run of bins, with its neighbours for as long as they keep its sign. */
function lobeOf(estimate: Float64Array, { from, to, z }: Evidence): number[] {
  while (estimate[from - 1] * z > 0) from--;
  while (estimate[to] * z > 0) to++;
  return range(from, to);
}

function measureSource(
  design: Design,
  target: number,
  source: number,
  block: Block,
  evidence: Evidence,
  fit: TargetFit,
): void {
  const { bins, width } = design.lags;
  const { columns } = block;
  const count = columns.length;
  const inverse = invertGram(block.gram, count);
  const estimate = block.moments.map((_, place) => dotAt(inverse, place * count, block.moments, 0, count));
  /** Of a sum of coefficients, at the target's rate in those bins. One spike is added, so that silence is not certainty. */
  const errorOf = (from: number, to: number): number => {
    let [seen, exposure, variance] = [1, 0, 0];
    for (let place = from; place < to; place++) {
      seen += design.counts[target * design.exposures.length + columns[place]];
      exposure += design.exposures[columns[place]];
      for (let other = from; other < to; other++) variance += inverse[place * count + other];
    }
    return Math.sqrt((variance * seen) / exposure);
  };
  for (let place = 0; place < count; place++) {
    fit.estimate[columns[place]] = estimate[place];
    fit.error[columns[place]] = errorOf(place, place + 1);
  }
  const lobe = lobeOf(estimate, evidence);
  const peak = greatest(lobe, (place) => estimate[place] * evidence.z) ?? evidence.from;
  fit.p[source] = evidence.p;
  fit.z[source] = evidence.z;
  fit.firstBin[source] = columns[evidence.from] % bins;
  fit.weight[source] = width * sum(lobe, (place) => estimate[place]);
  fit.weightError[source] = width * errorOf(lobe[0], lobe[0] + lobe.length);
  fit.lag[source] = ((columns[peak] % bins) + 0.5) * width;
}

export function fitTarget(problem: NetworkProblem & { gamma: number }, target: number): TargetFit {
  const { design, gamma } = problem;
  const unknown = (length: number): Float64Array => new Float64Array(length).fill(NaN);
  const fit = {
    ...lassoAndRefit(design, target, gamma),
    estimate: unknown(design.exposures.length),
    error: unknown(design.exposures.length),
    ...Object.fromEntries(FIGURES.map((name) => [name, unknown(design.units)])),
  } as TargetFit;
  const { blocks, evidence } = testInputs(design, target, blindBins(problem, target));
  for (const [source, own] of evidence.entries()) {
    if (own) measureSource(design, target, source, blocks[source], own, fit);
  }
  return fit;
}
