import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { REPEAT_PARAMETERS } from '../../contract/repeat-parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { CHANCE_COLUMNS, CHANCE_PARAMETERS } from '../../selection/chance.ts';
import { SELECTED_EDGES, STABILITY_PARAMETERS } from '../../selection/stability.ts';
import { activityParameters } from '../../series/parameters.ts';

export const PARAMETERS = {
  confounder: {
    kind: 'text',
    label: 'Confounder',
    help: 'A trial column of numbers or times, such as running speed or reaction time. Left empty, it is the time in the recording.',
    default: '',
  },
  ...STABILITY_PARAMETERS,
  ...CHANCE_PARAMETERS,
  ...activityParameters(50),
  piece: REPEAT_PARAMETERS.piece,
  bandwidths: {
    kind: 'choice',
    label: 'Bandwidths',
    help: 'Both are chosen by leaving one trial out. The paper has one for each entry of the covariance, which is noisier.',
    options: { shared: 'One for all entries', each: 'One for each entry' },
    default: 'shared',
    advanced: true,
  },
  bandwidth: {
    kind: 'number',
    label: 'Bandwidth',
    help: 'The kernel’s half-width as a share of the trials, if it is not to be chosen.',
    default: null,
    min: 0.01,
    max: 1000,
    advanced: true,
  },
  points: {
    kind: 'integer',
    label: 'Points',
    help: 'The covariance is estimated at this many quantiles of the confounder.',
    default: 20,
    min: 1,
    max: 200,
    advanced: true,
  },
  bound: {
    kind: 'number',
    label: 'Bound',
    help: 'λ. A larger one gives fewer edges.',
    default: null,
    min: 0,
    max: 1,
    advanced: true,
  },
  criterion: {
    kind: 'choice',
    label: 'Tune by',
    help: 'The paper takes AIC, which keeps more weak edges and more false ones.',
    options: { bic: 'BIC', aic: 'AIC' },
    default: 'bic',
    advanced: true,
  },
  ridge: {
    kind: 'number',
    label: 'Ridge',
    help: 'Added to each local variance, so that a unit that falls silent leaves every bound feasible.',
    default: 0.02,
    min: 1e-6,
    max: 1,
    advanced: true,
  },
  compare: {
    kind: 'flag',
    label: 'Compare with the baselines',
    help: 'Also fits Ke-CLIME, Re-CLIME and plain CLIME, and scores all on held-out trials.',
    default: true,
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
      help: 'The partial correlation of Ω⁰, the average precision over the confounder. The bound shrinks it',
    },
    modulation: { type: 'number', help: 'The mean size of R, on the same scale' },
    kernel: { type: 'number', help: 'The weight by Ke-CLIME' },
    regressed: { type: 'number', help: 'By Re-CLIME' },
    plain: { type: 'number', help: 'By CLIME that ignores the confounder' },
    bandwidth: {
      type: 'number',
      help: 'Of its covariance, as a share of the trials; none if it does not change',
    },
  },
  courses: {
    source: EDGES.source,
    target: EDGES.target,
    group,
    confounder: { type: 'number', help: 'Its value at one of the points' },
    weight: {
      type: 'number',
      help: 'The partial correlation of Ω⁰ + R there, for the pairs of the fit and the most modulated',
    },
  },
  points: {
    group,
    confounder: { type: 'number', help: 'Its value' },
    share: { type: 'number', help: 'Of the trials, nearest to this point' },
    samples: { type: 'number', help: 'The effective number of trials in its covariance' },
  },
  units: {
    ...UNIT_AND_GROUP,
    positive: { type: 'number', help: 'Its selected edges with a positive partial correlation' },
  },
  tuning: {
    group,
    method: { type: 'text', help: 'joint, kernel, regressed or plain' },
    bound: { type: 'number', help: 'λ' },
    edges: { type: 'number', help: 'In the fit' },
    criterion: { type: 'number', help: 'AIC or BIC' },
    heldOut: { type: 'number', help: 'Log-likelihood of a held-out trial under Ω⁰' },
    heldOutLocal: { type: 'number', help: 'The same under the precision at its confounder' },
    chosen: { type: 'flag', help: 'Whether this fit is reported' },
  },
} as const satisfies Record<string, TableSpec>;

export type ConfoundedTables = Tables<typeof TABLES>;
