import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { PAIR_PARAMETERS } from '../../pairs/declaration.ts';

export const PARAMETERS = {
  dt: {
    kind: 'duration',
    label: 'Synchrony window',
    help: 'Two spikes are together if they are no further apart than this, the paper’s Δt.',
    default: 0.05,
    min: 0.0001,
    max: 100,
  },
  threshold: {
    kind: 'number',
    label: 'Smallest coefficient',
    help: 'Only pairs at least this far from zero are tested and can be drawn on the map. At 1 hardly any are tested, which is quickest.',
    default: 0.05,
    min: 0,
    max: 1,
  },
  fdr: PAIR_PARAMETERS.fdr,
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

export const TABLES = {
  edges: {
    ...EDGES,
    weight: { type: 'number', help: 'Spike time tiling coefficient, from −1 to 1' },
    score: { type: 'number', help: 'Its absolute value' },
    p: {
      type: 'number',
      help: 'p-value against shuffled trials or, without them, circular shifts; none for a pair under the threshold',
    },
    distance: { type: 'number', help: 'Between the two units (µm)' },
  },
} as const satisfies Record<string, TableSpec>;

export type TilingTables = Tables<typeof TABLES>;
