import { defineAnalysis } from '../../contract/analysis.ts';
import { RHYTHMS, usualStretch } from '../../spectral/plan.ts';
import { duration } from '../../wording.ts';
import { spectrumCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runSpectra } from './run.ts';
import { channelPower, spikePower } from './welch.ts';

const USUAL_LENGTH = 2;

export const spectra = defineAnalysis({
  id: 'spectra',
  version: 1,
  title: 'Power spectra',
  question: RHYTHMS,
  description:
    'Power at each frequency and in named bands, for the channels of a signal and for spike trains.',
  citation:
    'Welch (1967). The use of fast Fourier transform for the estimation of power spectra. IEEE Transactions on Audio and Electroacoustics 15, 70–73.',
  needs: { units: 1, orChannels: true, sessions: 'each' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { channelPower, spikePower },
  cost: ({ slices, units, spikes, seconds, channels, rate }, { source, maxFrequency, length }) =>
    (source === 'signal'
      ? 0
      : maxFrequency * (length ?? USUAL_LENGTH) * (6e-9 * spikes + 2e-5 * slices * units)) +
    (source === 'spikes' ? 0 : seconds * channels * (2e-4 + 3e-8 * rate)),
  settle: (slices, settings) => ({
    ...settings,
    length: settings.length ?? Math.min(USUAL_LENGTH, usualStretch(slices)),
  }),
  run: runSpectra,
  charts: spectrumCharts,
  methods: ({ source, length }) =>
    `One-sided power spectra were averaged over Hann windows of ${duration(Number(length))} that overlapped by half and crossed no trial’s end or gap (Welch, 1967). ` +
    (source === 'signal'
      ? ''
      : 'Spike trains were transformed at their spike times, without binning, and their power was also divided by that of a Poisson train of the same rate. ') +
    'Pointwise 95% bands are chi-squared, with degrees of freedom reduced for the overlap and for any excess variance between windows (Satterthwaite, 1946).',
});
