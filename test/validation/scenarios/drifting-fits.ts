/** The estimator of time-varying-var and the baselines of its paper, on one of the paper's examples. */
import { least, range, sum } from 'd3-array';
import type { Cells } from '../../../analysis/methods/time-varying-var/cells.ts';
import { Curves } from '../../../analysis/methods/time-varying-var/curves.ts';
import { fitLagged } from '../../../analysis/methods/time-varying-var/estimate.ts';
import {
  boundFloors,
  principalComponents,
  withoutFactors,
} from '../../../analysis/methods/time-varying-var/factors.ts';
import { localMoments, usualFactorBandwidth } from '../../../analysis/methods/time-varying-var/kernel.ts';
import type { LocalMoments } from '../../../analysis/methods/time-varying-var/kernel.ts';
import { staticLasso } from '../../../analysis/methods/time-varying-var/local-lasso.ts';
import {
  localCorrelation,
  localPrecision,
  residualsOf,
} from '../../../analysis/methods/time-varying-var/precision.ts';
import type { LocalPrecision } from '../../../analysis/methods/time-varying-var/precision.ts';
import { refit } from '../../../analysis/methods/time-varying-var/select.ts';
import { allPairs } from '../../../analysis/numerics/covariance.ts';
import { dotAt } from '../../../analysis/numerics/gram.ts';
import { graphicalLasso } from '../../../analysis/numerics/graphical-lasso.ts';
import { logDeterminant } from '../../../analysis/numerics/inverse.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import {
  cellsOf,
  driftingSeries,
  everNonzero,
  graphScores,
  meanDistance,
  transitionScores,
} from './drifting-series.ts';
import type { Drifting } from './drifting-series.ts';
import { onThisThread } from './joint-processes.ts';

type Graph = Pick<LocalPrecision, 'precision' | 'linked'>;

/** With the same extended BIC and threshold as CLIME. */
function localGlasso(residuals: LocalMoments, cell: number): Graph {
  const { series } = residuals.cells;
  const { correlation, scales, samples } = localCorrelation(residuals, cell);
  const pairs = allPairs(series);
  const fits = [4.2, 3.6, 3.1, 2.7, 2.3, 2].map((errors) => {
    const penalty = errors / Math.sqrt(samples);
    const { precision } = graphicalLasso(
      correlation,
      correlation.map(() => penalty),
      series,
      { tolerance: 1e-3 },
    );
    const misfit = dotAt(precision, 0, correlation, 0, precision.length) - logDeterminant(precision, series);
    const links = sum(pairs, ([a, b]) => Number(precision[a * series + b] !== 0));
    return { penalty, precision, criterion: samples * misfit + links * Math.log(samples * series ** 2) };
  });
  const { precision, penalty } = least(fits, ({ criterion }) => criterion) ?? fits[0];
  return {
    precision: precision.map((value, at) => value / (scales[at % series] * scales[Math.floor(at / series)])),
    linked: pairs.filter(([a, b]) => Math.abs(precision[a * series + b]) >= penalty),
  };
}

function precisionScores(
  truth: Drifting,
  cells: Cells,
  bandwidth: number,
  fit: (residuals: LocalMoments, cell: number) => Graph | null,
) {
  const { series, scales, places } = cells;
  const residuals = localMoments(cells, bandwidth);
  const graphs = places.map(
    (_, cell) => fit(residuals, cell) ?? { precision: new Float64Array(series ** 2), linked: [] },
  );
  const found = new Set(graphs.flatMap(({ linked }) => linked.map(([a, b]) => a * series + b)));
  const [entries, isTrue] = [allPairs(series).map(([a, b]) => a * series + b), everNonzero(truth.precisions)];
  const unscaled = graphs.map(({ precision }) =>
    precision.map((value, at) => value / (scales[at % series] * scales[Math.floor(at / series)])),
  );
  return {
    ...graphScores(
      entries.map((at) => isTrue[at]),
      entries.map((at) => found.has(at)),
    ),
    distance: meanDistance(truth.precisions, cells, unscaled),
  };
}

export async function replicate(
  seed: number,
  example: number,
  series: number,
  rows: number,
  baselines = false,
) {
  const truth = driftingSeries(example, series, rows, new Random(example, series, rows, 2000 + seed));
  const { cells: whole, bandwidth } = cellsOf(truth.values, series);
  const components =
    example === 4 && principalComponents(whole, usualFactorBandwidth(series, rows) * whole.places.length);
  const cells = components ? withoutFactors(whole, components, components.count) : whole;
  const floors = components ? boundFloors(whole, components, components.count) : undefined;
  const { moments, selections } = await fitLagged(
    cells,
    bandwidth,
    { localPenalty: null, curvePenalty: null },
    onThisThread,
  );
  const onSupport = (supportOf: (target: number) => number[]) =>
    transitionScores(
      truth,
      cells,
      range(series).map((target) => ({
        selected: supportOf(target),
        levels: refit(new Curves(moments, target), supportOf(target)),
      })),
    );
  const clime = (residuals: LocalMoments, cell: number) =>
    localPrecision({ residuals, penalty: null, floors }, cell);
  const residuals = residualsOf(cells, selections);
  const constant = (own: Float64Array) => {
    const selected = range(series).filter((source) => own[source] !== 0);
    return {
      selected,
      levels: selected.map((source) => new Float64Array(cells.places.length).fill(own[source])),
    };
  };
  return {
    factors: components ? components.count : 0,
    lagged: transitionScores(truth, cells, selections),
    oracle: onSupport((target) => [target]),
    clime: precisionScores(truth, residuals, bandwidth, clime),
    // These take most of the time, and vary little.
    others:
      baselines && seed < 5
        ? {
            full: onSupport(() => range(series)),
            constant: transitionScores(truth, cells, staticLasso(moments).map(constant)),
            infeasible: precisionScores(
              truth,
              { ...cellsOf(truth.errors, series).cells, lags: 0 },
              bandwidth,
              clime,
            ),
            glasso: precisionScores(truth, residuals, bandwidth, localGlasso),
          }
        : null,
  };
}
