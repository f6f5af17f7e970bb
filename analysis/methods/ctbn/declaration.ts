import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import {
  DISCOVERY_PARAMETERS,
  DRIFT_STEP,
  LEVEL,
  LIMIT_PARAMETERS,
  SEARCHED_EDGES,
  SEARCHED_UNITS,
} from '../../independence/declaration.ts';
import { BASELINE } from '../../point-process/parameters.ts';

export const PARAMETERS = {
  states: {
    kind: 'integer',
    label: 'States',
    help: 'Each unit’s recent rate is cut into this many levels, at its quantiles.',
    default: 2,
    min: 2,
    max: 4,
  },
  memory: {
    kind: 'duration',
    label: 'Memory',
    help: 'The time constant of that rate. It looks only backwards, so a state never knows of later spikes.',
    default: 0.05,
    min: 0.001,
    max: 100,
  },
  hysteresis: {
    kind: 'fraction',
    label: 'Hysteresis',
    help: 'The rate must pass a cut by this factor, either way, before the state changes.',
    default: 0.25,
    min: 0,
    max: 0.9,
    advanced: true,
  },
  most: {
    kind: 'integer',
    label: 'Most units',
    help: 'Only this many of those with most spikes are fitted.',
    default: 20,
    min: 2,
    max: 500,
  },
  ...DISCOVERY_PARAMETERS,
  method: {
    kind: 'choice',
    label: 'Report',
    help: 'Only the likelihood ratio has an error rate. The paper’s two tests do not keep to their level, and give no p-value.',
    options: {
      ratio: 'CTPC, by likelihood ratio',
      'chi-square': 'CTPC, by F and χ², as published',
      kolmogorov: 'CTPC, by F and Kolmogorov–Smirnov, as published',
      score: 'The best score (CTSS)',
    },
    default: 'ratio',
    advanced: true,
  },
  level: {
    ...LEVEL,
    help: `${LEVEL.help} Left to itself it is 1%, or the paper’s 10% for its tests.`,
    default: null,
  },
  ...LIMIT_PARAMETERS,
  scoring: {
    kind: 'choice',
    label: 'Search by score',
    help: 'Either way a unit gets at most one parent more than the most others allowed for.',
    options: { climb: 'Add and remove parents', all: 'Try every set' },
    default: 'climb',
    advanced: true,
  },
  robust: {
    kind: 'flag',
    label: 'Allow for the rate within a state',
    help: 'Lets a unit’s chance of switching depend on how near its rate is to a cut, and divides each likelihood ratio by its dispersion. The paper takes the state to say all.',
    default: true,
    advanced: true,
  },
  baseline: BASELINE,
  driftStep: DRIFT_STEP,
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

export const levelOf = ({ level, method }: Pick<Parameters, 'level' | 'method'>): number =>
  level ?? (method === 'chi-square' || method === 'kolmogorov' ? 0.1 : 0.01);

export const TABLES = {
  edges: {
    ...SEARCHED_EDGES,
    weight: {
      type: 'number',
      help: 'ln of the factor by which the source, above its lowest state, speeds the target’s rises; without allowing for the rate within a state, over its falls',
    },
    byTests: { type: 'flag', help: 'Whether CTPC keeps it' },
    byScore: { type: 'flag', help: 'Whether CTSS picks it' },
  },
  switching: {
    ...UNIT_AND_GROUP,
    parents: { type: 'text', help: 'The states of its three clearest parents' },
    from: { type: 'number', help: 'Its state, counted from 0' },
    to: { type: 'number', help: 'The state that it switches to' },
    switches: { type: 'number', help: 'How often it did' },
    seconds: { type: 'number', help: 'Time in the first state (s)' },
    rate: { type: 'number', help: 'Switches/s, with no allowance for the baseline' },
    low: { type: 'number', help: 'Lower end of the 95% posterior interval (switches/s)' },
    high: { type: 'number', help: 'Its upper end (switches/s)' },
  },
  states: {
    ...UNIT_AND_GROUP,
    state: { type: 'number', help: 'Counted from 0' },
    cut: { type: 'number', help: 'The rate that parts it from the state below (spikes/s)' },
    share: { type: 'number', help: 'Of the time' },
    exits: { type: 'number', help: 'How often it was left' },
    stay: { type: 'number', help: 'Its time over its exits (s)' },
  },
  units: {
    ...SEARCHED_UNITS,
    tied: { type: 'number', help: 'The share of its switches that are simultaneous with another unit’s' },
  },
} as const satisfies Record<string, TableSpec>;

export type CtbnTables = Tables<typeof TABLES>;
