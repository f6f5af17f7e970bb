import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { RATES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { PUBLISHED } from '../../rates/estimators.ts';

export const PARAMETERS = {
  estimator: {
    kind: 'choices',
    label: 'Estimator',
    help: 'How to smooth the spikes. Name several to compare them; the first is drawn under the raster.',
    options: {
      adaptive: 'Locally adaptive',
      auto: 'Best on held-out trials',
      'cross-validation': 'Kernel, cross-validated',
      'goldenshluger-lepski': 'Kernel, Goldenshluger–Lepski',
      'rule-of-thumb': 'Kernel, rule of thumb',
      kernel: 'Kernel, fixed',
      'sliding-window': 'Sliding window',
      histogram: 'Histogram',
      haar: 'Haar thresholding',
      'willett-nowak': 'Willett–Nowak',
    },
    default: ['adaptive'],
  },
  bandwidth: {
    kind: 'duration',
    label: 'Fixed bandwidth',
    help: 'The standard deviation of the fixed kernel, and half the length of the sliding window.',
    default: PUBLISHED.bandwidth,
    min: 0.0005,
    max: 3600,
    advanced: true,
  },
  bin: {
    kind: 'duration',
    label: 'Histogram bin',
    help: 'The width of the histogram’s bins.',
    default: PUBLISHED.bin,
    min: 0.00001,
    max: 3600,
    advanced: true,
  },
  eta: {
    kind: 'number',
    label: 'Goldenshluger–Lepski η',
    help: 'The constant in its penalty. The published value smooths too much; values below zero smooth less.',
    default: PUBLISHED.eta,
    min: -0.95,
    max: 10,
    advanced: true,
  },
  gamma: {
    kind: 'number',
    label: 'Haar γ',
    help: 'Scales the threshold that a step must pass. Larger values keep fewer steps.',
    default: PUBLISHED.gamma,
    min: 0.1,
    max: 10,
    advanced: true,
  },
  step: {
    kind: 'duration',
    label: 'Time step',
    help: 'The spacing of the rows in the table of rates. It does not change the estimate.',
    default: null,
    min: 0.00001,
    max: 3600,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;
export type EstimatorChoice = Parameters['estimator'][number];

export const TABLES = {
  rates: {
    ...RATES,
    width: { type: 'number', help: 'The row gives the mean rate over this long, centred on its time (s)' },
  },
  fits: {
    ...UNIT_AND_GROUP,
    estimator: RATES.estimator,
    chosen: { type: 'text', help: 'The estimator that auto chose' },
    trials: { type: 'number', help: 'Trials in which the unit was observed' },
    spikes: { type: 'number', help: 'Spikes in those trials' },
    mean: { type: 'number', help: 'Mean rate (spikes/s)' },
    peak: { type: 'number', help: 'Highest estimated rate (spikes/s)' },
    peakTime: { type: 'number', help: 'When the rate is highest (s)' },
    finest: { type: 'number', help: 'Narrowest bandwidth, or shortest piece (s)' },
    widest: { type: 'number', help: 'Widest bandwidth, or longest piece (s)' },
  },
} as const satisfies Record<string, TableSpec>;
