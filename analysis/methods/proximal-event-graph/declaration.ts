import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import {
  DISCOVERY_PARAMETERS,
  DRIFT_STEP,
  LEVEL,
  LIMIT_PARAMETERS,
  SEARCHED_EDGES,
  SEARCHED_UNITS,
} from '../../independence/declaration.ts';
import { maxMinReach } from '../../independence/max-min.ts';
import { BASELINE } from '../../point-process/parameters.ts';

const WINDOW = { kind: 'duration', min: 1e-5, max: 100_000 } as const;

export const PARAMETERS = {
  longest: {
    ...WINDOW,
    label: 'Longest window',
    help: 'How long ago a spike can still count as recent.',
    default: 0.05,
  },
  shortest: {
    ...WINDOW,
    label: 'Shortest window',
    help: 'A shorter one would make an enormous rate of one coincidence.',
    default: 0.001,
    advanced: true,
  },
  windows: {
    kind: 'choice',
    label: 'Windows',
    help: 'How each pair’s window is chosen. The paper tests the best of all windows as if it were the only one, which gives no valid p-value.',
    options: {
      ladder: 'The best of a ladder, allowing for the choice',
      'held-out': 'The best of all on half the time, tested on the rest',
      fixed: 'The longest, for every pair',
      published: 'The best of all, as published',
    },
    default: 'ladder',
    advanced: true,
  },
  ...DISCOVERY_PARAMETERS,
  events: {
    kind: 'list',
    label: 'Task events',
    help: 'Event series, or trial columns of times, that may be parents too.',
    default: [],
    example: 'cue,reward',
  },
  eventWindow: {
    ...WINDOW,
    label: 'Longest window of an event',
    help: 'The same for task events.',
    default: 0.5,
    advanced: true,
  },
  search: {
    kind: 'choice',
    label: 'Search',
    help: 'Max-min adds parents and then prunes them. PC starts from all and removes them.',
    options: { 'max-min': 'Max-min parents', pc: 'PC' },
    default: 'max-min',
    advanced: true,
  },
  tester: {
    kind: 'choice',
    label: 'Tester',
    help: 'The normalised influence ignores how much data there are, and has no error rate.',
    options: { ratio: 'Likelihood ratio', influence: 'Normalised influence' },
    default: 'ratio',
    advanced: true,
  },
  level: { ...LEVEL, default: 0.01 },
  influence: {
    kind: 'number',
    label: 'Least influence',
    help: 'The threshold α of the normalised influence, which is at most 0.5.',
    default: 0.05,
    min: 0,
    max: 0.5,
    advanced: true,
  },
  ...LIMIT_PARAMETERS,
  robust: {
    kind: 'flag',
    label: 'Allow for bursts',
    help: 'Divides each likelihood ratio by how much more the pair’s counts vary than Poisson ones. The paper does not.',
    default: true,
    advanced: true,
  },
  baseline: BASELINE,
  driftStep: DRIFT_STEP,
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

export const hasP = ({ tester, windows }: Parameters): boolean =>
  tester === 'ratio' && windows !== 'published';

const LINK = {
  ...SEARCHED_EDGES,
  weight: {
    type: 'number',
    help: 'ln of the factor on the target’s rate within the window, in its weakest test',
  },
  p: { type: 'number', help: 'The largest p-value of its tests, allowing for the choice of window' },
  lag: { type: 'number', help: 'The window (s)' },
  effect: {
    type: 'text',
    help: 'For a reported link: excites, inhibits, or mixed if that depends on the other parents',
  },
  dispersion: { type: 'number', help: 'What its likelihood ratios were divided by' },
  bic: {
    type: 'flag',
    help: 'Whether BIC, with time in seconds, picks it from among the links that pass by themselves',
  },
} as const satisfies TableSpec;

export const TABLES = {
  edges: LINK,
  others: { ...LINK, source: { type: 'text', help: 'The unit itself, or a task event' } },
  states: {
    ...UNIT_AND_GROUP,
    recent: { type: 'text', help: 'Which of its four clearest parents fired within their windows' },
    spikes: { type: 'number', help: 'The unit’s spikes in that state' },
    seconds: { type: 'number', help: 'Time in that state (s)' },
    rate: { type: 'number', help: 'Spikes/s' },
    low: { type: 'number', help: 'Lower end of the 95% Poisson interval (spikes/s)' },
    high: { type: 'number', help: 'Its upper end (spikes/s)' },
    baseline: { type: 'number', help: 'The rate that stimulus and drift alone predict (spikes/s)' },
  },
  profiles: {
    source: EDGES.source,
    target: EDGES.target,
    group: EDGES.group,
    window: { type: 'number', help: 'For pairs that pass by themselves: each window of the ladder (s)' },
    gain: { type: 'number', help: 'The gain in log-likelihood with that one parent' },
  },
  units: SEARCHED_UNITS,
} as const satisfies Record<string, TableSpec>;

export type EventGraphTables = Tables<typeof TABLES>;

/** The most other parents that one test can allow for. */
export const reachOf = (parameters: Parameters): number =>
  parameters.search === 'pc' ? parameters.mostGiven : maxMinReach(parameters);
