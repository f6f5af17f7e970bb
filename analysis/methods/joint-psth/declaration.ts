import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { PAIR_PARAMETERS } from '../../pairs/declaration.ts';
import { DRIFT_BLOCKS } from '../../pairs/drift-blocks.ts';

export const PARAMETERS = {
  bin: {
    kind: 'duration',
    label: 'Bin width',
    help: 'Spikes in the same bin are coincident. Left to the data, it is a round width that gives at most 60 bins.',
    default: null,
    min: 0.0005,
    max: 100,
    isBin: true,
  },
  driftBlocks: DRIFT_BLOCKS,
  fdr: PAIR_PARAMETERS.fdr,
  detailed: PAIR_PARAMETERS.detailed,
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

export const TABLES = {
  edges: {
    ...EDGES,
    weight: {
      type: 'number',
      help: 'Correlation across trials of the counts in the same bin, pooled over bins',
    },
    score: { type: 'number', help: '|z| of the coincidences against shuffled trials' },
    coincidences: { type: 'number', help: 'Pairs of spikes in the same bin of the same trial' },
    expected: { type: 'number', help: 'Their mean with trials shuffled within each condition' },
  },
  cells: {
    source: EDGES.source,
    target: EDGES.target,
    group: EDGES.group,
    sourceTime: { type: 'number', help: 'Centre of the source’s bin (s)' },
    targetTime: { type: 'number', help: 'Centre of the target’s bin (s)' },
    raw: { type: 'number', help: 'Mean over trials of the product of the two counts' },
    predictor: { type: 'number', help: 'Product of the two mean counts, averaged over conditions' },
    normalised: { type: 'number', help: 'raw − predictor, over the product of the two standard deviations' },
  },
} as const satisfies Record<string, TableSpec>;

export type JointTables = Tables<typeof TABLES>;
