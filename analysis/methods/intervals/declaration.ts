import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { UNIT_AND_GROUP } from '../../contract/standard-tables.ts';

export const PARAMETERS = {
  bin: {
    kind: 'duration',
    label: 'Bin width',
    help: 'The width of a bin in the histogram of short intervals.',
    default: 0.001,
    min: 1e-5,
    max: 10,
    isBin: true,
  },
  longest: {
    kind: 'duration',
    label: 'Longest interval',
    help: 'Where the histogram of short intervals ends. The measures use every interval.',
    default: 0.1,
    min: 0.001,
    max: 100,
  },
  countWindow: {
    kind: 'duration',
    label: 'Counting window',
    help: 'Without trials, the Fano factor is of counts in consecutive windows of this length.',
    default: 1,
    min: 0.001,
    max: 3600,
  },
  refractory: {
    kind: 'duration',
    label: 'Refractory constant',
    help: 'The constant R of LvR. At zero, LvR is the local variation Lv.',
    default: 0.005,
    min: 0,
    max: 0.1,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export const TABLES = {
  units: {
    ...UNIT_AND_GROUP,
    spikes: { type: 'number', help: 'Spikes in the selected time' },
    rate: { type: 'number', help: 'Firing rate (spikes/s)' },
    intervals: { type: 'number', help: 'Intervals that lie within one trial or recorded stretch' },
    meanInterval: { type: 'number', help: 'Their mean (s)' },
    cv: { type: 'number', help: 'Their standard deviation over their mean' },
    cv2: { type: 'number', help: 'Mean difference of neighbouring intervals over their mean' },
    lvr: { type: 'number', help: 'Local variation, corrected for refractoriness' },
    fano: { type: 'number', help: 'Variance of the counts over their mean, within conditions' },
    windows: { type: 'number', help: 'Trials or counting windows behind the Fano factor' },
    truncated: {
      type: 'flag',
      help: 'Whether the stretches hold so few spikes that long intervals are missed',
    },
  },
  histograms: {
    ...UNIT_AND_GROUP,
    scale: { type: 'text', help: 'linear or log' },
    from: { type: 'number', help: 'Start of the bin (s)' },
    to: { type: 'number', help: 'End of the bin (s)' },
    count: { type: 'number', help: 'Intervals in the bin' },
  },
} as const;

export type Settings = Values<typeof PARAMETERS>;
export type Results = Tables<typeof TABLES>;
