import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { REPEAT_PARAMETERS } from '../../contract/repeat-parameters.ts';
import { UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import {
  DISCOVERY_PARAMETERS,
  LEVEL,
  LIMIT_PARAMETERS,
  SEARCHED_EDGES,
  SEARCHED_UNITS,
} from '../../independence/declaration.ts';

export const PARAMETERS = {
  ...DISCOVERY_PARAMETERS,
  minRate: { ...REPEAT_PARAMETERS.minRate, default: 0 },
  driftTrials: {
    kind: 'integer',
    label: 'Drift step',
    help: 'To allow for drift, each unit gets a level of its own in every run of about this many trials. Zero does without.',
    unit: 'trials',
    default: 10,
    min: 0,
    max: 1_000_000,
  },
  piece: REPEAT_PARAMETERS.piece,
  test: {
    kind: 'choice',
    label: 'Test',
    help: 'Fisher’s z, on square roots of the counts, is the paper’s, and finds links too readily among slow units. G² cuts the counts into levels, and allows for conditions but not for drift.',
    options: {
      counts: 'Partial correlation, for sparse counts',
      fisher: 'Partial correlation, by Fisher’s z',
      levels: 'G², on levels',
    },
    default: 'counts',
    advanced: true,
  },
  levels: { kind: 'integer', label: 'Levels', help: 'For G².', default: 2, min: 2, max: 8, advanced: true },
  level: { ...LEVEL, default: 0.01 },
  ...LIMIT_PARAMETERS,
  variant: {
    kind: 'choice',
    label: 'Search',
    help: 'Links within a cluster are tried again after each merge, or only after the last. Never trying them again leaves some that are indirect.',
    options: {
      hccd: 'Recheck at each merge (HCCD)',
      last: 'Recheck at the end (HCCD-not-c)',
      flat: 'One split into four (HCCD-flat)',
      never: 'No recheck (ClustCD)',
      pc: 'No clusters (PC)',
    },
    default: 'hccd',
    advanced: true,
  },
  split: {
    kind: 'choice',
    label: 'Split',
    help: 'Sampling noise keeps the eigenvalues far from zero, so a small threshold never splits.',
    options: {
      two: 'In two',
      gap: 'At the widest gap between eigenvalues',
      threshold: 'By the eigenvalues under a threshold',
    },
    default: 'two',
    advanced: true,
  },
  nearZero: {
    kind: 'number',
    label: 'Eigenvalue threshold',
    help: 'For the split by threshold.',
    default: 0.7,
    min: 0,
    max: 2,
    advanced: true,
  },
  depth: {
    kind: 'integer',
    label: 'Most splits',
    help: 'How many times over a cluster may be split.',
    default: 3,
    min: 1,
    max: 12,
    advanced: true,
  },
  smallest: {
    kind: 'integer',
    label: 'Smallest cluster',
    help: 'A split that would leave fewer units in a cluster is not made.',
    default: 10,
    min: 1,
    max: 10_000,
    advanced: true,
  },
  compare: {
    kind: 'flag',
    label: 'Compare with PC',
    help: 'Also runs plain PC, and counts its tests.',
    default: true,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

export const TABLES = {
  edges: {
    ...SEARCHED_EDGES,
    weight: {
      type: 'number',
      help: 'The partial correlation in its weakest test; for G², the mutual information (nats)',
    },
    correlation: { type: 'number', help: 'The same, given no other unit' },
    arrow: {
      type: 'text',
      help: 'For a kept link: forward (source to target), backward, conflict, or none. Arrows are not synapses',
    },
    pc: { type: 'flag', help: 'Whether plain PC keeps it' },
  },
  units: {
    ...UNIT_AND_GROUP,
    cluster: { type: 'text', help: 'Its path down the tree, such as 2.1. Rows are in the tree’s order' },
    inputs: { type: 'number', help: 'Its reported links' },
    capped: SEARCHED_UNITS.capped,
  },
  tests: {
    group: UNIT_AND_GROUP.group,
    given: { type: 'number', help: 'The size of the conditioning set' },
    tests: { type: 'number', help: 'Distinct tests of the chosen search' },
    pc: { type: 'number', help: 'Those of plain PC' },
  },
  spectrum: {
    group: UNIT_AND_GROUP.group,
    rank: { type: 'number', help: 'Counted from 1' },
    eigenvalue: { type: 'number', help: 'Of the normalised Laplacian of all units, lowest first' },
  },
} as const satisfies Record<string, TableSpec>;

export type HierarchyTables = Tables<typeof TABLES>;
