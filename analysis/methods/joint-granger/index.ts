import { defineAnalysis } from '../../contract/analysis.ts';
import { describeChance, settleSurrogates, surrogateCount } from '../../selection/chance.ts';
import { describeStability } from '../../selection/stability.ts';
import { FOLD_TASKS, momentCost } from '../../series/moments.ts';
import { describeSeries, seriesMembers, seriesSize, settleSeries } from '../../series/parameters.ts';
import { grangerCharts } from './charts.ts';
import { PARAMETERS, TABLES, USUAL_BIN } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { forecast, refit } from './estimate.ts';
import { fitAlone } from './noise.ts';
import { runJointGranger } from './run.ts';
import { walkPath } from './tuning.ts';

function methods(parameters: Parameters): string {
  const { lags, tuning, sparsity, fusion, factorRule } = parameters;
  const [first, second] =
    tuning === 'published'
      ? ['by AICc at λ₂ = 0', 'by BIC on distinct values']
      : ['by BIC on distinct values, with shrinkage undone', 'on the same grid'];
  return (
    `${describeSeries(parameters, true)} Each series had one scale over all conditions. We fitted a vector autoregression of order ${lags} to each condition, jointly, by the fused lasso of Skripnikov and Michailidis (2018, eq. 6)` +
    `${tuning === 'grid' ? ', with no sparsity penalty on a series’ own past' : ''}. The noise had a factor for each eigenvalue above ${factorRule === 'mean' ? 'the mean' : 'the edge for white noise'}. ` +
    `λ₁ was ${sparsity ?? `chosen ${first}`}, and λ₂ was ${fusion ?? `chosen ${second}`}. ${describeStability(parameters)} ${describeChance(parameters)}`
  );
}

export const jointGranger = defineAnalysis({
  id: 'joint-granger',
  version: 2,
  title: 'Joint Granger networks',
  question: 'Which connections change between conditions?',
  description:
    'Finds the lagged influences that conditions share and those that are one’s own, letting the conditions lend each other evidence, and allowing for input that hits many series in one bin.',
  citation:
    'Skripnikov A, Michailidis G (2018). Joint estimation of multiple network Granger causal models. Econometrics and Statistics.',
  needs: { units: 2, orChannels: true, sessions: 'together' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ bin }) => Number(bin) },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { ...FOLD_TASKS, fitAlone, walkPath, refit, forecast },
  settle: (slices, parameters) => settleSurrogates(slices, settleSeries(slices, parameters, USUAL_BIN)),
  members: seriesMembers,
  cost(size, parameters) {
    const { series, bins } = seriesSize(size, parameters, USUAL_BIN);
    const [conditions, width] = [
      parameters.pool ? size.slices : Math.max(size.slices, 4),
      series * parameters.lags,
    ];
    const surrogates = surrogateCount(parameters);
    return (
      0.1 +
      2 * (1 + surrogates) * momentCost(series, bins, parameters.lags) +
      conditions *
        (6000 + 60 * (parameters.resamples + surrogates)) *
        series *
        width *
        (2e-8 + 3e-10 * (series + width))
    );
  },
  lighten: 'Fewer series, lags, conditions, refits or surrogates would be faster.',
  run: runJointGranger,
  charts: grangerCharts,
  methods,
});
