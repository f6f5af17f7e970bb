import { defineAnalysis } from '../../contract/analysis.ts';
import { RHYTHMS, usualStretch } from '../../spectral/plan.ts';
import { duration, percent } from '../../wording.ts';
import { spikeFieldCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { gatherPairs } from './gather.ts';
import { runSpikeField } from './run.ts';

const USUAL_LENGTH = 1;
const FEW_PAIRS = 256;

export const spikeField = defineAnalysis({
  id: 'spike-field',
  version: 1,
  title: 'Spike–field coupling',
  question: RHYTHMS,
  description:
    'The signal averaged around each unit’s spikes, their coherence, and the consistency of the phases at which the unit fires.',
  citation:
    'Jarvis and Mitra (2001). Sampling properties of the spectrum and coherency of sequences of action potentials. Neural Computation 13, 717–749. ' +
    'Vinck, Battaglia, Womelsdorf and Pennartz (2012). Improved measures of phase-coupling between spikes and the local field potential. Journal of Computational Neuroscience 33, 53–75.',
  needs: {
    units: 1,
    signal: true,
    sessions: 'each',
    exactTimes: 'it reads the signal’s phase at each of them',
  },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { gatherPairs },
  cost({ units, spikes, seconds, channels, rate }, { pairing }) {
    const each = pairing === 'all' || (pairing === 'auto' && units * channels <= FEW_PAIRS) ? channels : 1;
    return (
      each * (2e-6 * spikes + 2e-6 * units * seconds) +
      seconds * Math.min(channels, units * each) * (8e-4 + 3e-8 * rate)
    );
  },
  settle(slices, settings) {
    // Half a trial, so that spikes in the middle of it have a window around them.
    const length = settings.length ?? Math.min(USUAL_LENGTH, usualStretch(slices) / 2);
    const isFew = slices.every(
      ({ units, signal }) => units.length * Number(signal?.channels.length) <= FEW_PAIRS,
    );
    const pairing = settings.pairing === 'auto' ? (isFew ? 'all' : 'nearest') : settings.pairing;
    return {
      ...settings,
      length,
      maxLag: settings.maxLag ?? Math.max(PARAMETERS.maxLag.min, length / 4),
      pairing,
    };
  },
  run: runSpikeField,
  charts: spikeFieldCharts,
  methods: ({ length, maxLag, maxFrequency, pairing, fdr }) =>
    `Each unit was compared with ${pairing === 'all' ? 'every selected channel' : 'the nearest channel, on another electrode where possible'}. The signal was averaged over ${duration(Number(maxLag))} on each side of its spikes. ` +
    `Squared coherence up to ${maxFrequency} Hz was estimated from consecutive Hann windows of ${duration(Number(length))}, and tested by the larger p-value of its Gaussian null distribution (Jarvis and Mitra, 2001) ` +
    `and Rayleigh’s test of the windows’ cross-spectra, with Bonferroni’s correction over frequencies and a false discovery rate of ${percent(fdr)} over pairs (Benjamini and Hochberg, 1995). ` +
    'Pairwise phase consistency used a window of that length around each spike, and only pairs of spikes from different trials or spans of eight windows (Vinck et al., 2012).',
});
