import { defineAnalysis } from '../../contract/analysis.ts';
import { searchCost } from '../../independence/cost.ts';
import { describeDiscoveries, describeLimits } from '../../independence/declaration.ts';
import { MOMENT_TASKS, momentCost } from '../../series/moments.ts';
import { describeSeries, seriesMembers, seriesSize, settleSeries } from '../../series/parameters.ts';
import { counted, percent } from '../../wording.ts';
import { mmpcCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runMmpc } from './run.ts';
import { findParents } from './search.ts';

const TESTERS = {
  auto: 'Tester 1',
  counts:
    'Tester 1, its statistic referred to a gamma law with the variance and skew that sparse counts give it',
  pooled: 'Tester 1',
  stepwise: 'Tester 2',
};

const USUAL_HISTORY = { spikes: 3, signal: 10 };

export const mmpcFdr = defineAnalysis({
  id: 'mmpc-fdr',
  version: 2,
  title: 'Sparse Granger graph',
  question: 'Who drives whom, and at what lag?',
  description:
    'Finds the few series that help to predict each one a bin ahead, without conditioning on all at once, and bounds the share of false edges.',
  citation:
    'Guillen Pegueroles B, Vinzamuri B, Shanmugam K, Hedden S, Moyer JD, Varshney KR. Structure learning from time series with false discovery control.',
  needs: { units: 2, orChannels: true, sessions: 'each' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ bin }) => Number(bin) },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { ...MOMENT_TASKS, findParents },
  settle(slices, given) {
    const parameters = settleSeries(slices, given);
    const tester =
      given.tester !== 'auto' ? given.tester : parameters.source === 'spikes' ? 'counts' : 'pooled';
    return {
      ...parameters,
      tester,
      history:
        tester === 'stepwise'
          ? 1
          : (given.history ?? USUAL_HISTORY[parameters.source === 'spikes' ? 'spikes' : 'signal']),
    };
  },
  members: seriesMembers,
  cost(size, parameters) {
    const { series, bins, isSignal } = seriesSize(size, parameters);
    const history = parameters.history ?? USUAL_HISTORY[isSignal ? 'signal' : 'spikes'];
    const each = parameters.tester === 'stepwise' ? 2e-5 + (1e-7 * bins) / size.slices : 2e-6;
    const searches = size.slices * series * searchCost(series, parameters) * (parameters.compare ? 2.5 : 1);
    return 0.05 + (1 + parameters.shuffles) * (momentCost(series, bins, history + 2) + searches * each);
  },
  lighten: 'Fewer series, or a lower level, “Most others allowed for” or “Most sets”, would be faster.',
  run: runMmpc,
  charts: mmpcCharts,
  methods: (parameters) =>
    `${describeSeries(parameters, parameters.tester !== 'counts')} Each series’ parents one bin earlier were found by MMPC-p (Guillen Pegueroles et al., Algorithm 1) with ${TESTERS[parameters.tester]}, ` +
    `given ${counted(Number(parameters.history), 'bin')} of both series’ own past, at a level of ${percent(parameters.level)}, with ${describeLimits(parameters)}. An edge’s p-value was the largest among its tests. ` +
    describeDiscoveries(parameters, 'Benjamini and Yekutieli, 2001'),
});
