import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { REPEAT_PARAMETERS } from '../../contract/repeat-parameters.ts';
import { EDGES } from '../../contract/standard-tables.ts';
import { PAIR_PARAMETERS } from '../../pairs/declaration.ts';
import { DRIFT_BLOCKS } from '../../pairs/drift-blocks.ts';

export const PARAMETERS = {
  fdr: PAIR_PARAMETERS.fdr,
  ...REPEAT_PARAMETERS,
  driftBlocks: DRIFT_BLOCKS,
} as const satisfies ParameterSchema;

export const TABLES = {
  edges: {
    ...EDGES,
    weight: {
      type: 'number',
      help: 'Noise correlation: Pearson’s r of the counts, standardised within each condition',
    },
    score: { type: 'number', help: 'Its size in standard errors' },
    fast: {
      type: 'number',
      help: 'The same correlation for changes from one trial to the next, which slow drift hardly enters',
    },
    signal: { type: 'number', help: 'Signal correlation: Pearson’s r of the mean counts across conditions' },
    trials: { type: 'number', help: 'Trials, or pieces of the recording, that were compared' },
  },
} as const;

export type Settings = Values<typeof PARAMETERS>;
export type Results = Tables<typeof TABLES>;
