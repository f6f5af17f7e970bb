import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { PAIR_PARAMETERS } from '../../pairs/declaration.ts';

export const PARAMETERS = {
  bin: {
    kind: 'duration',
    label: 'Bin width',
    help: 'Spikes of two units in the same bin are a coincidence. The sliding window moves a bin at a time.',
    default: 0.005,
    min: 0.0005,
    max: 0.1,
    isBin: true,
  },
  span: {
    kind: 'duration',
    label: 'Sliding window',
    help: 'Rates are taken as steady for this long. It is rounded to whole bins.',
    default: 0.1,
    min: 0.002,
    max: 10,
  },
  alpha: {
    kind: 'fraction',
    label: 'Level of each window',
    help: 'Coincidences in a window with a p-value under this are unitary events, as published: with no correction.',
    default: 0.05,
    min: 0.000001,
    max: 0.5,
  },
  fdr: PAIR_PARAMETERS.fdr,
  detailed: PAIR_PARAMETERS.detailed,
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

const PAIR = { source: EDGES.source, target: EDGES.target, group: EDGES.group } as const;

export const TABLES = {
  edges: {
    ...EDGES,
    weight: { type: 'number', help: 'Excess coincidences per second in the most surprising window' },
    score: { type: 'number', help: 'That window’s surprise' },
    p: {
      type: 'number',
      help: 'p-value of an excess in any window, by Simes’s rule, against both the trials’ own rates and shuffled trials',
    },
    time: { type: 'number', help: 'That window’s centre (s)' },
    windows: { type: 'number', help: 'Windows that pass their own level, uncorrected' },
  },
  windows: {
    ...PAIR,
    time: { type: 'number', help: 'Centre of the window (s)' },
    observed: { type: 'number', help: 'Coincidences in all trials' },
    expected: { type: 'number', help: 'What each trial’s own rates predict, summed over trials' },
    p: { type: 'number', help: 'Poisson probability of so many or more' },
    surprise: { type: 'number', help: 'log₁₀((1 − p) / p); none where there is no coincidence' },
    q: { type: 'number', help: 'p-value adjusted for this pair’s windows' },
  },
  events: {
    ...PAIR,
    trial: { type: 'number', help: 'Number of the trial or piece, from 1' },
    time: {
      type: 'number',
      help: 'Centre of the bin of a coincidence in a window that passes its own level (s)',
    },
  },
} as const satisfies Record<string, TableSpec>;

export type UnitaryTables = Tables<typeof TABLES>;
