/** Parameters and columns that mean the same in every search by conditional independence. */
import type { ParameterSchema, Values } from '../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../contract/standard-tables.ts';
import type { TableSpec } from '../contract/table.ts';
import type { Slice } from '../data/slice.ts';
import { PAIR_PARAMETERS } from '../pairs/declaration.ts';
import { percent } from '../wording.ts';

export const DISCOVERY_PARAMETERS = {
  fdr: PAIR_PARAMETERS.fdr,
  correct: {
    kind: 'flag',
    label: 'Control false discoveries',
    help: 'Without it, every pair that passes its own tests is reported, and some of those pass by chance.',
    default: true,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export const LEVEL = {
  kind: 'fraction',
  label: 'Level of each test',
  help: 'The search drops a link at the first test whose p-value is over this.',
  min: 1e-9,
  max: 0.99,
  advanced: true,
} as const;

export const LIMIT_PARAMETERS = {
  mostGiven: {
    kind: 'integer',
    label: 'Most others allowed for',
    help: 'The most other units that one test allows for. The time can grow exponentially with it.',
    default: 3,
    min: 0,
    max: 12,
    advanced: true,
  },
  mostSets: {
    kind: 'integer',
    label: 'Most sets',
    help: 'A link is tried against no more sets of other units of one size than this, the strongest first.',
    default: 200,
    min: 1,
    max: 1_000_000,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export const DRIFT_STEP = {
  kind: 'duration',
  label: 'Drift step',
  help: 'To allow for drift, each unit gets a level of its own in every stretch of about this much analysed time. Left to itself it is one trial, within 1 to 10 s, and 10 s without trials.',
  default: null,
  min: 0.1,
  max: 100_000,
  advanced: true,
} as const;

/** A level for each trial also removes a gain that units share from trial to trial, which would link them all. */
export function driftStepFor(slices: readonly Slice[], given: number | null): number {
  const lengths = slices.map(({ window }) => (window ? window[1] - window[0] : Infinity));
  return given ?? Number(Math.max(1, Math.min(10, ...lengths)).toPrecision(9));
}

export const SEARCHED_EDGES = {
  ...EDGES,
  score: { type: 'number', help: 'The evidence in its weakest test: −ln p, where the test has a p-value' },
  p: { type: 'number', help: 'The largest p-value of its tests, which bounds that of the pair' },
  kept: { type: 'flag', help: 'Whether the search kept it, before false discoveries were controlled' },
  given: {
    type: 'text',
    help: 'What its weakest test allowed for; if it was not kept, they explain it away',
  },
} as const satisfies TableSpec;

export const SEARCHED_UNITS = {
  ...UNIT_AND_GROUP,
  inputs: { type: 'number', help: 'Reported links into it' },
  tests: { type: 'number', help: 'Distinct tests that its search made' },
  capped: { type: 'flag', help: 'Whether it has more reported links than one test could allow for' },
} as const satisfies TableSpec;

export function describeLimits({ mostGiven, mostSets }: Values<typeof LIMIT_PARAMETERS>): string {
  return `conditioning sets of at most ${mostGiven}, and at most ${mostSets} sets of each size`;
}

export function describeDiscoveries(
  { fdr, correct }: Values<typeof DISCOVERY_PARAMETERS>,
  authors: string,
): string {
  return correct
    ? `Edges were reported at a false discovery rate of ${percent(fdr)} (${authors}).`
    : 'No correction was made for the number of pairs.';
}
