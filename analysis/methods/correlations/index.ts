import { defineAnalysis } from '../../contract/analysis.ts';
import { settleDriftBlocks } from '../../pairs/drift-blocks.ts';
import { duration, percent } from '../../wording.ts';
import { correlationCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runCorrelations } from './run.ts';

export const correlations = defineAnalysis({
  id: 'correlations',
  version: 2,
  title: 'Signal and noise correlations',
  question: "Which units' rates vary together from trial to trial?",
  description:
    'Correlates each pair’s spike counts from trial to trial within conditions, and their mean counts across conditions.',
  citation:
    'Cohen and Kohn (2011). Measuring and interpreting neuronal correlations. Nature Neuroscience 14, 811–819. ' +
    'Pitman (1937). Significance tests which may be applied to samples from any populations. II. The correlation coefficient test. Supplement to the Journal of the Royal Statistical Society 4, 225–232.',
  needs: { units: 2, sessions: 'each' },
  network: { coupling: 'same-trial', surrogate: 'shuffle' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: {},
  cost: ({ slices, units, segments }) => 6e-6 * slices * units ** 2 + 2.5e-6 * units * segments,
  settle: settleDriftBlocks,
  run: runCorrelations,
  charts: correlationCharts,
  methods: ({ minRate, driftBlocks, piece, fdr }) =>
    `Spikes of units firing at ${minRate} spikes/s or more were counted in each trial or, without trials, in consecutive pieces${piece === null ? '' : ` of ${duration(piece)}`}. ` +
    `Noise correlation was Pearson’s r of the counts after standardising them within each condition${Number(driftBlocks) > 1 ? `, with a mean for each of ${driftBlocks} blocks of time` : ''}, and signal correlation that of the conditions’ mean counts (Cohen and Kohn, 2011). ` +
    'A noise correlation’s p-value was the larger of Student’s and that of a gamma law matched to three moments of the permutation distribution (Pitman, 1937), allowing for the counts’ autocorrelation over trials (Bartlett, 1935). ' +
    `The false discovery rate over pairs was held at ${percent(fdr)} (Benjamini and Hochberg, 1995).`,
});
