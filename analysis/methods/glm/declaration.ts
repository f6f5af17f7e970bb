import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { FILTER_PARAMETERS, FILTERS, RESPONSES } from '../../glm/declaration.ts';
import { INFLATION } from '../../glm/swings.ts';
import { RESIDUAL_TABLES } from '../../point-process/residual-tables.ts';

export const PARAMETERS = {
  ...FILTER_PARAMETERS,
  targets: {
    kind: 'list',
    label: 'Fit only',
    help: 'The other selected units then serve as inputs alone.',
    default: [],
    example: 'u1,u2',
    advanced: true,
  },
  family: {
    kind: 'choice',
    label: 'Counts',
    help: 'The logistic model counts a bin with several spikes as one.',
    options: { poisson: 'Poisson, with a log link', bernoulli: 'Zero or one, with a logit link' },
    default: 'poisson',
    advanced: true,
  },
  heldOut: {
    kind: 'fraction',
    label: 'Held out',
    help: 'The share of the trials, or of the time, on which further fits are scored. Zero skips that.',
    default: 0.2,
    min: 0,
    max: 0.5,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

export const TABLES = {
  edges: {
    ...EDGES,
    weight: { type: 'number', help: 'Spikes added to the target per source spike, over the whole filter' },
    score: {
      type: 'number',
      help: 'Twice the log-likelihood ratio for the source’s filter, over the inflation',
    },
    lag: { type: 'number', help: 'That of the filter’s clearest knot (s)' },
    gain: { type: 'number', help: 'The factor on the target’s rate, or odds, at that lag' },
    inflation: INFLATION,
    caution: { type: 'text', help: 'collinear or same electrode' },
  },
  filters: FILTERS,
  responses: RESPONSES,
  units: {
    ...UNIT_AND_GROUP,
    spikes: { type: 'number', help: 'Spikes that were fitted' },
    coefficients: { type: 'number', help: 'In its model' },
    baseline: {
      type: 'number',
      help: 'Held-out log-likelihood of the baseline alone, over that of a constant rate (bits a spike)',
    },
    history: { type: 'number', help: 'The same with the unit’s own history' },
    coupled: { type: 'number', help: 'The same with the other units too' },
    distance: {
      type: 'number',
      help: 'Kolmogorov–Smirnov distance of the rescaled intervals from exponential',
    },
    p: { type: 'number', help: 'Its p-value, which does not allow for fitting and so errs high' },
    converged: { type: 'flag', help: 'Whether all of its fits converged' },
  },
  ...RESIDUAL_TABLES,
} as const satisfies Record<string, TableSpec>;

export type GlmTables = Tables<typeof TABLES>;
