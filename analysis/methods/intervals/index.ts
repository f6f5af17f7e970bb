import { defineAnalysis } from '../../contract/analysis.ts';
import { FIRING_PATTERN } from '../../firing/questions.ts';
import { duration } from '../../wording.ts';
import { intervalCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runIntervals } from './run.ts';

export const intervals = defineAnalysis({
  id: 'intervals',
  version: 1,
  title: 'Intervals and regularity',
  question: FIRING_PATTERN,
  description: 'Histograms of the intervals between spikes, with CV, CV2, LvR and the Fano factor of counts.',
  citation:
    'Holt, Softky, Koch and Douglas (1996). Comparison of discharge variability in vitro and in vivo in cat visual cortex neurons. Journal of Neurophysiology 75, 1806–1814. ' +
    'Shinomoto et al. (2009). Relating neuronal firing patterns to functional differentiation of cerebral cortex. PLoS Computational Biology 5, e1000433.',
  needs: { units: 1, sessions: 'each', exactTimes: 'it measures the intervals between them' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: {},
  cost: ({ slices, units, spikes }) => 5e-4 * slices * units + 1e-7 * spikes,
  run: runIntervals,
  charts: intervalCharts,
  methods: ({ refractory, countWindow }) =>
    'Intervals between successive spikes were taken within each trial or recorded stretch, never across two. Regularity was measured by their ' +
    `coefficient of variation, by CV2 (Holt et al., 1996) and by LvR with R = ${duration(refractory)} (Shinomoto et al., 2009, equation 3). ` +
    `The Fano factor was the unbiased variance of the spike counts over their mean, pooled within conditions, in the trial window or, without trials, in consecutive windows of ${duration(countWindow)}.`,
});
