import { defineAnalysis } from '../../contract/analysis.ts';
import { FIRE_TOGETHER } from '../../pairs/declaration.ts';
import { NEIGHBOURS } from '../../pairs/neighbours.ts';
import { duration, percent } from '../../wording.ts';
import { tilingCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runTiling } from './run.ts';
import { coefficientsOf, surrogateP } from './tasks.ts';

export const tiling = defineAnalysis({
  id: 'tiling',
  version: 3,
  title: 'Spike time tiling',
  question: FIRE_TOGETHER,
  description:
    'One number a pair, from −1 to 1, for how often two units fire close in time. It does not depend on their rates, and shared silence does not count.',
  citation:
    'Cutts CS, Eglen SJ (2014). Detecting pairwise correlations in spike trains: an objective comparison of methods and application to the study of retinal waves. Journal of Neuroscience 34, 14288–14303.',
  needs: { units: 2, sessions: 'each', exactTimes: 'it measures the time between spikes' },
  network: { coupling: 'same-time', surrogate: 'shuffle' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { coefficientsOf, surrogateP },
  // As if a tenth of the pairs passed the threshold.
  cost: ({ units, spikes, segments }, { threshold }) =>
    (threshold < 1 ? 50 : 1) * units * (1e-8 * spikes + 3e-8 * units * segments),
  run: runTiling,
  charts: tilingCharts,
  methods: ({ dt, threshold, fdr }) =>
    `We computed the spike time tiling coefficient (Cutts and Eglen, 2014) of each pair with Δt = ${duration(dt)}, pooled over the trials or ` +
    `stretches in which both units were observed. Pairs with a coefficient of at least ±${threshold} were tested against shuffles of one unit’s trials within runs of about ${NEIGHBOURS} of one condition (widened for the autocorrelation of the counts; Bartlett, 1935) or, without trials that can be shuffled, random circular shifts ` +
    `of one train within each stretch (a long one in up to four parts), by a sequential Monte Carlo test (Besag and Clifford, 1991), at a false discovery rate of ${percent(fdr)} ` +
    'over all pairs, tested or not (Benjamini and Hochberg, 1995).',
});
