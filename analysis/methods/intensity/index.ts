import { sum } from 'd3-array';
import { defineAnalysis } from '../../contract/analysis.ts';
import { REYNAUD_BOURET } from '../../point-process/citation.ts';
import { FEWEST_TRIALS_FOR_BAND } from '../../rates/band.ts';
import { duration, listed } from '../../wording.ts';
import { intensityCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import type { EstimatorChoice, Parameters } from './declaration.ts';
import { fitUnit } from './fit.ts';
import { runIntensity } from './run.ts';

const MICROSECONDS_PER_SPIKE: Partial<Record<EstimatorChoice, number>> = {
  adaptive: 3,
  auto: 150,
  'willett-nowak': 30,
};

function phrases({ bandwidth, bin, eta, gamma }: Parameters): Record<EstimatorChoice, string> {
  return {
    adaptive:
      'a locally adaptive smoother, whose bandwidth narrows where a multiscale test finds the rate to bend and is otherwise chosen by cross-validation over trials',
    auto: 'whichever of the locally adaptive, cross-validated kernel, Haar and Willett–Nowak estimators best predicted held-out trials',
    'cross-validation': 'a Gaussian kernel whose bandwidth was chosen by cross-validation over trials',
    'goldenshluger-lepski': `a Gaussian kernel with the Goldenshluger–Lepski bandwidth (η = ${eta})`,
    'rule-of-thumb': 'a Gaussian kernel with the rule-of-thumb bandwidth',
    kernel: `a Gaussian kernel of standard deviation ${duration(bandwidth)}`,
    'sliding-window': `a sliding window of ${duration(2 * bandwidth)}`,
    histogram: `a histogram with bins of ${duration(bin)}`,
    haar: `Haar wavelet thresholding (γ = ${gamma})`,
    'willett-nowak': 'penalised-likelihood piecewise polynomials on a dyadic partition',
  };
}

export const intensity = defineAnalysis({
  id: 'intensity',
  version: 1,
  title: 'Adaptive firing rates',
  question: 'How does each unit’s firing rate change over time?',
  description:
    'Estimates each rate with its uncertainty, and chooses the smoothing from the data: fine at sharp responses, coarse elsewhere.',
  citation: REYNAUD_BOURET,
  needs: { units: 1, sessions: 'each' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { fitUnit },
  cost: ({ slices, units, spikes }, { estimator }) =>
    sum(estimator, (name) => 0.003 * slices * units + 1e-6 * spikes * (MICROSECONDS_PER_SPIKE[name] ?? 6)),
  run: runIntensity,
  charts: intensityCharts,
  methods: (parameters) =>
    `Firing rates were estimated with ${listed(
      parameters.estimator.map((name) => phrases(parameters)[name]),
      Infinity,
    )} ` +
    '(after Reynaud-Bouret et al., 2013). Pointwise 95% bands are bootstrap percentiles over trials with the smoothing held fixed, ' +
    'widened for the number of trials and for smoothing chosen from the data; ' +
    `with fewer than ${FEWEST_TRIALS_FOR_BAND} trials, spikes were resampled as a Poisson process.`,
});
