import { defineAnalysis } from '../../contract/analysis.ts';
import { percent } from '../../wording.ts';
import { tuningCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runTuning } from './run.ts';
import { describeSpan, settleWindows, windowsOf } from './windows.ts';

export const tuning = defineAnalysis({
  id: 'tuning',
  version: 1,
  title: 'Tuning curves and responsiveness',
  question: 'Which units respond, and to what?',
  description:
    'Mean rate at each level of a trial column, with a test of tuning and a test of the response against a baseline.',
  citation:
    'Kruskal and Wallis (1952). Use of ranks in one-criterion variance analysis. Journal of the American Statistical Association 47, 583–621. ' +
    'Besag and Clifford (1991). Sequential Monte Carlo p-values. Biometrika 78, 301–304.',
  needs: { units: 1, trials: true, sessions: 'each' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: {},
  cost: ({ units, segments }, { permutations }) => units * segments * (8e-6 + 1e-9 * permutations),
  settle: settleWindows,
  run: runTuning,
  charts: tuningCharts,
  methods(settings) {
    const { column, period, permutations, fdr } = settings;
    const { response, baseline } = windowsOf(settings);
    return [
      `Spikes were counted from ${describeSpan(response)} in each trial and averaged at each level of "${column}".`,
      `Tuning was tested by the Kruskal–Wallis statistic (Kruskal and Wallis, 1952) against up to ${permutations} permutations of the trials (Besag and Clifford, 1991).`,
      period !== null &&
        `The preferred angle was that of the vector sum of the mean rates, with a period of ${period} (Ringach, Shapley and Hawken, 2002).`,
      baseline &&
        `Responsiveness was tested against a baseline from ${describeSpan(baseline)}, by the larger p-value of a paired t test of the rates and an exact test that shifted each trial’s spikes circularly through the two windows.`,
      `The false discovery rate over units was held at ${percent(fdr)} for each test (Benjamini and Hochberg, 1995).`,
    ]
      .filter(Boolean)
      .join(' ');
  },
});
