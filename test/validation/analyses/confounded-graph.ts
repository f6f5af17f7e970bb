import { mean, median, range, sum } from 'd3-array';
import { METHODS, walkPath } from '../../../analysis/methods/confounded-graph/fit.ts';
import { confoundedGraph } from '../../../analysis/methods/confounded-graph/index.ts';
import { gather } from '../../../analysis/methods/confounded-graph/local.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { anchoredSamples, speedSession } from '../scenarios/confounded-counts.ts';
import { recovery, unselectedChecks } from '../scenarios/selected-edges.ts';
import { repeated } from '../scenarios/spike-networks.ts';

export const method = `The paper's generator (§6.1), with a bandwidth for each entry, 20 points and AIC, 20 replicates a row. Its errors are in a figure without numbers, and it gives neither the range of the entries nor how the anchors are made positive definite. Here entries are uniform on ±1 and the diagonal just dominates. The exact checks are among the unit tests. The checks on counts use the defaults, whose threshold was added after seeing these simulations.`;

const PAPER_BOUNDS: Record<number, number> = { 10: 0.078, 15: 0.117, 20: 0.117, 25: 0.117 };

export async function* checks(): AsyncIterable<Check> {
  for (const series of [10, 15, 20, 25]) {
    const all = range(20).map((seed) => {
      const { samples, truth } = anchoredSamples(series, 2, new Random(series, seed));
      const problem = {
        ...gather(samples, { points: 20, bandwidth: null, bandwidths: 'each' }, false),
        parameters: { ridge: 0.001, bound: null, criterion: 'aic' } as const,
      };
      return METHODS.map((name) => walkPath(problem, name).best).map(({ common, bound }) => ({
        bound,
        error: sum(truth, (entry, cell) => (entry - common[cell]) ** 2),
      }));
    });
    const errors = range(4).map((at) => Number(mean(all, (own) => own[at].error)));
    yield {
      what: `p = ${series}: squared error of JNE, Ke-CLIME, Re-CLIME and plain CLIME`,
      paper: 'the first three rising',
      ours: errors.map((error) => error.toFixed(1)).join(', '),
      accepted: 'the same',
      met: errors[0] < errors[1] && errors[1] < errors[2],
      reason:
        'An anchor spans 20 samples, too few to estimate a change by, so the methods differ mostly in how far they shrink. The order depends on the size of the signal, which the paper does not give.',
    };
    yield {
      what: 'The median λ of JNE',
      paper: String(PAPER_BOUNDS[series]),
      ...within(
        Number(median(all, ([own]) => own.bound)),
        PAPER_BOUNDS[series] / 3,
        3 * PAPER_BOUNDS[series],
        (bound) => bound.toFixed(3),
      ),
    };
  }
  const results = await repeated(confoundedGraph, 20, (random) => speedSession(20, 6, 500, random), {
    confounder: 'speed',
  });
  const pairOf = (name: unknown) => (Number(String(name).slice(1)) - 1) >> 1;
  const isTrue = (source: unknown, target: unknown) =>
    pairOf(source) === pairOf(target) && pairOf(source) < 5;
  const { power, falseShare } = recovery(results.map((result) => [result, isTrue]));
  yield {
    what: '20 units whose rates are U-shaped in speed, 500 trials, 20 runs: true edges selected',
    ...within(power, 0.9, Infinity, asPercent),
  };
  yield { what: 'Selected edges that are false', ...within(falseShare, -Infinity, 0.1, asPercent) };
  const falseEdges = (column: string) =>
    Number(
      mean(
        results,
        ({ tables: { edges } }) =>
          (edges.source as string[]).filter(
            (source, row) => edges[column][row] !== 0 && !isTrue(source, edges.target[row]),
          ).length,
      ),
    );
  const counts = ['weight', 'regressed', 'plain'].map(falseEdges);
  yield {
    what: 'False edges in the fits of JNE, Re-CLIME and plain CLIME',
    ours: counts.map((count) => count.toFixed(1)).join(', '),
    accepted: 'fewest by JNE',
    met: counts[0] < Math.min(counts[1], counts[2]),
  };
  const isMostChanged = results.map(({ tables: { edges } }) => {
    const sizes = edges.modulation as Float64Array;
    const row = sizes.indexOf(Math.max(...sizes));
    return Number(sizes[row] > 0 && edges.source[row] === 'u11' && edges.target[row] === 'u12');
  });
  yield {
    what: 'The one edge whose sign turns with speed is the most modulated',
    ...within(Number(mean(isMostChanged)), 0.8, Infinity, asPercent),
  };
  yield* unselectedChecks(confoundedGraph);
}
