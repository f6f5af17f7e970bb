import { defineAnalysis } from '../../contract/analysis.ts';
import { MOMENT_TASKS, momentCost } from '../../series/moments.ts';
import { describeSeries, seriesMembers, seriesSize } from '../../series/parameters.ts';
import { duration, percent } from '../../wording.ts';
import { varCharts } from './charts.ts';
import { PARAMETERS, TABLES, USUAL_BINS, USUAL_POINTS } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { TASKS } from './estimate.ts';
import { runTimeVaryingVar, settle } from './run.ts';

function describeFactors({ factors, factorCount, factorBandwidth }: Parameters): string {
  if (factors === 'none') return '';
  const local = `local principal components (bandwidth ${factorBandwidth ? duration(factorBandwidth) : 'by the rule of Su and Wang'})`;
  return ` We removed the leading ${factors === 'constant' ? 'principal components' : local}, ${factorCount ? `${factorCount} in number` : 'counted by an information criterion'}.`;
}

function methods(parameters: Parameters): string {
  const { clock, lags, chooseLags, bandwidth, partialBandwidth, fdr } = parameters;
  const order = chooseLags ? `at most ${lags}, chosen by a ratio of norms,` : lags;
  const penalty = (value: number | null, rule: string): string =>
    value === null ? `by ${rule}` : `= ${value}`;
  return (
    `${describeSeries(parameters, parameters.roots)}${describeFactors(parameters)} We fitted a vector autoregression of order ${order} whose coefficients changed smoothly over the ${clock === 'trial' ? 'trial' : 'recording'} (Chen, Li, Li and Linton, 2025), ` +
    `with an Epanechnikov kernel of bandwidth ${bandwidth ? duration(bandwidth) : '0.75 (log d / n)^(1/5) of the time'}${partialBandwidth ? ` (${duration(partialBandwidth)} for the residuals)` : ''}. ` +
    `A local linear lasso (λ₁ ${penalty(parameters.localPenalty, 'BIC')}) weighted a group lasso on whole curves (λ₂/√n ${penalty(parameters.curvePenalty, 'a generalised information criterion')}), and CLIME (λ₃ ${penalty(parameters.partialPenalty, 'extended BIC')}) selected the residuals’ partial correlations. ` +
    `Selected curves were refitted without penalty, with 90% pointwise bands. Score tests that allow for changing variance tested each against zero and, if it was reported, against a constant, both at a false discovery rate of ${percent(fdr)}.`
  );
}

export const timeVaryingVar = defineAnalysis({
  id: 'time-varying-var',
  version: 1,
  title: 'Smoothly changing networks',
  question: 'How does the network drift over the recording or the trial?',
  description:
    'Follows lagged influences and same-bin partial correlations through time, says which exist and which of those change, and can first take out what the whole population shares.',
  citation:
    'Chen J, Li D, Li Y, Linton O (2025). Estimating time-varying networks for high-dimensional time series. Journal of Econometrics.',
  needs: { units: 2, orChannels: true, sessions: 'each' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ bin }) => Number(bin) },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { ...MOMENT_TASKS, ...TASKS },
  settle,
  members: seriesMembers,
  cost(size, parameters) {
    const { series, bins, isSignal } = seriesSize(
      size,
      parameters,
      USUAL_BINS[size.segments > 10 * size.slices ? 'trial' : 'session'],
    );
    const { lags, points, factors, chooseLags } = parameters;
    const fits = (1 + Number(factors !== 'none') + Number(chooseLags)) * (isSignal ? 10 : 1);
    const cells = size.slices * (points ?? USUAL_POINTS);
    return (
      0.3 + 4 * momentCost(series, bins, lags) + cells * series ** 2 * (4e-6 * fits * lags + 5e-8 * series)
    );
  },
  lighten: 'Fewer series, lags or times would be faster.',
  run: runTimeVaryingVar,
  charts: varCharts,
  methods,
});
