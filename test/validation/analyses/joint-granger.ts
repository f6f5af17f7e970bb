import { mean, range, sum } from 'd3-array';
import { estimate } from '../../../analysis/methods/joint-granger/estimate.ts';
import { fusedSolver } from '../../../analysis/methods/joint-granger/fit.ts';
import { jointGranger } from '../../../analysis/methods/joint-granger/index.ts';
import { sparsityGrid } from '../../../analysis/methods/joint-granger/tuning.ts';
import { multiply } from '../../../analysis/numerics/dense.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { geometric } from '../../../analysis/selection/stability.ts';
import { unitName } from '../../../analysis/simulate/recording.ts';
import { asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { entityFrom, onThisThread, simulateWithFactors, twoMatrices } from '../scenarios/joint-processes.ts';
import { areaUnder, recovery, unselectedChannels, unselectedChecks } from '../scenarios/selected-edges.ts';
import { MOTIFS, repeated, steadyNetwork } from '../scenarios/spike-networks.ts';

export const method = `The paper's set-up (§4) with its own tuning and factor rule, 30 replicates a row. It does not give the sizes of the coefficients or the overlap: here those off the diagonal are as large as those on it, and "alike" matrices share half of them. Rates are over all p² entries, and NFD is the unsquared ratio of norms. The exact checks are among the unit tests. The checks on spikes use the defaults.`;

const PUBLISHED = {
  tuning: 'published',
  factorRule: 'mean',
  mostFactors: 1000,
  sparsity: null,
  fusion: null,
} as const;
const SIZES: Record<number, number[]> = { 10: [30, 0.06, 2], 20: [40, 0.03, 3], 30: [50, 0.02, 4] };
/** Series, radius, shared part; then MC and NFD, separate and joint. */
const ROWS = [
  [10, 0.6, 1, 0.79, 0.96, 0.64, 0.35],
  [20, 0.6, 1, 0.92, 0.99, 0.48, 0.28],
  [30, 0.6, 1, 0.96, 1, 0.47, 0.32],
  [10, 0.8, 1, 0.85, 0.96, 0.5, 0.25],
  [10, 0.6, 0.5, 0.8, 0.93, 0.59, 0.39],
  [20, 0.6, 0.5, 0.9, 0.96, 0.46, 0.32],
  [30, 0.6, 0.5, 0.94, 0.97, 0.42, 0.32],
];
const UNSTATED =
  'The paper’s AICc lets in a fifth to a third of the absent edges here, more than it reports, and the fused fit keeps that λ₁. The default tuning lets in far fewer. The paper gives its coefficients only in a figure.';

function ratesOf(truth: number[], found: ArrayLike<number>): [falseRate: number, trueRate: number] {
  const rate = (isTrue: boolean) =>
    Number(mean(truth, (entry, at) => ((entry !== 0) === isTrue ? Number(found[at] !== 0) : undefined)));
  return [rate(false), rate(true)];
}

async function replicate(series: number, radius: number, shared: number, seed: number) {
  const [[steps, density, factors], random] = [SIZES[series], new Random(series, seed)];
  const matrices = twoMatrices(series, density, radius, shared, random);
  const runs = matrices.map((matrix) => simulateWithFactors(matrix, steps + 1, factors, random));
  const found = await estimate(
    runs.map((run) => entityFrom(run.subarray(0, -series), series)),
    PUBLISHED,
    onThisThread,
  );
  const truth = matrices.flatMap((matrix) => [...matrix]);
  const scores = [
    found.alone.flatMap(({ separate }) => [...separate.coefficients]),
    [...found.joint.coefficients],
  ].map((fit) => {
    const [wrong, right] = ratesOf(truth, fit);
    const forecast = sum(runs, (run, place) => {
      const own = Float64Array.from(fit.slice(place * series ** 2, (place + 1) * series ** 2));
      return sum(
        multiply(own, run.slice(-2 * series, -series), { rows: series, depth: series, columns: 1 }),
        (value, at) => (value - run[run.length - series + at]) ** 2,
      );
    });
    return {
      matthews: (right - wrong) / Math.sqrt((right + wrong) * (2 - right - wrong)) || 0,
      distance: Math.hypot(...truth.map((entry, at) => entry - fit[at])) / Math.hypot(...truth),
      forecast,
    };
  });
  return { ...found, truth, scores, surplus: found.alone.map((own) => own.factors - factors) };
}

export async function* checks(): AsyncIterable<Check> {
  const arrow = (values: number[]) => values.map((value) => value.toFixed(2)).join(' → ');
  for (const [series, radius, shared, ...paper] of ROWS) {
    const all = await Promise.all(range(30).map((seed) => replicate(series, radius, shared, seed)));
    const [matthews, distance, forecast] = (['matthews', 'distance', 'forecast'] as const).map((key) =>
      range(2).map((at) => Number(mean(all, ({ scores }) => scores[at][key]))),
    );
    yield {
      what: `p = ${series}, radius ${radius}, ${shared === 1 ? 'equal' : 'alike'}: MC, separate → joint`,
      paper: arrow(paper.slice(0, 2)),
      ours: arrow(matthews),
      accepted: 'rising, each within 0.08',
      met: matthews[1] > matthews[0] && matthews.every((value, at) => Math.abs(value - paper[at]) <= 0.08),
      reason: UNSTATED,
    };
    yield {
      what: 'NFD',
      paper: arrow(paper.slice(2)),
      ours: arrow(distance),
      accepted: shared === 1 ? 'a fifth lower' : 'lower',
      met: distance[1] < (shared === 1 ? 0.8 : 1) * distance[0],
      reason: UNSTATED,
    };
    if (shared < 1 || radius > 0.6) continue;
    yield {
      what: 'Forecast error, joint over separate',
      paper: '0.95',
      ...within(forecast[1] / forecast[0], -Infinity, 1.02),
    };
    const surplus = all.flatMap((one) => one.surplus);
    yield {
      what: 'Factors counted right, or one over',
      paper: series < 30 ? '99%' : '93%',
      ...within(Number(mean(surplus, (more) => Number(more === 0 || more === 1))), 0.85, Infinity, asPercent),
      reason: UNSTATED,
    };
  }
  const disjoint = await Promise.all(range(20).map((seed) => replicate(10, 0.6, 0, seed)));
  const areas = [0, 1].map((share) =>
    Number(
      mean(disjoint, ({ entities, truth, joint }) => {
        const [solve, [top]] = [fusedSolver(entities), sparsityGrid(entities)];
        return areaUnder(
          geometric(top, top / 100, 12).map((sparsity) =>
            ratesOf(truth, solve({ sparsity, fusion: share * joint.fusion, shrinksOwn: true }).coefficients),
          ),
        );
      }),
    ),
  );
  yield {
    what: 'p = 10, disjoint edges: AUROC, separate → joint',
    paper: '0.91 → 0.91',
    ours: arrow(areas),
    accepted: 'each within 0.08',
    met: areas.every((area) => Math.abs(area - 0.91) <= 0.08),
    reason: UNSTATED,
  };

  yield* unselectedChecks(jointGranger);
  yield await unselectedChannels(jointGranger, 300);
  const results = await repeated(jointGranger, 20, (random) =>
    steadyNetwork(
      range(12).map(() => 4 + 6 * random.uniform()),
      MOTIFS,
      600,
      random,
    ),
  );
  const { power, falseShare } = recovery(
    results.map((result) => [
      result,
      (from, to) => MOTIFS.some(({ source, target }) => unitName(source) === from && unitName(target) === to),
    ]),
  );
  yield {
    what: 'A chain, a fork, a collider and an inhibitor among 12 units for 600 s, 20 runs: links selected',
    ...within(power, 0.8, Infinity, asPercent),
  };
  yield {
    what: 'Selected links that are false',
    ...within(falseShare, -Infinity, 0.1, asPercent),
    reason: 'The delays are about half a bin, so a path of two steps can pass for one.',
  };
}
