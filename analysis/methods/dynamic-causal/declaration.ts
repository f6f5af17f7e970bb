import { CHANGING_EDGES, COURSES } from '../../changing/tables.ts';
import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { SELECTED_EDGES, STABILITY_PARAMETERS } from '../../selection/stability.ts';
import { activityParameters, SERIES_PARAMETERS } from '../../series/parameters.ts';

/** 50 ms, but from 16 to 50 bins a trial. */
export function usualBin(trialLength: number): number {
  return Number(Math.max(trialLength / 50, Math.min(0.05, trialLength / 16)).toPrecision(2));
}

const BINS = { kind: 'integer', default: null, min: 1, max: 10_000, unit: 'bins', advanced: true } as const;

export const PARAMETERS = {
  ...SERIES_PARAMETERS,
  lags: {
    kind: 'integer',
    label: 'Lags',
    help: 'τ, the earlier bins that can act on a bin.',
    default: 1,
    min: 1,
    max: 5,
  },
  form: {
    kind: 'choice',
    label: 'Form',
    help: 'The nonlinear forms take tens of times as long, and do not test for change. The last predicts each series’ increment from earlier bins alone.',
    options: { linear: 'Linear', nonlinear: 'Nonlinear', ode: 'Differential equation' },
    default: 'linear',
  },
  sameBin: {
    kind: 'flag',
    label: 'Same-bin edges',
    help: 'Also fits influences faster than one bin, as a graph without cycles.',
    default: true,
  },
  ...STABILITY_PARAMETERS,
  ...activityParameters(30),
  threshold: {
    kind: 'number',
    label: 'Threshold',
    help: 'δ: a weight of this size or less counts as none. Left to itself, an edge must outdo every edge of the shuffled trials.',
    default: null,
    min: 0,
    max: 1000,
    advanced: true,
  },
  shuffles: {
    kind: 'integer',
    label: 'Shuffles',
    help: 'Fits to shuffled trials that set the threshold. Independent series then give any edge in at most 2 of this many runs plus one.',
    default: 39,
    min: 1,
    max: 1000,
    advanced: true,
  },
  knots: {
    kind: 'choice',
    label: 'Knots',
    help: 'The encoder gives much the same fit in several times as long, and depends on the seed and the order of the trials.',
    options: { free: 'Free', encoder: 'From the encoder, as published' },
    default: 'free',
    advanced: true,
  },
  stride: {
    ...BINS,
    label: 'Stride',
    help: 'S, between knots. Left to itself it is chosen on held-out trials.',
  },
  pooled: {
    ...BINS,
    label: 'Pooled bins',
    help: 'K, to which each moment’s graph is fitted. Left to itself it is half the stride.',
  },
  sparsity: {
    kind: 'number',
    label: 'Sparsity',
    help: 'β. A pair enters the linear fit at a correlation of about half of it. Left to itself it is chosen on held-out trials.',
    default: null,
    min: 0,
    max: 100,
    advanced: true,
  },
  interpolate: {
    kind: 'flag',
    label: 'Interpolate',
    help: 'Without it, each knot’s graph holds until the next.',
    default: true,
    advanced: true,
  },
  hidden: {
    kind: 'integer',
    label: 'Nodes of the neural network',
    help: 'The size of the hidden layer that a nonlinear form fits for each target.',
    default: 10,
    min: 1,
    max: 100,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

const { group } = EDGES;

export const TABLES = {
  edges: {
    ...CHANGING_EDGES,
    directed: {
      type: 'flag',
      help: 'False for an edge within one bin alone whose direction can’t be trusted',
    },
    weight: {
      type: 'number',
      help: 'In the linear form, the target’s spikes, or signal, for one of the source’s. The mean while it is drawn, if `changes` is false; otherwise when its fit is strongest',
    },
    score: { type: 'number', help: 'Its size over the threshold' },
    stability: SELECTED_EDGES.stability,
    orientation: {
      type: 'number',
      help: 'For a same-bin edge: of the refits that have it either way round, the share that have it this way',
    },
    changes: {
      type: 'flag',
      help: 'Whether it changes by more than chance and the firing rates explain. Null unless it is drawn and the form is linear',
    },
    changeQ: { type: 'number', help: 'The p-value of that, adjusted for all drawn edges by Holm’s method' },
  },
  courses: {
    ...COURSES,
    fitted: {
      type: 'number',
      help: 'The weight in the penalised fit. In the linear form, `weight` is refitted without the penalty',
    },
  },
  fits: {
    group,
    trials: { type: 'number', help: 'N' },
    stride: { type: 'number', help: 'S (bins)' },
    pooled: { type: 'number', help: 'K (bins)' },
    sparsity: { type: 'number', help: 'β' },
    peakThreshold: {
      type: 'number',
      help: 'For an edge’s largest weight, in the target’s SDs for one of the source’s',
    },
    meanThreshold: { type: 'number', help: 'The same for its mean over the trial' },
    cycles: { type: 'number', help: 'Same-bin edges, over all times, that were dropped to break a cycle' },
  },
  tuning: {
    group,
    stride: { type: 'number', help: 'S (bins). Null for one graph over the whole trial' },
    pooled: { type: 'number', help: 'K (bins)' },
    sparsity: { type: 'number', help: 'β' },
    error: { type: 'number', help: 'Squared error on a quarter of the trials, held out, over the variance' },
    chosen: { type: 'flag', help: 'Whether these settings are reported' },
  },
  descent: {
    group,
    pass: { type: 'number', help: 'Of the optimiser' },
    mu: { type: 'number', help: 'μ, the stage’s weight on the score' },
    score: { type: 'number', help: 'Squared error plus the L1 penalty (eq. 7)' },
    cycles: { type: 'number', help: 'h_norm (eq. 6), on average over time' },
  },
} as const satisfies Record<string, TableSpec>;

export type DynamicTables = Tables<typeof TABLES>;
