import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { CHANCE_COLUMNS, CHANCE_PARAMETERS } from '../../selection/chance.ts';
import { SELECTED_EDGES, STABILITY_PARAMETERS } from '../../selection/stability.ts';
import { activityParameters, SERIES_PARAMETERS } from '../../series/parameters.ts';

export const PARAMETERS = {
  ...SERIES_PARAMETERS,
  longestDelay: {
    kind: 'integer',
    label: 'Longest delay tried',
    help: 'θmax is chosen up to this many bins, and as far as the trials allow. None and one can’t be told apart.',
    default: 5,
    min: 1,
    max: 20,
  },
  threshold: {
    kind: 'number',
    label: 'Least weight',
    help: 'Smaller entries of A are not selected. The equations are nearly collinear, so the fit has many small entries that are false.',
    default: 0.1,
    min: 0,
    max: 10,
  },
  ...STABILITY_PARAMETERS,
  ...CHANCE_PARAMETERS,
  ...activityParameters(30),
  form: {
    kind: 'choice',
    label: 'Estimator',
    help: 'Both solve eq. 4. The published one has an optimum of zero on any data, so the diagonals of K₁ and K₂ are held at zero, which assumes that no hidden state acts on itself.',
    options: { regression: 'Lasso on the covariances (a variant)', published: 'Algorithm 1, guarded' },
    default: 'regression',
    advanced: true,
  },
  delay: {
    kind: 'integer',
    label: 'Longest delay',
    help: 'θmax, in bins, if it is not to be chosen.',
    default: null,
    min: 1,
    max: 20,
    advanced: true,
  },
  carry: {
    kind: 'number',
    label: 'Carry-over',
    help: 'd, the share of each series’ last bin that it keeps (D = dI).',
    default: null,
    min: 0,
    max: 0.99,
    advanced: true,
  },
  compare: {
    kind: 'flag',
    label: 'Compare with the baselines',
    help: 'Also fits the Granger lasso, and a sparse plus low-rank autoregression.',
    default: true,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

const { group } = UNIT_AND_GROUP;
const ERROR = 'Held-out squared error over the variance';

export const TABLES = {
  edges: {
    ...SELECTED_EDGES,
    ...CHANCE_COLUMNS,
    weight: {
      type: 'number',
      help: 'The entry of A between the two hidden states, for series of unit variance. The penalty shrinks it',
    },
    granger: { type: 'number', help: 'The Granger lasso’s coefficients, summed over lags' },
    lowRank: { type: 'number', help: 'The sparse part of the sparse plus low-rank fit' },
  },
  delays: {
    group,
    delay: { type: 'number', help: 'From a hidden state to its read-out (s)' },
    share: { type: 'number', help: 'q' },
    identified: {
      type: 'flag',
      help: 'False for the first two, which take each hidden state not to act on itself',
    },
  },
  fits: {
    group,
    samples: { type: 'number', help: 'Bins that the covariances rest on' },
    delay: { type: 'number', help: 'θmax, in bins' },
    carry: { type: 'number', help: 'd' },
    radius: {
      type: 'number',
      help: 'The spectral radius of its predictor, which is stable if that is under 1',
    },
  },
  tuning: {
    group,
    delay: { type: 'number', help: 'θmax, in bins' },
    error: { type: 'number', help: `${ERROR}, one bin ahead, at the best d` },
    granger: { type: 'number', help: 'The same for the Granger lasso with θmax + 1 lags' },
  },
  forecasts: {
    group,
    horizon: { type: 'number', help: 'How far ahead (s)' },
    error: { type: 'number', help: `${ERROR}; none if the predictor is not stable` },
    granger: { type: 'number', help: 'The same for the Granger lasso' },
    lowRank: { type: 'number', help: 'The same for the sparse plus low-rank fit' },
  },
  covariances: {
    source: EDGES.source,
    target: EDGES.target,
    group,
    lag: EDGES.lag,
    observed: { type: 'number', help: 'Their correlation at that lag' },
    implied: { type: 'number', help: 'What eq. 4 makes of the shorter lags, where it holds' },
  },
  orders: {
    group,
    order: { type: 'number', help: 'k' },
    rank: { type: 'number', help: 'Counted from 1' },
    value: { type: 'number', help: 'A singular value of M⁽ᵏ⁾ (eq. 13)' },
  },
} as const satisfies Record<string, TableSpec>;

export type LatentTables = Tables<typeof TABLES>;
