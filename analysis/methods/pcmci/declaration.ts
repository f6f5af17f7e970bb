import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import {
  DISCOVERY_PARAMETERS,
  LEVEL,
  LIMIT_PARAMETERS,
  SEARCHED_UNITS,
} from '../../independence/declaration.ts';
import { SERIES_PARAMETERS } from '../../series/parameters.ts';

export const PARAMETERS = {
  ...SERIES_PARAMETERS,
  lags: {
    kind: 'integer',
    label: 'Lags',
    help: 'The longest delay, in bins. Each trial loses twice as many bins at its start.',
    default: 5,
    min: 1,
    max: 100,
  },
  test: {
    kind: 'choice',
    label: 'Test',
    help: 'The last three find nonlinear links, have no sign and are far slower. GPDC and nearest neighbours suit a few continuous series of about 1,000 samples.',
    options: {
      auto: 'Sparse counts for spikes, else partial correlation',
      counts: 'Sparse counts',
      parcorr: 'Partial correlation',
      gpdc: 'Gaussian process and distance correlation',
      knn: 'Mutual information by nearest neighbours',
      symbols: 'Mutual information of symbols',
    },
    default: 'auto',
  },
  ...DISCOVERY_PARAMETERS,
  variant: {
    kind: 'choice',
    label: 'Test each link against',
    help: 'The last two leave shared and indirect influences in.',
    options: {
      mci: 'The parents of both ends (PCMCI)',
      full: 'The whole past (FullCI)',
      pc: 'Subsets of the target’s parents (PC)',
      pc1: 'The target’s strongest parents (PC₁)',
      bivariate: 'The target’s own past',
      pairwise: 'Nothing',
    },
    default: 'mci',
    advanced: true,
  },
  level: {
    ...LEVEL,
    label: 'Level for parents',
    help: 'α_PC. It decides what is conditioned on, and is no error rate. Left to itself it is chosen for each target by AIC, or is 20% where that can’t be.',
    default: null,
  },
  mostGiven: {
    ...LIMIT_PARAMETERS.mostGiven,
    help: 'The most lagged parents of the target that one test allows for.',
    default: 20,
    max: 10_000,
  },
  sourceParents: {
    kind: 'integer',
    label: 'Parents of the source',
    help: 'p_X: how many of the source’s strongest parents each test also allows for. Zero inflates false positives among autocorrelated series.',
    default: 3,
    min: 0,
    max: 10_000,
    advanced: true,
  },
  mostSets: {
    ...LIMIT_PARAMETERS.mostSets,
    help: 'How many sets of parents of one size a link is tried against (q_max). Left to itself it is 1, or 10 for PC.',
    default: null,
  },
  permutations: {
    kind: 'integer',
    label: 'Permutations',
    help: 'For the nonlinear tests. The smallest p-value is about one over this.',
    default: 500,
    min: 19,
    max: 1_000_000,
    advanced: true,
  },
  neighbours: {
    kind: 'integer',
    label: 'Neighbours',
    help: 'k of the nearest-neighbour test. It is at most a fifth of the samples.',
    default: 50,
    min: 1,
    max: 1000,
    advanced: true,
  },
  symbols: {
    kind: 'integer',
    label: 'Symbols',
    help: 'For the test on symbols, each series is cut into this many levels. Two, for sparse spikes, are none and some.',
    default: 2,
    min: 2,
    max: 8,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

export const isLinear = ({ test }: Pick<Parameters, 'test'>): boolean =>
  ['auto', 'counts', 'parcorr'].includes(test);

const VALUE = 'partial correlation, distance correlation or mutual information (nats), by the test';

export const TABLES = {
  edges: {
    ...EDGES,
    weight: { type: 'number', help: `At the clearest lag: ${VALUE}` },
    score: { type: 'number', help: '−ln p at that lag' },
    p: { type: 'number', help: 'p-value of the pair over all lags (Simes, 1986)' },
    lag: { type: 'number', help: 'The clearest lag (s)' },
  },
  links: {
    source: EDGES.source,
    target: EDGES.target,
    group: EDGES.group,
    lag: { type: 'number', help: 'Delay (s). A pair has one row for lag zero, which has no direction' },
    value: { type: 'number', help: `The ${VALUE}` },
    p: { type: 'number', help: 'p-value of this link alone' },
    q: { type: 'number', help: 'Adjusted within its kind: between series, within a series, or at lag zero' },
    significant: { type: 'flag', help: 'Whether the link is reported' },
    pairwise: { type: 'number', help: 'For the linear tests: the correlation, given nothing' },
    pairwiseP: { type: 'number', help: 'Its p-value' },
    full: { type: 'number', help: 'For the linear tests: the partial correlation given the whole past' },
    fullP: { type: 'number', help: 'Its p-value' },
  },
  parents: {
    ...UNIT_AND_GROUP,
    parent: { type: 'text', help: 'A series that the unit’s tests are conditioned on, strongest first' },
    lag: { type: 'number', help: 'Its delay (s)' },
    least: { type: 'number', help: 'The smallest size of its statistic in the search' },
  },
  units: {
    ...SEARCHED_UNITS,
    capped: { type: 'flag', help: 'Whether the cap kept a reported link into it from being conditioned on' },
    samples: { type: 'number', help: 'The rows that every test used' },
    level: { type: 'number', help: 'α_PC' },
    memory: { type: 'number', help: 'The strongest link from its own past' },
  },
} as const satisfies Record<string, TableSpec>;

export type PcmciTables = Tables<typeof TABLES>;
