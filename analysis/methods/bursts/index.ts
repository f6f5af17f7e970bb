import { defineAnalysis } from '../../contract/analysis.ts';
import { FIRING_PATTERN } from '../../firing/questions.ts';
import { duration } from '../../wording.ts';
import { burstCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runBursts } from './run.ts';
import { unitBursts } from './unit-bursts.ts';

export const bursts = defineAnalysis({
  id: 'bursts',
  version: 1,
  title: 'Bursts',
  question: FIRING_PATTERN,
  description:
    'Finds runs of closely spaced spikes, by Poisson surprise or by fixed limits on the intervals.',
  citation:
    'Legéndy and Salcman (1985). Bursts and recurrences of bursts in the spike trains of spontaneously active striate cortex neurons. Journal of Neurophysiology 53, 926–939. ' +
    'Cotterill, Charlesworth, Thomas, Paulsen and Eglen (2016). A comparison of computational methods for detecting bursts in neuronal spike trains and their application to human stem cell-derived neuronal networks. Journal of Neurophysiology 116, 306–321.',
  needs: { units: 1, sessions: 'each', exactTimes: 'it measures the intervals between them' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { unitBursts },
  cost: ({ slices, units, spikes }, { detector }) =>
    1e-3 * slices * units + (detector === 'surprise' ? 5e-7 : 5e-8) * spikes,
  run: runBursts,
  charts: burstCharts,
  methods: ({ detector, minSpikes, minSurprise, startInterval, endInterval, minGap, minDuration }) =>
    (detector === 'surprise'
      ? 'Bursts were found by Poisson surprise (Legéndy and Salcman, 1985), against each unit’s mean rate in the selected time. Candidates began with two intervals under half the mean, ' +
        `were extended and trimmed to raise the surprise (−ln P), and were kept if it reached ${minSurprise} with at least ${Math.max(3, minSpikes)} spikes. `
      : `Bursts were found by the max-interval method (Cotterill et al., 2016): one began with an interval of at most ${duration(startInterval)} and ended before one over ${duration(endInterval)}. ` +
        `Bursts under ${duration(minGap)} apart were merged, and those shorter than ${duration(minDuration)} or with fewer than ${minSpikes} spikes discarded. `) +
    'No burst crossed the end of a trial or a gap in the recording.',
});
