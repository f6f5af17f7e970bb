import { defineAnalysis } from '../../contract/analysis.ts';
import { describeStability } from '../../selection/stability.ts';
import { MOMENT_TASKS } from '../../series/moments.ts';
import { describeSeries, seriesMembers, seriesSize, settleSeries } from '../../series/parameters.ts';
import { dynamicCharts } from './charts.ts';
import { PARAMETERS, TABLES, usualBin } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { runDynamicCausal } from './run.ts';
import { fitAll, fitShuffled, refit, tryPlan } from './tasks.ts';

const FORMS = {
  linear: 'linear form (eq. 7)',
  nonlinear: 'nonlinear form (eq. 8)',
  ode: 'differential form (eq. 9)',
};

function methods(parameters: Parameters): string {
  const { form, lags, sameBin, knots, stride, pooled, sparsity, threshold, shuffles, hidden, interpolate } =
    parameters;
  const chosen = (value: number | null): string => String(value ?? 'chosen on held-out trials');
  return [
    describeSeries(parameters),
    `On one common scale, we fitted the ${FORMS[form]} of DyCausal (Yang et al.) with τ = ${lags}${form === 'linear' ? '' : ` and ${hidden} hidden units`}, ${sameBin && form !== 'ode' ? 'an acyclic same-bin graph (eq. 6)' : 'no same-bin edges'}, and knots that were ${knots === 'free' ? 'free' : 'given by its encoder'}${interpolate ? ' and interpolated' : ''}.`,
    `The stride was ${chosen(stride)}, the window ${pooled ?? 'half of the stride'}, and β, which was scaled by each pair’s SDs, ${chosen(sparsity)}.`,
    threshold === null
      ? `An edge’s peak or mean had to exceed the largest in ${shuffles} fits to trials that were shuffled for each series apart.`
      : `Weights up to ${threshold} were pruned.`,
    describeStability(parameters),
    form === 'linear' &&
      'Courses were refitted by least squares. Change over the trial was tested by a score test over epochs, at a family-wise level of 5%.',
  ]
    .filter(Boolean)
    .join(' ');
}

export const dynamicCausal = defineAnalysis({
  id: 'dynamic-causal',
  version: 1,
  title: 'Dynamic causal graphs',
  question: 'What is the graph at each moment of the trial?',
  description:
    'Fits a network that changes over the trial in the same way in every trial, with lagged edges and edges faster than one bin.',
  citation:
    'Yang D, Tan Q, Domeniconi C, Cui L, Wang J, Yu G. Coarse-to-fine learning of dynamic causal structures.',
  needs: { units: 2, orChannels: true, trials: true, sessions: 'each' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ bin }) => Number(bin) },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { ...MOMENT_TASKS, tryPlan, fitAll, fitShuffled, refit },
  settle: (slices, parameters) =>
    settleSeries(
      slices,
      parameters,
      usualBin(Math.min(...slices.map(({ window }) => (window ? window[1] - window[0] : Infinity)))),
    ),
  members: seriesMembers,
  cost(size, parameters) {
    const { series, bins } = seriesSize(size, parameters, usualBin(size.seconds / size.segments));
    const { form, lags, hidden, knots, stride, sparsity, threshold, shuffles, resamples } = parameters;
    const [steps, weights] = [bins / size.segments, series ** 2 * (lags + 1)];
    const pass =
      form === 'linear'
        ? steps * weights * (1e-8 + 3e-10 * series * (lags + 1))
        : hidden * (1.5e-5 * series + 5e-7 * weights);
    const passes = (form === 'linear' ? 120 : 800) * (knots === 'free' ? 1 : 4);
    const plans = 1 + (stride === null ? 3 : 1) * (sparsity === null ? 3 : 1);
    const stages = 4 + 2 * (plans + resamples) + (threshold === null ? shuffles : 0);
    return 0.2 + size.slices * pass * passes * stages;
  },
  lighten: 'Fewer series, shuffles or refits, wider bins, or the linear form would be faster.',
  run: runDynamicCausal,
  charts: dynamicCharts,
  methods,
});
