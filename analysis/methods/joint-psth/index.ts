import { defineAnalysis } from '../../contract/analysis.ts';
import { TOGETHER_IN_TRIAL } from '../../pairs/declaration.ts';
import { settleDriftBlocks } from '../../pairs/drift-blocks.ts';
import { duration, percent } from '../../wording.ts';
import { jointCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runJointPsth, settleBin } from './run.ts';

export const jointPsth = defineAnalysis({
  id: 'joint-psth',
  version: 3,
  title: 'Joint PSTH',
  question: TOGETHER_IN_TRIAL,
  description:
    'Correlates two units across trials for every pair of times in the trial, with their mean responses taken out.',
  citation:
    'Aertsen AMHJ, Gerstein GL, Habib MK, Palm G (1989). Dynamics of neuronal firing correlation: modulation of “effective connectivity”. Journal of Neurophysiology 61, 900–917.',
  needs: { units: 2, sessions: 'each' },
  network: { coupling: 'same-time', surrogate: 'shuffle' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: {},
  cost: ({ slices, units, segments, spikes }) =>
    2e-5 * slices * units ** 2 + 5e-6 * units * segments + 1e-7 * spikes,
  settle: (slices, parameters) => settleDriftBlocks(slices, settleBin(slices, parameters)),
  run: runJointPsth,
  charts: jointCharts,
  methods: ({ bin, driftBlocks, fdr }) =>
    `We computed joint peristimulus time histograms in bins of ${bin === null ? 'a width chosen from the data' : duration(bin)}, subtracted the product of the two PSTHs within each ` +
    `condition${Number(driftBlocks) > 1 ? ` and each of ${driftBlocks} consecutive blocks of trials` : ''}, and divided by the product of the standard deviations across trials (Aertsen et al., 1989). Each pair’s coincidences in the same ` +
    'bin were compared with their exact mean and variance over all pairings of trials within those groups, by the binomial, Poisson or negative ' +
    `binomial law with those moments (allowing for the autocorrelation of the counts from one repeat to the next; Bartlett, 1935), at a false discovery rate of ${percent(fdr)} over all pairs and groups (Benjamini and Hochberg, 1995).`,
});
