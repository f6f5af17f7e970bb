import { max, min } from 'd3-array';
import { defineAnalysis } from '../../contract/analysis.ts';
import type { DataSize } from '../../contract/analysis.ts';
import type { Slice } from '../../data/slice.ts';
import { MOMENT_TASKS, momentCost } from '../../series/moments.ts';
import { describeSeries, seriesMembers, seriesSize, settleSeries } from '../../series/parameters.ts';
import { duration, percent } from '../../wording.ts';
import { onlineCharts } from './charts.ts';
import { FEWEST_DRIFT_BINS, PARAMETERS, TABLES, USUAL_BIN, USUAL_UPDATES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { allowsGains, runOnlineDependency } from './run.ts';
import { surveyTarget } from './survey.ts';
import { trackTarget } from './track.ts';
import { MOST_TUNING_TARGETS, scoreModel } from './tuning.ts';

function settle(slices: Slice[], given: Parameters): Parameters {
  const parameters = settleSeries(slices, given, USUAL_BIN);
  const bin = Number(parameters.bin);
  const longest = max(
    slices,
    ({ segments }) => Number(max(segments, ({ stop }) => stop)) - Number(min(segments, ({ start }) => start)),
  );
  const bins =
    given.step === null
      ? Math.ceil((longest ?? 0) / USUAL_UPDATES / bin - 1e-9)
      : Math.round(given.step / bin);
  const driftStep = Math.max(Number(parameters.driftStep), Number((FEWEST_DRIFT_BINS * bin).toPrecision(12)));
  return { ...parameters, driftStep, step: Number((Math.max(1, bins) * bin).toPrecision(12)) };
}

function cost(size: DataSize, parameters: Parameters): number {
  const { lags, follow, mostSources, step, particles, compare, tune } = parameters;
  const { series, bins, isSignal } = seriesSize(size, parameters, USUAL_BIN);
  const width = series * lags;
  const inputs =
    follow === 'all'
      ? width
      : Math.min(width, (1 + Math.min(mostSources, isSignal ? series : series / 5)) * lags);
  const rows = Math.min(bins, inputs * (step === null ? USUAL_UPDATES * size.slices : size.seconds / step));
  const runs = (series + (tune ?? 0) * 10 * Math.min(series, MOST_TUNING_TARGETS)) * (compare ? 2.2 : 1);
  return (
    0.1 +
    momentCost(series, bins, lags) +
    series * bins * width * (4e-8 + 5e-10 * width) +
    runs * rows * particles * (3e-7 + 1.5e-7 * inputs + 4e-9 * inputs ** 2 + 3e-11 * inputs ** 3)
  );
}

function methods(parameters: Parameters): string {
  const { source, lags, fdr, follow, step, particles, mixing, constantPenalty, driftPenalty, tune } =
    parameters;
  const searched =
    tune !== null && `chosen by the error one bin ahead in the first ${percent(tune)} of the time`;
  const counts = source !== 'signal';
  return (
    `${describeSeries(parameters)} We regressed each series on the last ${lags === 1 ? 'bin' : `${lags} bins`} of all${counts ? ', weighting bins by the inverse of the target’s rate' : ''}. ` +
    `${allowsGains(parameters) ? 'In trials shorter than the baseline’s step, each input was corrected for its gain in the trial’s distant bins, if half of the bins were distant. ' : ''}` +
    `Score tests with batch variances, over the whole time and its halves, quarters and eighths, asked whether a coefficient was ever other than zero and whether it changed${counts ? ' other than in proportion to that rate' : ''}, each at a false discovery rate of ${percent(fdr)}. Changes were placed by binary segmentation. ` +
    `We followed ${follow === 'all' ? 'every coefficient' : `each target’s own past and up to ${parameters.mostSources} of its linked inputs`} with the time-varying Bayesian lasso of Zeng et al. (2016), with ${particles} particles, updated every ${duration(Number(step))}, and with the prior variances drawn from their ${mixing === 'learnt' ? 'posterior' : 'prior'}. ` +
    `λ₁ was ${constantPenalty ?? (searched || `1/δ`)}, and λ₂ was ${driftPenalty ?? (searched || '√T/δ for T bins')}${searched || (constantPenalty !== null && driftPenalty !== null) ? '' : ', where δ was the root mean square of the links’ weights over the noise’s SD'}.`
  );
}

export const onlineDependency = defineAnalysis({
  id: 'online-dependency',
  version: 1,
  title: 'Drifting influences',
  question: 'When did this influence change?',
  description:
    'Follows each lagged influence through the session with a particle filter, and tests which links are there, which of them change, and when.',
  citation:
    'Zeng C, Wang Q, Wang W, Li T, Shwartz L (2016). Online inference for time-varying temporal dependency discovery from time series. IEEE International Conference on Big Data.',
  needs: { units: 2, orChannels: true, sessions: 'each' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ bin }) => Number(bin) },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { ...MOMENT_TASKS, surveyTarget, scoreModel, trackTarget },
  settle,
  members: seriesMembers,
  cost,
  lighten: 'Fewer series, lags or particles, or a longer step, would be faster.',
  run: runOnlineDependency,
  charts: onlineCharts,
  methods,
});
