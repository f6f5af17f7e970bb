import { defineAnalysis } from '../../contract/analysis.ts';
import type { DataSize } from '../../contract/analysis.ts';
import { describeDiscoveries } from '../../independence/declaration.ts';
import { MOMENT_TASKS, momentCost } from '../../series/moments.ts';
import { describeSeries, seriesMembers, seriesSize, settleSeries } from '../../series/parameters.ts';
import { percent } from '../../wording.ts';
import { USUAL_LEVEL } from './algorithm.ts';
import { pcmciCharts } from './charts.ts';
import { isLinear, PARAMETERS, TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { runPcmci } from './run.ts';
import { chooseConditions, testLinks } from './tasks.ts';

const TESTS = {
  auto: 'partial correlation',
  counts:
    'partial correlation, referred to a gamma law with the variance and skew that sparse counts give it',
  parcorr: 'partial correlation and Student’s t',
  gpdc: 'Gaussian-process regression and distance correlation',
  knn: 'a nearest-neighbour estimate of conditional mutual information, with local permutations',
  symbols: 'the conditional mutual information of symbols, with permutations',
};

function describeConditions(parameters: Parameters): string {
  const { variant, level, mostGiven, mostSets, sourceParents } = parameters;
  const chosen =
    level === null && isLinear(parameters) && variant !== 'pc'
      ? 'chosen from 0.1 to 0.4 by AIC'
      : `= ${percent(level ?? USUAL_LEVEL)}`;
  const search = `α_PC ${chosen}, at most ${mostGiven} conditions, q_max = ${mostSets}`;
  return {
    mci: `the target’s parents and up to ${sourceParents} of the source’s (PCMCI; ${search})`,
    full: 'the whole past (FullCI)',
    pc: `subsets of the target’s parents (PC; ${search})`,
    pc1: `the target’s strongest parents (PC₁; ${search})`,
    bivariate: 'the target’s own past',
    pairwise: 'nothing else',
  }[variant];
}

function cost(size: DataSize, parameters: Parameters): number {
  const { series, bins } = seriesSize(size, parameters);
  const { lags, test, level, mostGiven, mostSets, variant, permutations } = parameters;
  const [rows, links] = [bins / size.slices, series * series * lags];
  const parents = Math.min(mostGiven, 2 + 0.2 * series * lags);
  const rounds =
    (1 + 0.2 * parents * (mostSets ?? (variant === 'pc' ? 10 : 1))) *
    (isLinear(parameters) && level === null ? 4 : 1);
  const draws = 60 + permutations / 10;
  const each = isLinear(parameters)
    ? 1.5e-6 + 2e-9 * parents ** 2
    : test === 'gpdc'
      ? 3e-9 * rows ** 3
      : test === 'knn'
        ? 2e-9 * rows * rows * draws
        : rows * (1e-8 * parents + 2e-9 * draws);
  return 0.05 + momentCost(series, bins, 3 * lags) + size.slices * links * ((rounds + 1) * each + 6e-6);
}

export const pcmci = defineAnalysis({
  id: 'pcmci',
  version: 1,
  title: 'PCMCI',
  question: 'Who drives whom, and at what lag?',
  description:
    'Tests every link at every lag, given the parents of both of its ends, so that autocorrelation, shared recorded drivers and indirect paths do not pass for links.',
  citation:
    'Runge J, Nowack P, Kretschmer M, Flaxman S, Sejdinovic D (2019). Detecting and quantifying causal associations in large nonlinear time series datasets. Science Advances 5, eaau4996.',
  needs: { units: 2, orChannels: true, sessions: 'each' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ bin }) => Number(bin) },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { ...MOMENT_TASKS, chooseConditions, testLinks },
  settle(slices, given) {
    const parameters = settleSeries(slices, given);
    const usual = parameters.source === 'spikes' ? 'counts' : 'parcorr';
    const mostSets = given.mostSets ?? (given.variant === 'pc' ? 10 : 1);
    return { ...parameters, mostSets, test: given.test === 'auto' ? usual : given.test };
  },
  members: seriesMembers,
  cost,
  lighten: 'Fewer series or lags, wider bins or a linear test would be faster.',
  run: runPcmci,
  charts: pcmciCharts,
  methods: (parameters) =>
    `${describeSeries(parameters)} Every link at up to ${parameters.lags} lags was tested by ${TESTS[parameters.test]}, given ${describeConditions(parameters)}, ` +
    `after Runge et al. (2019). A pair’s lags were combined by Simes’s (1986) rule${parameters.correct ? '' : `, and tested at ${percent(parameters.fdr)}`}. ${describeDiscoveries(parameters, 'Benjamini and Hochberg, 1995')}`,
});
