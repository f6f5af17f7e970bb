import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { RESIDUAL_TABLES } from '../../point-process/residual-tables.ts';

export const USUAL_BIN = 0.01;

export const PARAMETERS = {
  bin: {
    kind: 'duration',
    label: 'Bin width',
    help: 'Left to the data: their own bins, or 10 ms if those are finer or the times are exact.',
    default: null,
    min: 0.0001,
    max: 3600,
    isBin: true,
  },
  most: {
    kind: 'integer',
    label: 'Most units',
    help: 'If more are selected, those with most spikes are fitted. The parameters grow with the square of this.',
    default: 5,
    min: 1,
    max: 20,
  },
  compare: {
    kind: 'choices',
    label: 'Compare with',
    help: 'Other estimates to set beside Monte Carlo EM. The first needs exact spike times.',
    options: { exact: 'Exact times', binned: 'Binned likelihood', inar: 'INAR regression', none: 'Nothing' },
    default: ['exact', 'binned', 'inar'],
  },
  sampler: {
    kind: 'choice',
    label: 'Sampler',
    help: 'How times are drawn within their bins. Moves of single spikes reach the true law; the published proposal and its weights come near it.',
    options: { metropolis: 'Metropolis moves', importance: 'Importance sampling, as published' },
    default: 'metropolis',
    advanced: true,
  },
  samples: {
    kind: 'integer',
    label: 'Samples',
    help: 'Sets of spike times drawn in each iteration.',
    default: 20,
    min: 2,
    max: 500,
    advanced: true,
  },
  splits: {
    kind: 'integer',
    label: 'Splits',
    help: 'In importance sampling, how often each sample’s times are dealt to the units. The likeliest deal is kept.',
    default: 10,
    min: 1,
    max: 100,
    advanced: true,
  },
  iterations: {
    kind: 'integer',
    label: 'Most iterations',
    help: 'Of the EM loop.',
    default: 50,
    min: 10,
    max: 5000,
    advanced: true,
  },
  tolerance: {
    kind: 'number',
    label: 'Tolerance',
    help: 'The loop ends when five iterations move the parameters by less than this, in standard errors of a fit to exact times.',
    default: 0.2,
    min: 0,
    max: 10,
    advanced: true,
  },
  start: {
    kind: 'choice',
    label: 'Start from',
    help: 'Random starts with several seeds show whether the likelihood has other peaks.',
    options: { spread: 'A fit to evenly random times', random: 'Random stable values, as published' },
    default: 'spread',
    advanced: true,
  },
  lags: {
    kind: 'integer',
    label: 'INAR lags',
    help: 'Earlier bins in the regression; at most half of a window.',
    default: 10,
    min: 2,
    max: 100,
    advanced: true,
  },
  alpha: {
    kind: 'fraction',
    label: 'Family-wise error',
    help: 'The chance of reporting any false connection in a group.',
    default: 0.05,
    min: 0.0001,
    max: 0.5,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

export const METHODS = {
  mcem: 'Monte Carlo EM',
  exact: 'Exact times',
  binned: 'Binned likelihood',
  inar: 'INAR regression',
};
export type Method = keyof typeof METHODS;

const METHOD = { type: 'text', help: 'mcem, exact, binned or inar' } as const;
const PAIR = {
  source: EDGES.source,
  target: { type: 'text', help: 'Unit name; the source itself for self-excitation' },
  group: EDGES.group,
} as const;
const BRANCHING = { type: 'number', help: 'γ, the spikes that one source spike adds to the target' } as const;
const ERROR = {
  type: 'number',
  help: 'Standard error of γ by Monte Carlo EM, which allows for the binning',
} as const;
const TIME = { type: 'number', help: '1/β, the kernel’s time constant (s); none where γ is zero' } as const;

export const TABLES = {
  edges: {
    ...EDGES,
    weight: BRANCHING,
    score: {
      type: 'number',
      help: 'The weight over its standard error; for a pair that is not directed, that of both directions together',
    },
    p: { type: 'number', help: 'The larger of `modelP` and `shuffleP`' },
    q: { type: 'number', help: 'p-value adjusted for the group’s pairs, by Bonferroni' },
    lag: TIME,
    error: ERROR,
    modelP: { type: 'number', help: 'One-sided Wald p-value, allowing for the search over time constants' },
    shuffleP: {
      type: 'number',
      help: 'Of the target’s spikes after the source’s, against neighbouring trials; none if those are too few',
    },
  },
  estimates: {
    ...PAIR,
    method: METHOD,
    branching: BRANCHING,
    error: ERROR,
    jump: {
      type: 'number',
      help: 'α = γβ, the rise in the target’s rate just after a source spike (spikes/s)',
    },
    decay: { type: 'number', help: 'β (1/s)' },
    time: TIME,
  },
  units: {
    ...UNIT_AND_GROUP,
    method: METHOD,
    spikes: { type: 'number', help: 'Spikes that were fitted' },
    spontaneous: { type: 'number', help: 'ν, the rate without any earlier spike (spikes/s)' },
    distance: {
      type: 'number',
      help: 'Kolmogorov–Smirnov distance of the rescaled intervals from exponential',
    },
  },
  fits: {
    group: EDGES.group,
    method: METHOD,
    radius: {
      type: 'number',
      help: 'Spectral radius of the branching matrix; the process is stable below 1',
    },
    converged: { type: 'flag', help: 'Whether the fit converged' },
    imputed: { type: 'flag', help: 'Whether the KS plots rest on drawn times, for lack of exact ones' },
  },
  traces: {
    ...PAIR,
    iteration: { type: 'number', help: 'Of Monte Carlo EM; 0 is the start' },
    branching: BRANCHING,
    time: TIME,
    effective: {
      type: 'number',
      help: 'Effective number of samples in the iteration, averaged over blocks of spikes',
    },
  },
  regression: {
    ...PAIR,
    lag: { type: 'number', help: 'A whole number of bins (s)' },
    kernel: { type: 'number', help: 'INAR’s coefficient over the bin width (spikes/s)' },
  },
  ...RESIDUAL_TABLES,
} as const satisfies Record<string, TableSpec>;

export type BinnedTables = Tables<typeof TABLES>;
