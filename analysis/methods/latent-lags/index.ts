import { defineAnalysis } from '../../contract/analysis.ts';
import { describeChance, settleSurrogates, surrogateCount } from '../../selection/chance.ts';
import { describeStability } from '../../selection/stability.ts';
import { FOLD_TASKS, momentCost } from '../../series/moments.ts';
import { describeSeries, seriesMembers, seriesSize, settleSeries } from '../../series/parameters.ts';
import { latentCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runLatentLags } from './run.ts';
import { crossValidate, forecast, refit } from './tuning.ts';

export const latentLags = defineAnalysis({
  id: 'latent-lags',
  version: 2,
  title: 'Hidden states with random delays',
  question: 'Who drives whom, and at what lag?',
  description:
    'Takes each series for a noisy, variably delayed read-out of a hidden state, and finds which of those states excite or suppress which. It needs long recordings.',
  citation:
    'Hosseini H, Kannan S, Zhang B, Poovendran R. Learning temporal dependence from time-series data with latent variables.',
  needs: { units: 2, orChannels: true, sessions: 'each' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ bin }) => Number(bin) },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { ...FOLD_TASKS, crossValidate, refit, forecast },
  settle: (slices, parameters) => settleSurrogates(slices, settleSeries(slices, parameters)),
  members: seriesMembers,
  cost(size, parameters) {
    const { series, bins } = seriesSize(size, parameters);
    const longest = parameters.delay ?? parameters.longestDelay;
    const models = (parameters.delay === null ? longest : 1) * (parameters.carry === null ? 3 : 1);
    const surrogates = surrogateCount(parameters);
    return (
      0.2 +
      2 * (1 + surrogates) * momentCost(series, bins, 2 * longest + 11) +
      size.slices * (models + 4) * series ** 3 * longest * (parameters.form === 'published' ? 3e-5 : 3e-6)
    );
  },
  lighten: 'Fewer series or surrogates, or a given longest delay and carry-over, would be faster.',
  run: runLatentLags,
  charts: latentCharts,
  methods: (parameters) =>
    `${describeSeries(parameters, true)} We modelled each standardised series as a hidden state seen through a random delay (Hosseini et al., eq. 3), and solved their eq. 4 for the states’ coupling by ` +
    `${parameters.form === 'published' ? 'their Algorithm 1, with the diagonals of K₁ and K₂ held at zero' : 'a lasso for each target, a variant of their Algorithm 1'}. ` +
    `The penalty${parameters.delay === null ? ', the longest delay' : ''}${parameters.carry === null ? ' and the carry-over d' : ''} came from 10-fold cross-validation of that equation’s misfit. Entries of ${parameters.threshold} or less were taken for none. ${describeStability(parameters)} ${describeChance(parameters)}`,
});
