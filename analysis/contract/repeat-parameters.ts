/** Parameters that mean the same in every analysis of counts across repeats (`data/repeats.ts`). */
import type { ParameterSchema } from './parameters.ts';

export const REPEAT_PARAMETERS = {
  minRate: {
    kind: 'number',
    label: 'Lowest rate',
    help: 'Units that fire more slowly than this are left out, and listed.',
    unit: 'spikes/s',
    default: 0.5,
    min: 0,
    max: 1000,
  },
  driftBlocks: {
    kind: 'integer',
    label: 'Drift blocks',
    help: 'Each unit gets its own mean in this many consecutive blocks of trials, which removes slow drift.',
    default: 1,
    min: 1,
    max: 1000,
  },
  piece: {
    kind: 'duration',
    label: 'Piece length',
    help: 'A recording with no trials is cut into pieces of this length, which stand in for them.',
    default: null,
    min: 0.01,
    max: 3600,
    advanced: true,
  },
} as const satisfies ParameterSchema;
