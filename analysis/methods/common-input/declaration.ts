import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { FILTER_PARAMETERS, FILTERS, RESPONSES } from '../../glm/declaration.ts';
import { INFLATION } from '../../glm/swings.ts';
import { RESIDUAL_TABLES } from '../../point-process/residual-tables.ts';

export const PARAMETERS = {
  hidden: {
    kind: 'integer',
    label: 'Hidden inputs',
    help: 'Left to the data, their number is chosen by held-out likelihood.',
    default: null,
    min: 1,
    max: 6,
  },
  ...FILTER_PARAMETERS,
  bin: {
    ...FILTER_PARAMETERS.bin,
    help: 'Left to the data: 1 ms, 2 ms for a long recording, or the data’s own bins if those are wider.',
  },
  ridge: {
    ...FILTER_PARAMETERS.ridge,
    help: 'The precision of a normal prior on each coefficient and loading, which keeps it finite.',
    min: 0.001,
  },
  folds: {
    kind: 'integer',
    label: 'Folds',
    help: 'The parts of the data that are held out in turn, to score each number of hidden inputs.',
    default: 3,
    min: 2,
    max: 20,
    advanced: true,
  },
  mostHidden: {
    kind: 'integer',
    label: 'Most hidden inputs',
    help: 'The largest number that is tried, and never more than there are units.',
    default: 2,
    min: 1,
    max: 6,
    advanced: true,
  },
  most: {
    kind: 'integer',
    label: 'Most units',
    help: 'Of more units than this, those with most spikes are fitted.',
    default: 8,
    min: 1,
    max: 30,
    advanced: true,
  },
  link: {
    kind: 'choice',
    label: 'Link',
    help: 'The quadratic link grows more slowly above 1 spike/s, and is slower to fit.',
    options: { exponential: 'Exponential (Model 1)', quadratic: 'Exponential, then quadratic (Model 2)' },
    default: 'exponential',
    advanced: true,
  },
  shortest: {
    kind: 'duration',
    label: 'Shortest time constant',
    help: 'Of a hidden input, and two bins at least. A faster one looks like coupling.',
    default: 0.005,
    min: 0.0002,
    max: 20,
    advanced: true,
  },
  passes: {
    kind: 'integer',
    label: 'EM passes',
    help: 'The most that are made for each hidden input.',
    default: 2,
    min: 0,
    max: 10_000,
    advanced: true,
  },
  refine: {
    kind: 'flag',
    label: 'Finish by direct ascent',
    help: 'Climbs the likelihood from where EM stopped. EM alone needs hundreds of passes.',
    default: true,
    advanced: true,
  },
  filter: {
    kind: 'choice',
    label: 'Filter',
    help: 'The printed filter ignores how uncertain the hidden inputs are, which biases strong ones.',
    options: {
      averaged: 'Rates averaged over the hidden inputs',
      printed: 'Rates at their mean, as printed',
    },
    default: 'averaged',
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

const { group } = UNIT_AND_GROUP;
const input = { type: 'number', help: 'A hidden input, counted from 1' } as const;
const hidden = { type: 'number', help: 'The number of hidden inputs' } as const;
const time = { type: 'number', help: 'From the aligning event, or on the session’s clock (s)' } as const;

export const TABLES = {
  edges: {
    ...EDGES,
    weight: {
      type: 'number',
      help: 'Spikes added to the target per source spike, allowing for the hidden inputs',
    },
    score: {
      type: 'number',
      help: 'Wald’s statistic for the source’s filter, over the inflation. Where both units’ rates swing for long, no more than the plain GLM’s',
    },
    lag: { type: 'number', help: 'That of the filter’s clearest knot (s)' },
    verdict: {
      type: 'text',
      help: 'connection; or, for a pair that only the plain GLM reports, common input or undecided',
    },
    caution: {
      type: 'text',
      help: 'same electrode; needs the inputs, for a connection that the plain GLM lacks or gives the other sign',
    },
    inflation: INFLATION,
    plainWeight: { type: 'number', help: 'The weight without hidden inputs' },
    plainQ: { type: 'number', help: 'The adjusted p-value without hidden inputs' },
    shared: { type: 'number', help: 'The covariance of what the hidden inputs add to the two units’ inputs' },
  },
  units: {
    ...UNIT_AND_GROUP,
    spikes: { type: 'number', help: 'Spikes that were fitted' },
    coefficients: { type: 'number', help: 'In its baseline and filters' },
    drive: {
      type: 'number',
      help: 'The SD of what the hidden inputs add to its input, which for the exponential link is its log rate',
    },
    gain: {
      type: 'number',
      help: 'What the hidden inputs add to its prediction when they are inferred from the other units alone (bits a spike)',
    },
    rate: { type: 'number', help: 'Observed (spikes/s)' },
    simulatedRate: { type: 'number', help: 'In a recording drawn from the model (spikes/s)' },
    distance: {
      type: 'number',
      help: 'Kolmogorov–Smirnov distance from exponential of the intervals, rescaled by the one-step rate',
    },
    p: { type: 'number', help: 'Its p-value, which does not allow for fitting and so errs high' },
  },
  models: {
    group,
    hidden,
    logLikelihood: { type: 'number', help: 'Over that without hidden inputs' },
    heldOut: {
      type: 'number',
      help: 'The same, summed over folds that were each held out of a fit. Further inputs that add under 5 on all the data are not scored',
    },
    chosen: { type: 'flag', help: 'Each input must add 5 to both of those' },
    used: {
      type: 'flag',
      help: 'Whether the other tables come from this model, which has one input at least',
    },
    converged: { type: 'flag', help: 'Whether the fit converged' },
    frequency: {
      type: 'number',
      help: 'At which the inputs turn into each other; zero if they only decay (Hz)',
    },
  },
  inputs: {
    group,
    input,
    time: { type: 'number', help: 'Its time constant (s)' },
    low: { type: 'number', help: 'Lower end of its 95% interval' },
    high: { type: 'number', help: 'Upper end' },
  },
  loadings: {
    ...UNIT_AND_GROUP,
    input,
    loading: { type: 'number', help: 'What one SD of the hidden input adds to the unit’s input' },
    error: { type: 'number', help: 'Its standard error' },
    g: { type: 'number', help: 'The same on the paper’s scale, where the input has unit noise' },
  },
  course: {
    group,
    input,
    trial: { type: 'number', help: 'Counted from 1' },
    time,
    filtered: { type: 'number', help: 'The hidden input given the spikes so far, in its SDs' },
    smoothed: { type: 'number', help: 'Given all spikes' },
    error: { type: 'number', help: 'The SD that is left about that' },
  },
  filters: FILTERS,
  plainFilters: FILTERS,
  responses: RESPONSES,
  rates: {
    ...UNIT_AND_GROUP,
    time,
    smoothed: { type: 'number', help: 'Over the first stretch of the data, given all spikes (spikes/s)' },
    others: { type: 'number', help: 'With the hidden inputs inferred from the other units alone' },
    blind: { type: 'number', help: 'Knowing nothing of the hidden inputs' },
  },
  correlograms: {
    source: EDGES.source,
    target: EDGES.target,
    group,
    lag: { type: 'number', help: 'Of the target after the source (s)' },
    observed: { type: 'number', help: 'The target’s rate at that lag, over its mean' },
    simulated: { type: 'number', help: 'The same in a recording drawn from the model' },
  },
  trace: {
    group,
    hidden,
    step: { type: 'text', help: 'em or direct' },
    logLikelihood: { type: 'number', help: 'Over that of the fit without hidden inputs' },
  },
  ...RESIDUAL_TABLES,
} as const satisfies Record<string, TableSpec>;

export type InputTables = Tables<typeof TABLES>;
