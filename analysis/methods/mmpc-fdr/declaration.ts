import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import type { TableSpec } from '../../contract/table.ts';
import {
  DISCOVERY_PARAMETERS,
  LEVEL,
  LIMIT_PARAMETERS,
  SEARCHED_EDGES,
  SEARCHED_UNITS,
} from '../../independence/declaration.ts';
import { SERIES_PARAMETERS } from '../../series/parameters.ts';

export const PARAMETERS = {
  ...SERIES_PARAMETERS,
  ...DISCOVERY_PARAMETERS,
  tester: {
    kind: 'choice',
    label: 'Tester',
    help: 'The paper’s first pools all steps. Its second fits each step by itself, and needs about twenty trials for each bin of a trial.',
    options: {
      auto: 'Sparse counts for spikes, else pooled',
      counts: 'Pooled, for sparse counts',
      pooled: 'Pooled (Tester 1)',
      stepwise: 'Step by step (Tester 2)',
    },
    default: 'auto',
    advanced: true,
  },
  history: {
    kind: 'integer',
    label: 'Own past',
    help: 'The bins of both series’ own past that a test allows for. The paper takes one, which bursts and rhythms outlast. Left to itself it is 3 for spikes and 10 for a signal. The second tester takes one in any case.',
    default: null,
    min: 1,
    max: 50,
    advanced: true,
  },
  level: { ...LEVEL, default: 0.05 },
  ...LIMIT_PARAMETERS,
  compare: {
    kind: 'flag',
    label: 'Compare with PC and Granger',
    help: 'Also finds the graph by time-series PC, and by Granger’s test given all other series.',
    default: true,
    advanced: true,
  },
  shuffles: {
    kind: 'integer',
    label: 'Trial shuffles',
    help: 'Repeats the search with each unit’s trials in an order of its own, within conditions, and counts the edges, all of which are then false.',
    default: 0,
    min: 0,
    max: 1000,
    only: 'units',
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

export const TABLES = {
  edges: {
    ...SEARCHED_EDGES,
    weight: {
      type: 'number',
      help: 'Directed information in its weakest test (nats a bin), with the coefficient’s sign',
    },
    q: {
      type: 'number',
      help: 'That bound adjusted for all pairs (Benjamini and Yekutieli, 2001); 1 if it was not kept',
    },
    lag: { type: 'number', help: 'One bin (s)' },
    pc: { type: 'number', help: 'The weight by time-series PC, if that keeps the edge' },
    granger: { type: 'number', help: 'The weight given all other series' },
    grangerP: { type: 'number', help: 'Its p-value' },
  },
  units: SEARCHED_UNITS,
  shuffles: {
    shuffle: { type: 'number', help: 'Counted from 1' },
    edges: { type: 'number', help: 'Edges that it reported, over all groups' },
  },
} as const satisfies Record<string, TableSpec>;

export type MmpcTables = Tables<typeof TABLES>;
