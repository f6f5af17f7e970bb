import { defineAnalysis } from '../../contract/analysis.ts';
import { REYNAUD_BOURET } from '../../point-process/citation.ts';
import { sumUnit } from '../../point-process/design.ts';
import { WIDE_REACH, networkCost } from '../../point-process/network.ts';
import { describeBaseline } from '../../point-process/parameters.ts';
import { duration, percent } from '../../wording.ts';
import { hawkesCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { fitTarget } from './kernels.ts';
import { runHawkes } from './run.ts';

function slowTerm({ baseline, maxLag }: Parameters): string[] {
  return baseline.includes('slow')
    ? [`every unit’s spike count in the last ${duration(WIDE_REACH * maxLag)} (less in short windows)`]
    : [];
}

export const hawkes = defineAnalysis({
  id: 'hawkes',
  version: 1,
  title: 'Hawkes network',
  question: 'Which units drive which?',
  description:
    'Finds direct excitation and inhibition at millisecond lags, allowing for the other units, the stimulus and slow shared changes in rate.',
  citation: REYNAUD_BOURET,
  needs: { units: 2, sessions: 'each', exactTimes: 'it looks at delays of milliseconds between spikes' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ maxLag }) => maxLag / 4 },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { sumUnit, fitTarget },
  cost: (size, parameters) => {
    const unpenalised =
      parameters.gamma === 0 ? 2e-10 * size.slices * size.units * (size.units * parameters.lagBins) ** 3 : 0;
    return networkCost(size, parameters) + unpenalised;
  },
  run: runHawkes,
  charts: hawkesCharts,
  methods: (parameters) =>
    `We fitted a multivariate Hawkes process by least squares, with kernels of ${parameters.lagBins} equal steps up to ${duration(parameters.maxLag)} ` +
    `and ${describeBaseline(parameters.baseline, slowTerm(parameters))}, which was not penalised. Kernels were selected by the weighted lasso (γ = ${parameters.gamma}) and refitted on its support ` +
    '(Reynaud-Bouret et al., 2013). Each ordered pair was tested by a score test over runs of lag bins, with Poisson tails and Šidák’s ' +
    'correction, given the baseline, the target’s own history and its other inputs. Connections are reported at a false discovery rate of ' +
    `${percent(parameters.fdr)} over all pairs and groups (Benjamini and Hochberg, 1995).`,
});
