import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { CHANCE_COLUMNS, CHANCE_PARAMETERS } from '../../selection/chance.ts';
import { SELECTED_EDGES, STABILITY_PARAMETERS } from '../../selection/stability.ts';
import { activityParameters, SERIES_PARAMETERS } from '../../series/parameters.ts';

export const USUAL_BIN = 0.025;

const PENALTY = { kind: 'number', default: null, min: 0, max: 1e12, advanced: true } as const;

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
  ...STABILITY_PARAMETERS,
  ...CHANCE_PARAMETERS,
  ...activityParameters(150),
  pool: {
    kind: 'flag',
    label: 'Pool the conditions',
    help: 'Fits one network to all trials, and not one to each condition.',
    default: false,
  },
  tuning: {
    kind: 'choice',
    label: 'Tuning',
    help: 'The paper sets the sparsity without fusion, by AICc, which on long recordings keeps many false edges and few weak shared ones.',
    options: { grid: 'Both penalties by BIC, own past free', published: 'AICc and then BIC, as published' },
    default: 'grid',
    advanced: true,
  },
  sparsity: {
    ...PENALTY,
    label: 'Sparsity',
    help: 'λ₁. The loss is a sum over samples, so it grows with the data.',
  },
  fusion: { ...PENALTY, label: 'Fusion', help: 'λ₂, on the differences between every two conditions.' },
  factorRule: {
    kind: 'choice',
    label: 'Factors of the noise',
    help: 'The paper’s rule takes about half of all eigenvalues when the noise is nearly white, as it is for spikes.',
    options: { edge: 'Eigenvalues beyond chance', mean: 'Eigenvalues above their mean, as published' },
    default: 'edge',
    advanced: true,
  },
  mostFactors: {
    kind: 'integer',
    label: 'Most factors',
    help: 'A cap on either rule.',
    default: 20,
    min: 0,
    max: 1000,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

const { group } = UNIT_AND_GROUP;

export const TABLES = {
  edges: {
    ...SELECTED_EDGES,
    ...CHANCE_COLUMNS,
    weight: {
      type: 'number',
      help: 'The joint fit’s largest coefficient, in the target’s SDs for one of the source’s. The penalty shrinks it',
    },
    separate: { type: 'number', help: 'The same from this condition alone' },
    groups: { type: 'number', help: 'The number of conditions in which the pair is selected' },
    fused: { type: 'flag', help: 'Whether its coefficients are the same in every condition' },
  },
  coefficients: {
    source: EDGES.source,
    target: EDGES.target,
    group,
    lag: EDGES.lag,
    coefficient: { type: 'number', help: 'Each one of the joint fit that is not zero, own past included' },
  },
  conditions: {
    group,
    samples: { type: 'number', help: 'Rows of its regression' },
    factors: { type: 'number', help: 'In its noise' },
    explained: { type: 'number', help: 'Their share of the noise’s variance' },
    radius: {
      type: 'number',
      help: 'The spectral radius of the joint fit, which is stable if that is under 1',
    },
    joint: { type: 'number', help: 'Held-out squared error one bin ahead, over the variance' },
    separate: { type: 'number', help: 'The same for the separate fit' },
    ownPast: { type: 'number', help: 'The same from each series’ last bin alone' },
  },
  sharing: {
    groups: { type: 'number', help: 'A number of conditions' },
    exactly: { type: 'number', help: 'Pairs that are selected in just so many' },
    atLeast: { type: 'number', help: 'Pairs that are selected in so many or more' },
  },
  tuning: {
    sparsity: { type: 'number', help: 'λ₁' },
    fusion: { type: 'number', help: 'λ₂' },
    aicc: { type: 'number', help: 'Eq. 12, on the weighted residuals' },
    bic: {
      type: 'number',
      help: 'Eq. 13, which counts distinct values. Unless the tuning is the published one, shrinkage is first undone',
    },
    chosen: { type: 'flag', help: 'Whether this fit is reported' },
  },
  scree: {
    group,
    rank: { type: 'number', help: 'Counted from 1' },
    eigenvalue: { type: 'number', help: 'Of the residuals’ covariance, over their mean' },
  },
} as const satisfies Record<string, TableSpec>;

export type GrangerTables = Tables<typeof TABLES>;
