import { defineAnalysis } from '../../contract/analysis.ts';
import { NEIGHBOURS } from '../../pairs/neighbours.ts';
import { duration, percent } from '../../wording.ts';
import { binnedCharts } from './charts.ts';
import { PARAMETERS, TABLES, USUAL_BIN } from './declaration.ts';
import { scoreChain } from './errors.ts';
import { settleBin } from './prepare.ts';
import { runBinnedHawkes } from './run.ts';
import { advanceChain, drawProposal, fitTimes, maximiseTarget } from './tasks.ts';

export const binnedHawkes = defineAnalysis({
  id: 'binned-hawkes',
  version: 2,
  title: 'Hawkes model from counts',
  question: 'What can I learn when I only have counts?',
  description:
    'Estimates how strongly and how fast a few units excite themselves and each other, from their counts in bins.',
  citation:
    'Shlomovich L, Cohen EAK, Adams N (2021). A parameter estimation method for multivariate aggregated Hawkes processes. Preprint.',
  needs: { units: 1, sessions: 'each' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ bin }) => Number(bin) },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { fitTimes, advanceChain, drawProposal, maximiseTarget, scoreChain },
  settle: settleBin,
  cost: ({ spikes, units, seconds }, { bin, most, samples, splits, iterations, sampler, compare, lags }) => {
    const fitted = Math.min(most, units);
    // The most active units fire about three times as often as the average one.
    const own = spikes * Math.min(1, (3 * fitted) / units);
    const draw = sampler === 'metropolis' ? 2 : splits / 2;
    const columns = compare.includes('inar') ? fitted * (lags + 1) : 0;
    const regression = (seconds / (bin ?? USUAL_BIN)) * columns * (3e-9 + 1e-10 * columns);
    return (
      0.1 + regression + own * fitted * 6e-8 * (0.6 * iterations * samples * (draw + 1 + fitted / 4) + 1200)
    );
  },
  lighten: 'Fewer units, fewer samples or a shorter stretch would be faster.',
  run: runBinnedHawkes,
  charts: binnedCharts,
  methods: ({ bin, sampler, samples, splits, iterations, alpha }) =>
    `We fitted a multivariate Hawkes process with exponential kernels to spike counts in bins of ${duration(bin ?? USUAL_BIN)} by Monte Carlo EM ` +
    `(Shlomovich, Cohen and Adams, 2021), with ${samples} sets of spike times in each of at most ${iterations} iterations, drawn by ` +
    `${sampler === 'metropolis' ? 'Metropolis moves of single spikes within their bins' : `importance sampling from the pooled process, with weights for short blocks of spikes, keeping the likeliest of ${splits} splits`}. ` +
    'Trials were independent windows, and the last five iterations were averaged. Standard errors are from the observed information (Louis, 1982). ' +
    `Connections are reported by a one-sided Wald test that allows for the search over time constants (Davies, 1987), if the target also followed the source more often than in all pairings of about ${NEIGHBOURS} neighbouring trials of one condition, or pieces of the recording, where there were enough of them. The larger p-value was taken, with Bonferroni’s correction at ${percent(alpha)}.`,
});
