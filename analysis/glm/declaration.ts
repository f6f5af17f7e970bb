/** The parameters and the tables that models with coupling filters have in common. */
import type { ParameterSchema, Values } from '../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../contract/standard-tables.ts';
import type { TableSpec } from '../contract/table.ts';
import { BASELINE, describeBaseline } from '../point-process/parameters.ts';
import { duration } from '../wording.ts';

export const USUAL_BIN = 0.001;

export const FILTER_PARAMETERS = {
  maxLag: {
    kind: 'duration',
    label: 'Longest lag',
    help: 'How long after its spike one unit can still affect another.',
    default: 0.05,
    min: 0.001,
    max: 10,
  },
  history: {
    kind: 'duration',
    label: 'Own history',
    help: 'How long after its spike a unit can still affect itself.',
    default: 0.2,
    min: 0.001,
    max: 10,
  },
  fdr: {
    kind: 'fraction',
    label: 'False discovery rate',
    help: 'The share of the reported connections that may be false, on average.',
    default: 0.05,
    min: 0.0001,
    max: 0.5,
  },
  bin: {
    kind: 'duration',
    label: 'Bin width',
    help: 'Left to the data: 1 ms, or their own bins if those are wider.',
    default: null,
    min: 0.0001,
    max: 10,
    isBin: true,
    advanced: true,
  },
  baseline: { ...BASELINE, help: 'Changes in rate that are not taken for connections.' },
  knots: {
    kind: 'integer',
    label: 'Knots of a coupling filter',
    help: 'They are evenly spaced in log time. More show finer shape and need more spikes.',
    default: 5,
    min: 1,
    max: 50,
    advanced: true,
  },
  historyKnots: {
    kind: 'integer',
    label: 'Knots of the own history',
    help: 'Spaced in the same way.',
    default: 9,
    min: 1,
    max: 50,
    advanced: true,
  },
  ridge: {
    kind: 'number',
    label: 'Ridge',
    help: 'The precision of a normal prior on each coefficient, which keeps it finite. Zero gives plain maximum likelihood.',
    default: 0.25,
    min: 0,
    max: 1000,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type FilterParameters = Values<typeof FILTER_PARAMETERS>;

export const FILTERS = {
  source: EDGES.source,
  target: { type: 'text', help: 'Unit name; the source itself for a unit’s own history' },
  group: EDGES.group,
  lag: {
    type: 'number',
    help: 'Of a knot (s). The filter is straight between knots, and falls to zero a bin after its reach',
  },
  coefficient: {
    type: 'number',
    help: 'What a source spike adds to the target’s input at that lag: with a log link, to its log rate',
  },
  error: { type: 'number', help: 'Its standard error, times the root of the pair’s inflation' },
} as const satisfies TableSpec;

export const RESPONSES = {
  ...UNIT_AND_GROUP,
  condition: { type: 'text', help: 'Among those that the group pools' },
  time: { type: 'number', help: 'Of a knot, from the aligning event (s)' },
  rate: { type: 'number', help: 'The rate from the baseline alone, at the mean drift (spikes/s)' },
  low: { type: 'number', help: 'Lower end of its 95% interval' },
  high: { type: 'number', help: 'Upper end, if the data give one' },
} as const satisfies TableSpec;

/** What a unit's rate depended on, for a methods paragraph. */
export function describeTerms({
  baseline,
  history,
  historyKnots,
  maxLag,
  knots,
  ridge,
}: FilterParameters): string {
  return (
    `${describeBaseline(baseline)}, its own history over ${duration(history)} (up to ${historyKnots} knots) and each other unit’s over ${duration(maxLag)} (up to ${knots} knots). ` +
    `Filters were piecewise linear${ridge > 0 ? `, and each coefficient had a normal prior of precision ${ridge}` : ''}`
  );
}
