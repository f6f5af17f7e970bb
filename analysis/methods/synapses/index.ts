import { defineAnalysis } from '../../contract/analysis.ts';
import { duration, percent } from '../../wording.ts';
import { synapseCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { lookAgain } from './explain-away.ts';
import { judgeUnit } from './pair.ts';
import { runSynapses } from './run.ts';

export const synapses = defineAnalysis({
  id: 'synapses',
  version: 1,
  title: 'Putative synapses',
  question: 'Which units drive which?',
  description:
    'Finds the brief peak or trough that a synapse leaves in a correlogram, with its latency and transmission probability, allowing for slow changes, bursts and shared input.',
  citation:
    'Kobayashi R, Kurita S, Kurth A, et al. (2019). Reconstructing neuronal circuitry from parallel spike trains. Nature Communications 10, 4468. ' +
    'Ren N, Ito S, Hafizi H, Beggs JM, Stevenson IH (2020). Model-based detection of putative synaptic connections from spike recordings with latency and type constraints. Journal of Neurophysiology 124, 1588–1604.',
  needs: { units: 2, sessions: 'each', exactTimes: 'it looks at delays of milliseconds between spikes' },
  network: {
    coupling: 'lagged',
    surrogate: 'jitter',
    lag: ({ minLatency, maxLatency }) => (3 * minLatency + maxLatency) / 4,
  },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { judgeUnit, lookAgain },
  cost: ({ slices, units, spikes, seconds }, { maxLatency }) =>
    0.06 * maxLatency * slices * units ** 2 + 2e-7 * spikes + (3e-8 * maxLatency * spikes ** 2) / seconds,
  run: runSynapses,
  charts: synapseCharts,
  methods: ({ minLatency, maxLatency, fdr }) =>
    'We fitted each cross-correlogram with a Poisson model, after Kobayashi et al. (2019) and Ren et al. (2020). Its baseline was a penalised ' +
    'spline, with smoothness chosen by marginal likelihood, plus non-negative peaks around zero lag for shared input. A synapse was an alpha ' +
    `function peaking between ${duration(minLatency)} and ${duration(maxLatency)}, convolved with the source’s autocorrelogram to allow for bursts (Spivak et al., 2022). ` +
    'Each direction was tested by a likelihood ratio, scaled for bursts and for the unevenness of broad peaks, with Šidák’s correction for the shapes tried, weighted towards short latencies. Pairs that passed ' +
    'were tested again given the peaks predicted from connections with third units and, where there were trials, the shift predictor. Transmission ' +
    `probability is the bump’s area per source spike. Connections are reported at a false discovery rate of ${percent(fdr)} over all pairs and groups ` +
    '(Benjamini and Hochberg, 1995).',
});
