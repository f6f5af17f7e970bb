import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { Row, TableSpec } from '../../contract/table.ts';

export const TABLES = {
  edges: {
    ...EDGES,
    weight: {
      type: 'number',
      help: 'Partial correlation of the log rates; 0 for a pair that is not an edge',
    },
    score: { type: 'number', help: "Evidence over the threshold of the pair's step; above 1 for an edge" },
    distance: { type: 'number', help: 'Distance between the units (µm)' },
    step: { type: 'text', help: 'The step of the penalty that the pair belongs to' },
    countCorrelation: { type: 'number', help: 'Correlation of the spike counts, within conditions' },
    rateCorrelation: { type: 'number', help: 'Correlation of the log rates under the fitted graph' },
  },
  steps: {
    group: UNIT_AND_GROUP.group,
    step: { type: 'text', help: 'A range of distances, or a relation between areas' },
    upTo: { type: 'number', help: 'The largest distance in the step (µm)' },
    pairs: { type: 'number', help: 'Pairs in the step' },
    edges: { type: 'number', help: 'Edges among them' },
    threshold: { type: 'number', help: 'The z-score that an edge needs in this step' },
  },
  units: {
    ...UNIT_AND_GROUP,
    rate: { type: 'number', help: 'Mean firing rate (spikes/s)' },
    fano: { type: 'number', help: 'Variance over mean of the counts, within conditions' },
    spread: { type: 'number', help: 'Standard deviation of the log rate from trial to trial' },
    reliability: { type: 'number', help: "Share of the log rate's variance that the counts reveal" },
  },
} as const satisfies Record<string, TableSpec>;

export type Rows = { [Name in keyof typeof TABLES]: Row<(typeof TABLES)[Name]>[] };
