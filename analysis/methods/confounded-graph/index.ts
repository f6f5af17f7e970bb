import { defineAnalysis } from '../../contract/analysis.ts';
import { describeChance, settleSurrogates, surrogateCount } from '../../selection/chance.ts';
import { describeStability } from '../../selection/stability.ts';
import { confoundedCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { refit, scoreHeldOut, walkPath } from './fit.ts';
import { runConfounded } from './run.ts';

export const confoundedGraph = defineAnalysis({
  id: 'confounded-graph',
  version: 2,
  title: 'Network under a confounder',
  question: "Which units' rates vary together from trial to trial?",
  description:
    'Finds the average network of partial correlations when running speed, reaction time or drift changes how units co-vary, and which edges it changes.',
  citation: 'Geng S, Kolar M, Koyejo O. Joint nonparametric precision matrix estimation with confounding.',
  needs: { units: 2, sessions: 'each' },
  network: { coupling: 'same-trial', surrogate: 'shuffle' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { walkPath, scoreHeldOut, refit },
  settle: settleSurrogates,
  cost({ units, slices }, { most, points, resamples, compare, surrogates }) {
    const size = Math.min(most, units);
    return (
      0.1 +
      slices *
        points *
        100 *
        (resamples + surrogateCount({ surrogates }) + (compare ? 32 : 8)) *
        size *
        size *
        (3e-8 + 6e-10 * size)
    );
  },
  lighten: 'Fewer units, points, refits or surrogates, or no baselines, would be faster.',
  run: runConfounded,
  charts: confoundedCharts,
  methods: (parameters) =>
    `We took the square root of each unit’s count in each trial, less its mean in that condition and a kernel estimate of its mean along the ranks of ${parameters.confounder || 'the time in the recording'}. ` +
    `Covariances at ${parameters.points} quantiles had an Epanechnikov kernel, with ${parameters.bandwidth === null ? `${parameters.bandwidths === 'shared' ? 'one bandwidth' : 'a bandwidth for each entry'} from leave-one-out cross-validation` : `a half-width of ${parameters.bandwidth}`}. ` +
    `The average precision was found by the joint nonparametric estimator (Geng, Kolar and Koyejo, eqs. 5 and 6), with λ ${parameters.bound === null ? `chosen by ${parameters.criterion.toUpperCase()}` : `= ${parameters.bound}`}. Partial correlations within one standard error of zero were taken for none. ${describeStability(parameters)} ${describeChance(parameters)}`,
});
