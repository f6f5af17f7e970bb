import { defineAnalysis } from '../../contract/analysis.ts';
import { TOGETHER_IN_TRIAL } from '../../pairs/declaration.ts';
import { NEIGHBOURS } from '../../pairs/neighbours.ts';
import { duration, percent } from '../../wording.ts';
import { unitaryCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runUnitaryEvents, scanUnit } from './run.ts';

export const unitaryEvents = defineAnalysis({
  id: 'unitary-events',
  version: 2,
  title: 'Unitary events',
  question: TOGETHER_IN_TRIAL,
  description:
    'Slides a window through the trial, and finds where two units fire within milliseconds of each other more often than their rates explain.',
  citation:
    'Grün S, Diesmann M, Aertsen A (2002). Unitary events in multiple single-neuron spiking activity: II. Nonstationary data. Neural Computation 14, 81–119. ' +
    'Riehle A, Grün S, Diesmann M, Aertsen A (1997). Spike synchronization and rate modulation differentially involved in motor cortical function. Science 278, 1950–1953.',
  needs: { units: 2, sessions: 'each', exactTimes: 'it counts coincidences within milliseconds' },
  network: { coupling: 'same-time', surrogate: 'shuffle' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { scanUnit },
  cost: ({ slices, units, segments, seconds, spikes }, { bin, span }) =>
    (3e-7 * slices * units ** 2 * Math.min(seconds / segments, 30)) / bin +
    1e-8 * units * spikes +
    (1e-8 * span * spikes ** 2) / seconds,
  settle: (_, parameters) => ({
    ...parameters,
    span: Number((Math.round(parameters.span / parameters.bin) * parameters.bin).toPrecision(12)),
  }),
  run: runUnitaryEvents,
  charts: unitaryCharts,
  methods: ({ bin, span, alpha, fdr }) =>
    `We counted coincidences in bins of ${duration(bin)}, clipped to one spike, in a window of ${duration(span)} that slid a bin at a time (Grün et al., 2002). ` +
    'Their expected number came from each trial’s own rates (Grün et al., 2003), and an excess was judged by the Poisson law. As in Riehle et al. (1997), ' +
    `coincidences in windows with p ≤ ${alpha}, uncorrected, were called unitary events. Where there were trials to shuffle, a window’s p-value was then raised to that against all pairings of about ${NEIGHBOURS} neighbouring trials of one condition. Each pair’s windows were combined by the rule of Simes (1986), ` +
    `and pairs are reported at a false discovery rate of ${percent(fdr)} over all pairs and groups (Benjamini and Hochberg, 1995).`,
});
