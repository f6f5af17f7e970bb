import { defineAnalysis } from '../../contract/analysis.ts';
import { rowCount, where } from '../../contract/table.ts';
import { DENSE_TASKS } from '../../numerics/dense-on-threads.ts';
import { settleDriftBlocks } from '../../pairs/drift-blocks.ts';
import { fitFold } from './baselines/cross-validation.ts';
import { advanceChain } from './bayes/chain.ts';
import { replicateVariances } from './bayes/estimate.ts';
import { sweepCost, usualSweeps } from './bayes/sample.ts';
import { checkCharts, driftCharts, markUnconverged } from './charts/checks.ts';
import { comparisonCharts } from './charts/comparison.ts';
import { graphCharts, structureCharts } from './charts/graph.ts';
import { priorCharts } from './charts/prior.ts';
import { methodsParagraph } from './methods-paragraph.ts';
import { isBayesian, PARAMETERS } from './parameters.ts';
import { fitQuickly } from './quick/estimate.ts';
import { runPoissonLognormal } from './run.ts';
import { TABLES } from './tables.ts';

export const poissonLognormal = defineAnalysis({
  id: 'poisson-lognormal',
  version: 3,
  title: 'Poisson-lognormal graph',
  question: "Which units' rates vary together from trial to trial?",
  description:
    'Finds the pairs whose firing rates rise and fall together across trials, beyond Poisson noise and what the ' +
    'other units explain. It learns from the data whether near pairs are likelier to be linked.',
  citation:
    'Vinci, Ventura, Smith and Kass (2018), Adjusted regularization in latent graphical models: application to multiple-neuron spike count data',
  needs: { units: 2, sessions: 'each' },
  network: { coupling: 'same-trial', surrogate: 'shuffle' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { fitQuickly, advanceChain, replicateVariances, fitFold, ...DENSE_TASKS },

  cost({ slices, units, segments, seconds }, settings) {
    const trials = Math.max(segments, seconds / 5) / slices;
    const quick = 0.2 + 1e-5 * trials * units + 1e-7 * (trials * units ** 2 + 4 * units ** 3);
    // Most fits converge in the second round.
    const sweeps = isBayesian(settings)
      ? settings.chains * Math.min(2500, settings.sweeps ?? usualSweeps(units, trials))
      : 0;
    return slices * (quick + sweeps * sweepCost(units, trials));
  },

  settle: settleDriftBlocks,
  run: runPoissonLognormal,

  charts({ tables, slices, focus, parameters }) {
    const { group } = focus;
    const edges = where(tables.edges, { group });
    if (rowCount(edges) === 0) return [];
    const units = slices.find((slice) => slice.group === group)?.units ?? [];
    const unitRows = where(tables.units, { group });
    const graph = parameters.fit === 'factor-analysis' ? [] : graphCharts(edges, units, focus, parameters);
    const priors = priorCharts(
      where(tables.steps, { group }),
      where(tables.priors, { group }),
      group,
      parameters,
    );
    return [
      ...markUnconverged(
        [...graph, ...priors.slice(0, 2), ...structureCharts(edges, unitRows, group, parameters)],
        tables.fits,
        [group],
      ),
      ...comparisonCharts(tables, graph.at(0), group),
      ...markUnconverged(priors.slice(2), tables.fits, [group]),
      ...driftCharts(tables, group),
      ...checkCharts(unitRows, where(tables.traces, { group }), group),
    ];
  },

  methods: methodsParagraph,
});
