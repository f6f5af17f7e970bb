import { CHANGING_EDGES, COURSES } from '../../changing/tables.ts';
import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { PAIR_PARAMETERS } from '../../pairs/declaration.ts';
import { activityParameters, SERIES_PARAMETERS } from '../../series/parameters.ts';

export const USUAL_BIN = 0.05;
export const USUAL_UPDATES = 400;
/** `prepareSeries` fits no level to fewer bins. */
export const FEWEST_DRIFT_BINS = 100;

const ACTIVITY = activityParameters(30);
const PENALTY = { kind: 'number', default: null, min: 1e-3, max: 1e9, advanced: true } as const;

export const PARAMETERS = {
  ...SERIES_PARAMETERS,
  lags: {
    kind: 'integer',
    label: 'Lags',
    help: 'The order of the autoregression, in bins.',
    default: 1,
    min: 1,
    max: 10,
  },
  fdr: PAIR_PARAMETERS.fdr,
  most: ACTIVITY.most,
  minRate: { ...ACTIVITY.minRate, default: 0.5 },
  follow: {
    kind: 'choice',
    label: 'Follow',
    help: 'Which inputs the filter of each target has, beside its own past. Every pair is tested either way.',
    options: { linked: 'Those that are linked to it', all: 'All, as published' },
    default: 'linked',
  },
  mostSources: {
    kind: 'integer',
    label: 'Most linked inputs',
    help: 'A filter follows no more of a target’s linked inputs than this. The rest are drawn by epoch, with no band.',
    default: 10,
    min: 1,
    max: 1000,
    advanced: true,
  },
  step: {
    kind: 'duration',
    label: 'Update every',
    help: `The coefficients hold still for this long. The paper updates at every bin. Left to itself, it gives about ${USUAL_UPDATES} updates.`,
    default: null,
    min: 1e-5,
    max: 100_000,
    advanced: true,
  },
  particles: {
    kind: 'integer',
    label: 'Particles',
    help: 'For each target. The filter’s time is in proportion, and so is its memory.',
    default: 100,
    min: 10,
    max: 10_000,
    advanced: true,
  },
  mixing: {
    kind: 'choice',
    label: 'Prior variances',
    help: 'The paper draws them afresh from their prior at every step, and so never learns which coefficients are zero.',
    options: { learnt: 'Drawn given the data', redrawn: 'Drawn from the prior, as published' },
    default: 'learnt',
    advanced: true,
  },
  constantPenalty: {
    ...PENALTY,
    label: 'Penalty on the constant',
    help: 'λ₁. Left to itself it is tuned, or else expects weights of the size that the tests found.',
  },
  driftPenalty: {
    ...PENALTY,
    label: 'Penalty on the drift',
    help: 'λ₂, on the drift in one bin. Larger is smoother and slower to follow. Left to itself it is tuned, or else expects a weight to drift by that size over the recording.',
  },
  tune: {
    kind: 'fraction',
    label: 'Tune on the first',
    help: 'Searches each method’s penalties on this share of the time. If nothing changes in it, the filter will be slow to follow later.',
    default: null,
    optional: true,
    min: 0.05,
    max: 1,
    advanced: true,
  },
  compare: {
    kind: 'flag',
    label: 'Compare with simpler filters',
    help: 'Also runs the filter without drift, without the lasso, and without both, which takes about twice as long.',
    default: true,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

const { group } = UNIT_AND_GROUP;
const method = { type: 'text', help: 'A drifting or steady lasso or ridge' } as const;

export const TABLES = {
  edges: {
    ...CHANGING_EDGES,
    weight: {
      type: 'number',
      help: 'In its clearest epoch: the target’s extra spikes for one of the source’s or, for a signal, SDs for one SD',
    },
    score: { type: 'number', help: '−ln p' },
    p: { type: 'number', help: 'p-value that the weight is zero at all times' },
    changeP: {
      type: 'number',
      help: 'p-value that it is constant, or in proportion to the target’s rate, at every lag',
    },
    changeQ: { type: 'number', help: 'That p-value adjusted for all the drawn pairs' },
    withRate: {
      type: 'flag',
      help: 'Whether it varies, but not clearly beyond what the target’s rate would explain',
    },
    steady: { type: 'number', help: 'The weight over all of the time, by least squares' },
    lasso: { type: 'number', help: 'The same by the lasso (eq. 3)' },
    constant: { type: 'number', help: 'c, the filter’s weight at the start. Null unless it was followed' },
    drift: { type: 'number', help: '|θ|, as the SD of the weight’s walk over one minute' },
    clear: {
      type: 'number',
      help: 'The share of the times after the burn-in at which the band excludes zero. It is descriptive',
    },
  },
  courses: {
    ...COURSES,
    time: { type: 'number', help: 'The middle of a span of the recording’s clock (s)' },
    weight: {
      type: 'number',
      help: 'The filter’s mean at the end of that span or, with no band, the epoch’s weight. Null in a gap or a silence',
    },
    epoch: { type: 'number', help: 'The weight by least squares, between the changes on either side' },
    driftingRidge: { type: 'number', help: 'The weight with a Gaussian prior in place of the lasso' },
    steadyLasso: { type: 'number', help: 'The weight with no drift' },
    steadyRidge: { type: 'number', help: 'The weight with a Gaussian prior and no drift' },
  },
  forecasts: {
    group,
    method,
    time: { type: 'number', help: 'The middle of a twentieth of the time (s)' },
    error: {
      type: 'number',
      help: 'Squared error one bin ahead from earlier updates, over the variance, in the targets that were followed',
    },
    effective: {
      type: 'number',
      help: 'The fewest effective particles in each span of a course, averaged over spans and targets',
    },
  },
  penalties: {
    group,
    method,
    constant: { type: 'number', help: 'λ₁, or a ridge’s precision' },
    drift: { type: 'number', help: 'λ₂, or a ridge’s precision' },
    error: { type: 'number', help: 'As in forecasts, over the time that it was tuned on' },
    chosen: { type: 'flag', help: 'Whether these were used' },
  },
} as const satisfies Record<string, TableSpec>;

export type OnlineTables = Tables<typeof TABLES>;
