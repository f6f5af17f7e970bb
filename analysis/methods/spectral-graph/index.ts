import { defineAnalysis } from '../../contract/analysis.ts';
import { segmentSeconds } from '../../data/slice.ts';
import { describeChance, settleSurrogates, surrogateCount } from '../../selection/chance.ts';
import { describeStability, FOLDS } from '../../selection/stability.ts';
import { MOMENT_TASKS } from '../../series/moments.ts';
import { describeSeries, seriesMembers, seriesSize, settleSeries } from '../../series/parameters.ts';
import { usualStretch } from '../../spectral/plan.ts';
import { duration } from '../../wording.ts';
import { spectralCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { periodogram } from './periodogram.ts';
import { runSpectralGraph } from './run.ts';
import { refit, walkPath } from './tuning.ts';

const usualBin = ({ maxFrequency }: Parameters): number => 0.25 / maxFrequency;
const sourceFor = ({ source }: Parameters, hasSignal: boolean): Parameters['source'] =>
  source !== 'auto' ? source : hasSignal ? 'signal' : 'spikes';

export const spectralGraph = defineAnalysis({
  id: 'spectral-graph',
  version: 2,
  title: 'Partial-coherence network',
  question: 'Who is coupled, at which frequency, apart from shared sources?',
  description:
    'Finds the pairs of channels or units that stay coherent once all the others, and a few unrecorded sources such as the reference, are allowed for.',
  citation:
    'Foti NJ, Nadkarni R, Lee AKC, Fox EB (2016). Sparse plus low-rank graphical models of time series for functional connectivity in MEG.',
  needs: { units: 2, orChannels: true, sessions: 'together' },
  network: { coupling: 'same-time', surrogate: 'shuffle' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { ...MOMENT_TASKS, periodogram, walkPath, refit },
  settle(slices, given) {
    const source = sourceFor(
      given,
      slices.every(({ signal }) => Number(signal?.channels.length) > 1),
    );
    const longest = slices.map(({ window, segments }) =>
      window ? 1 : Math.min(1, segmentSeconds(segments) / (2.2 * FOLDS)),
    );
    const length =
      given.length ??
      Number(Math.min(usualStretch(slices), ...longest).toPrecision(longest.includes(1) ? 9 : 2));
    return settleSurrogates(slices, settleSeries(slices, { ...given, source, length }, usualBin(given)));
  },
  members: seriesMembers,
  cost(size, parameters) {
    const { series, bins } = seriesSize(
      size,
      { ...parameters, source: sourceFor(parameters, size.channels > 1) },
      usualBin(parameters),
    );
    const surrogates = surrogateCount(parameters);
    const steps =
      (parameters.hidden ? 1000 : 150) * (size.slices > 1 ? 1.7 : 1) +
      25 * (parameters.resamples + surrogates);
    return (
      0.1 +
      (1 + surrogates) * bins * series * (3e-7 + 1e-9 * series) +
      steps * size.slices * parameters.bands * (4e-5 + 6e-9 * series ** 3)
    );
  },
  lighten: 'Fewer series, frequencies, refits or surrogates would be faster.',
  run: runSpectralGraph,
  charts: spectralCharts,
  methods: (parameters) =>
    `${describeSeries(parameters)} Hann-tapered periodograms of windows of ${duration(Number(parameters.length))} were scaled to unit power at each frequency, and averaged in up to ${parameters.bands} bands below ${parameters.maxFrequency} Hz. ` +
    `Their inverse was fitted as group-sparse${parameters.hidden ? ' less low-rank (Foti et al., 2016, eq. 12' : ' (Foti et al., 2016, eq. 9'}; eq. 17 across any groups), ` +
    `with the penalties that were not given chosen by ${parameters.criterion === 'bic' ? 'BIC' : 'held-out likelihood'}. Partial coherences below their level by chance were taken for none. ${describeStability(parameters)} ${describeChance(parameters)}`,
});
