import { defineAnalysis } from '../../contract/analysis.ts';
import { describeBaseline } from '../../point-process/parameters.ts';
import { duration, percent } from '../../wording.ts';
import { jointHawkesCharts } from './charts.ts';
import { poseCondition } from './condition.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { decorrelate } from './decorrelate.ts';
import { permuteNetworks } from './overlap.ts';
import { runJointHawkes } from './run.ts';
import { fitTarget, testTarget } from './tasks.ts';

function methods({
  link,
  tau,
  baseline,
  weights,
  sparsity,
  fusion,
  gamma,
  procedure,
  alpha,
}: Parameters): string {
  const similarity = {
    empirical: 'the correlations that they shared',
    components: 'their connected components',
    uniform: 'equal weights',
  }[weights];
  const chosen = (name: string, value: number | null): string =>
    value === null ? `${name} by eBIC with γ = ${gamma}` : `${name} = ${value}`;
  const testing =
    procedure === 'bonferroni'
      ? 'Bonferroni’s correction'
      : `hierarchical testing on a tree of the conditions, by the ${procedure === 'sum' ? 'sum of the squared scores' : 'largest squared score'}`;
  return (
    `We fitted a multivariate Hawkes process in each condition, with ${link === 'linear' ? 'a linear' : 'an exponential'} link, exponential kernels with a time constant of ${duration(tau)}, and ` +
    `${describeBaseline(baseline)}. Conditions were fitted jointly with lasso and fusion penalties ` +
    `(${chosen('ρ₁', sparsity)}; ${chosen('ρ₂', fusion)}), and drawn together by ${similarity} (Wang and Shojaie, 2021). Each ordered pair was tested in each ` +
    'condition by a de-correlated score test, with the fitted intensity and the residuals’ autocovariance in its variance, and a saddlepoint tail. The family-wise error rate was set to ' +
    `${percent(alpha)} by ${testing}. Changes between conditions were tested by ${link === 'linear' ? 'Cochran’s Q' : 'an approximate likelihood ratio'} on the unpenalised estimates, with Holm’s correction.`
  );
}

export const jointHawkes = defineAnalysis({
  id: 'joint-hawkes',
  version: 1,
  title: 'Hawkes networks across conditions',
  question: 'Which connections change between conditions?',
  description:
    'Fits one network for each condition, letting similar conditions share evidence, and tests which connections exist and which differ.',
  citation:
    'Wang X, Shojaie A (2021). Joint estimation and inference for multi-experiment networks of high-dimensional point processes. Preprint.',
  needs: { units: 2, sessions: 'together', exactTimes: 'it looks at delays of milliseconds between spikes' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ tau }) => tau / 2 },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { poseCondition, decorrelate, testTarget, fitTarget, permuteNetworks },
  cost: ({ slices, units, spikes, seconds }, { link, tau }) =>
    0.2 +
    units * spikes * (1.5e-7 + 1.2e-9 * units) * (link === 'linear' ? 1 : 7) +
    slices * units ** 2 * (1e-4 + 5e-10 * units ** 2) +
    (1.5e-7 * units * seconds) / tau,
  lighten:
    'Time grows with the square of the units: choose fewer, or a shorter window. The linear link is the faster.',
  run: runJointHawkes,
  charts: jointHawkesCharts,
  methods,
});
