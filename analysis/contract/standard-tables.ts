/** Tables that mean the same in every analysis. A method spreads one into its own and adds columns. */
import type { TableSpec } from './table.ts';

export const UNIT_AND_GROUP = {
  unit: { type: 'text', help: 'Unit name' },
  group: { type: 'text', help: 'Condition, session, stage or time' },
} as const satisfies TableSpec;

/** One row per candidate pair, reported or not. */
export const EDGES = {
  source: { type: 'text', help: 'Unit name' },
  target: { type: 'text', help: 'Unit name' },
  directed: { type: 'flag', help: 'Whether the source acts on the target, or the pair is unordered' },
  weight: { type: 'number', help: 'Signed strength' },
  score: { type: 'number', help: 'Larger is more evidence' },
  p: { type: 'number', help: 'p-value of this pair alone' },
  q: { type: 'number', help: 'p-value adjusted for all the pairs' },
  significant: { type: 'flag', help: 'Drawn on the map' },
  lag: { type: 'number', help: 'Delay from source to target (s)' },
  group: UNIT_AND_GROUP.group,
} as const satisfies TableSpec;

/** One row per unit and model. */
export const VERDICTS = {
  ...UNIT_AND_GROUP,
  model: { type: 'text', help: 'poisson, inhomogeneous-poisson or hawkes' },
  p: { type: 'number', help: 'p-value of the model for this unit' },
  q: { type: 'number', help: 'p-value adjusted over units and groups' },
  rejected: { type: 'flag', help: 'Whether the model fails to describe the unit' },
} as const satisfies TableSpec;

/** One row per unit and time. */
export const RATES = {
  ...UNIT_AND_GROUP,
  estimator: { type: 'text', help: 'How the rate was estimated' },
  time: { type: 'number', help: 'Time from the aligning event (s)' },
  rate: { type: 'number', help: 'Firing rate (spikes/s)' },
  low: { type: 'number', help: 'Lower end of the band (spikes/s)' },
  high: { type: 'number', help: 'Upper end of the band (spikes/s)' },
} as const satisfies TableSpec;

/** In every result: the units that could not be analysed. */
export const EXCLUDED = {
  ...UNIT_AND_GROUP,
  reason: { type: 'text', help: 'Why the unit was left out' },
} as const satisfies TableSpec;
