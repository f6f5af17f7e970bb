/** The parameters of a Hawkes kernel, the same wherever one is fitted. */
import type { ParameterSchema } from '../contract/parameters.ts';

export const LAG_PARAMETERS = {
  maxLag: {
    kind: 'duration',
    label: 'Longest lag',
    help: 'How long after its spike one unit can still affect another.',
    default: 0.02,
    min: 0.001,
    max: 10,
  },
  lagBins: {
    kind: 'integer',
    label: 'Lag bins',
    help: 'The number of equal steps in each kernel. More steps show finer shape and need more spikes.',
    default: 10,
    min: 1,
    max: 100,
    advanced: true,
  },
} as const satisfies ParameterSchema;
