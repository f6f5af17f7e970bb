import { CHANGING_EDGES, COURSES } from '../../changing/tables.ts';
import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { DISCOVERY_PARAMETERS } from '../../independence/declaration.ts';
import { activityParameters, SERIES_PARAMETERS } from '../../series/parameters.ts';

/** For spikes. */
export const USUAL_BINS = { trial: 0.025, session: 0.1 };
export const USUAL_POINTS = 60;
export const MOST_POINTS = 400;

const BANDWIDTH = { kind: 'duration', default: null, min: 1e-5, max: 1e6 } as const;
const PENALTY = { kind: 'number', default: null, min: 0, max: 100, advanced: true } as const;

export const PARAMETERS = {
  clock: {
    kind: 'choice',
    label: 'Changes over',
    help: 'Over the trial, all trials are pooled at each time in them. Left to itself it takes the trial if there are trials.',
    options: { auto: 'The trial if any, else the recording', trial: 'The trial', session: 'The recording' },
    default: 'auto',
  },
  ...SERIES_PARAMETERS,
  bandwidth: {
    ...BANDWIDTH,
    label: 'Bandwidth',
    help: 'Each estimate uses the data within this time on either side, so a sudden change is smeared as far. Left to itself it follows the paper’s rule.',
  },
  lags: {
    kind: 'integer',
    label: 'Lags',
    help: 'The order of the autoregression, in bins.',
    default: 1,
    min: 1,
    max: 10,
  },
  chooseLags: {
    kind: 'flag',
    label: 'Choose the order',
    help: 'Takes the lags as an upper limit, and keeps those before the coefficients fall away.',
    default: false,
  },
  factors: {
    kind: 'choice',
    label: 'Remove factors',
    help: 'Takes out fluctuations that the whole population shares. Among few series, that itself makes negative links.',
    options: { none: 'None', constant: 'With constant loadings', varying: 'With loadings that change' },
    default: 'none',
  },
  fdr: DISCOVERY_PARAMETERS.fdr,
  ...activityParameters(100),
  split: {
    kind: 'number',
    label: 'Compare before and after',
    help: 'Edges are ranked by how much they differ across this time. Left to itself it is the middle.',
    unit: 's',
    default: null,
    min: -1e10,
    max: 1e10,
    advanced: true,
  },
  roots: {
    kind: 'flag',
    label: 'Square roots of counts',
    help: 'Evens out the noise, but a weight then moves with the firing rates even where the coupling is constant.',
    default: false,
    only: 'units',
    advanced: true,
  },
  factorCount: {
    kind: 'integer',
    label: 'Factors',
    help: 'How many to remove. Left to itself an information criterion counts them.',
    default: null,
    min: 1,
    max: 100,
    advanced: true,
  },
  partialBandwidth: {
    ...BANDWIDTH,
    label: 'Bandwidth within a bin',
    help: 'For the partial correlations. Left to itself it is the other bandwidth.',
    advanced: true,
  },
  factorBandwidth: {
    ...BANDWIDTH,
    label: 'Bandwidth of the loadings',
    help: 'For loadings that change. Left to itself it follows the paper’s rule.',
    advanced: true,
  },
  points: {
    kind: 'integer',
    label: 'Times',
    help: 'The network is estimated at this many times, or at every bin if those are fewer. Left to itself it rises for a narrow bandwidth.',
    default: null,
    min: 10,
    max: MOST_POINTS,
    advanced: true,
  },
  localPenalty: { ...PENALTY, label: 'Penalty of the local lasso', help: 'λ₁, on series of unit variance.' },
  curvePenalty: {
    ...PENALTY,
    label: 'Penalty on curves',
    help: 'λ₂ over the root of the number of samples.',
  },
  partialPenalty: {
    ...PENALTY,
    max: 0.99,
    label: 'Bound of CLIME',
    help: 'λ₃, on the residuals’ correlations.',
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

const { group } = UNIT_AND_GROUP;

const TESTED_EDGES = {
  ...CHANGING_EDGES,
  score: { type: 'number', help: '−ln p; zero for a pair that was not tested' },
  p: {
    type: 'number',
    help: 'Against no link at any time. Only selected pairs, and some runners-up, are tested',
  },
  q: { type: 'number', help: 'Adjusted for all the pairs, with those not selected counted as p = 1' },
  selected: { type: 'flag', help: 'In the paper’s overall graph, before false discoveries are controlled' },
  mean: { type: 'number', help: 'The constant weight that fits best' },
  changeP: { type: 'number', help: 'p-value against a constant weight. Null unless it is drawn' },
  changeQ: { type: 'number', help: 'The same, adjusted for all drawn edges' },
  before: { type: 'number', help: 'Its mean weight before the split, over its largest size' },
  after: { type: 'number', help: 'The same after the split' },
} as const satisfies TableSpec;

export const TABLES = {
  edges: {
    ...TESTED_EDGES,
    weight: {
      type: 'number',
      help: 'The target’s spikes in one bin for one of the source’s, or a ratio of signals. If it changes, when it is clearest; otherwise its mean',
    },
    sloped: { type: 'flag', help: 'Whether stage 2 kept its slope. That is no test: see `changes`' },
    static: { type: 'number', help: 'Its largest coefficient in a lasso with constant coefficients' },
    unadjusted: {
      type: 'number',
      help: 'Its weight with the factors left in; zero if it is then not selected. Null unless some were removed',
    },
  },
  courses: COURSES,
  partials: {
    ...TESTED_EDGES,
    weight: {
      type: 'number',
      help: 'The partial correlation. If it changes, when it is clearest; otherwise its mean',
    },
  },
  partialCourses: COURSES,
  fits: {
    group,
    samples: { type: 'number', help: 'Rows of the regression' },
    lags: { type: 'number', help: 'The order that was fitted' },
    bandwidth: { type: 'number', help: 'h (s)' },
    partialBandwidth: { type: 'number', help: 'b (s)' },
    factorBandwidth: { type: 'number', help: 'h* (s). Null unless the loadings change' },
    factors: { type: 'number', help: 'The number removed' },
    counted: { type: 'number', help: 'The number of factors that the criterion prefers' },
    explained: {
      type: 'number',
      help: 'The share of variance that the past explains, averaged over the series',
    },
    split: { type: 'number', help: 'The time that parts `before` from `after` (s)' },
  },
  tuning: {
    group,
    stage: {
      type: 'number',
      help: '1, 2 or 3. Stages 1 and 3 are tuned at each time, and given for the middle one',
    },
    target: { type: 'text', help: 'Unit name; null in stage 3' },
    penalty: { type: 'number', help: 'λ₁, λ₂ / √n or λ₃' },
    criterion: { type: 'number', help: 'Less is better' },
    chosen: { type: 'flag', help: 'Whether this penalty was used' },
  },
  orders: {
    group,
    order: { type: 'number', help: 'A lag, in bins. The table is empty unless the order was chosen' },
    norm: { type: 'number', help: 'Of that lag’s standardised coefficients, averaged over time' },
    ratio: { type: 'number', help: 'The norms from this lag on, over those beyond it' },
  },
  scree: {
    group,
    rank: { type: 'number', help: 'Counted from 1' },
    eigenvalue: { type: 'number', help: 'Of the series’ correlations, over their mean' },
  },
} as const satisfies Record<string, TableSpec>;

export type VarTables = Tables<typeof TABLES>;
