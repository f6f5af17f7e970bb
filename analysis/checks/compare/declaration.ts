import type { Tables } from '../../contract/analysis.ts';
import { EDGES } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';

const network = { type: 'text', help: 'A result, with its group if it has several' } as const;
const coupling = {
  type: 'text',
  help: 'lagged, same-time or same-trial. Only networks of one kind vote together',
} as const;
const { source, target } = EDGES;

export const TABLES = {
  edges: {
    ...EDGES,
    directed: {
      type: 'flag',
      help: 'Whether most of the networks that report the pair have it this way round alone',
    },
    weight: { type: 'number', help: 'Its score, with the sign that most of them give' },
    score: {
      type: 'number',
      help: 'The share of the networks that tested it which report it, either way round',
    },
    significant: {
      type: 'flag',
      help: 'In the consensus: reported by more than half of the networks that tested it, and by two if there are several',
    },
    group: coupling,
    votes: { type: 'number', help: 'Networks that report it' },
    tested: { type: 'number', help: 'Networks that tested it' },
    by: { type: 'text', help: 'The names of those that report it' },
  },
  networks: {
    network,
    coupling,
    units: { type: 'number', help: 'That it tested' },
    edges: { type: 'number', help: 'That it reports' },
    density: { type: 'number', help: 'The share of its tested pairs that are linked either way' },
    degree: { type: 'number', help: 'A unit’s partners, on average' },
    reciprocity: { type: 'number', help: 'The share of its directed edges whose reverse it reports too' },
    within: { type: 'number', help: 'Density among pairs in one area' },
    between: { type: 'number', help: 'Density among pairs in two areas' },
  },
  agreement: {
    network,
    other: network,
    shared: { type: 'number', help: 'Pairs that both link, among those that both tested' },
    onlyFirst: { type: 'number', help: 'That the first alone links' },
    onlyOther: { type: 'number', help: 'That the other alone links' },
    jaccard: { type: 'number', help: 'The shared over all three' },
    sameSign: {
      type: 'number',
      help: 'The share of the shared pairs that have one sign in both. Null if either has no negative weight at all',
    },
    sameDirection: {
      type: 'number',
      help: 'Of the shared pairs that both direct, the share with a direction in common',
    },
  },
  reported: { network, source, target, directed: EDGES.directed, weight: EDGES.weight },
  degrees: {
    network,
    unit: source,
    partners: { type: 'number', help: 'Units that it is linked to, either way' },
    inputs: { type: 'number', help: 'Directed edges into it' },
    outputs: { type: 'number', help: 'Directed edges out of it' },
  },
  distances: {
    network,
    distance: { type: 'number', help: 'The median of a sixth of its pairs, by distance (µm)' },
    pairs: { type: 'number', help: 'Tested' },
    density: { type: 'number', help: 'The share that are linked' },
  },
} as const satisfies Record<string, TableSpec>;

export type CompareTables = Tables<typeof TABLES>;
