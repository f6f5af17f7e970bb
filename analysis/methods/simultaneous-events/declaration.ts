import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { FILTER_PARAMETERS } from '../../glm/declaration.ts';
import { INFLATION } from '../../glm/swings.ts';
import { BASELINE } from '../../point-process/parameters.ts';
import { RESIDUAL_TABLES } from '../../point-process/residual-tables.ts';

export const PARAMETERS = {
  bin: {
    ...FILTER_PARAMETERS.bin,
    help: 'Spikes in one bin count as simultaneous. Left to the data: 1 ms, or their own bins if those are wider.',
    advanced: false,
  },
  fdr: { ...FILTER_PARAMETERS.fdr, help: 'The share of the reported pairs that may be false, on average.' },
  sets: {
    kind: 'list',
    label: 'Fit these sets',
    help: 'Two to four units each, joined by +. Left empty, the pairs that stand out in a screen are fitted.',
    default: [],
    example: 'u1+u2,u3+u4+u5',
  },
  stimulus: {
    kind: 'text',
    label: 'Stimulus channel',
    help: 'The channel of the signal that holds the stimulus’s waveform. Without one, or pulses, the response is a free curve over the trial.',
    default: '',
    only: 'signal',
  },
  pulses: {
    kind: 'list',
    label: 'Stimulus pulses',
    help: 'Their onsets from the aligning event, in place of a waveform.',
    default: [],
    example: '0,125ms,250ms',
    advanced: true,
  },
  pulseWidth: {
    kind: 'duration',
    label: 'Pulse width',
    help: 'One bin at least.',
    default: 0.01,
    min: 0,
    max: 1000,
    advanced: true,
  },
  latency: {
    kind: 'duration',
    label: 'Latency',
    help: 'The stimulus’s first lag. The decoder uses that lag and the next.',
    default: 0,
    min: 0,
    max: 10,
    advanced: true,
  },
  period: {
    kind: 'duration',
    label: 'Period',
    help: 'Of a repeating stimulus, for averages over its cycles, which are counted from the aligning event.',
    default: null,
    optional: true,
    min: 0.002,
    max: 1000,
    advanced: true,
  },
  most: {
    kind: 'integer',
    label: 'Most pairs',
    help: 'The most that are fitted in full after the screen.',
    default: 10,
    min: 1,
    max: 200,
    advanced: true,
  },
  interaction: {
    kind: 'choice',
    label: 'Synchrony depends on',
    help: 'The thesis lets it depend on recent spikes too, which needs many coincidences.',
    options: { time: 'The stimulus, or the time in the trial', full: 'That and recent spikes' },
    default: 'time',
    advanced: true,
  },
  knots: {
    kind: 'integer',
    label: 'Knots of synchrony',
    help: 'Evenly spaced over the trial. Left to the data: one for every 10 chance coincidences, and 20 at most.',
    default: null,
    min: 1,
    max: 200,
    advanced: true,
  },
  order: {
    kind: 'integer',
    label: 'Lags',
    help: 'Of the stimulus and of each unit’s history. Left to the data, each is chosen by AIC.',
    default: null,
    min: 1,
    max: 200,
    unit: 'bins',
    advanced: true,
  },
  longest: {
    kind: 'integer',
    label: 'Most lags',
    help: 'The longest that AIC may choose.',
    default: 50,
    min: 2,
    max: 200,
    unit: 'bins',
    advanced: true,
  },
  baseline: { ...BASELINE, help: 'Changes in rate that are not taken for synchrony.' },
  ridge: {
    ...FILTER_PARAMETERS.ridge,
    help: 'The precision of a normal prior on each coefficient, which keeps it finite.',
    min: 1e-6,
  },
  training: {
    kind: 'fraction',
    label: 'Training share',
    help: 'Of the trials, for the KS plots and the decoder, which are judged on the rest. The thesis uses 33%.',
    default: 0.67,
    min: 0.1,
    max: 0.9,
    advanced: true,
  },
  likelihood: {
    kind: 'choice',
    label: 'Adaptive filter',
    help: 'For the decoder, and for tracking synchrony over the session.',
    options: { exact: 'Multinomial', approximate: 'Poisson, for low rates' },
    default: 'exact',
    advanced: true,
  },
  simulator: {
    kind: 'choice',
    label: 'Simulator',
    help: 'For the model’s synchrony by lag. All draw from the same law.',
    options: {
      categorical: 'One draw a bin',
      'rescale-ground': 'Rescaling all events (Algorithm 1)',
      'rescale-each': 'Rescaling each pattern (Algorithm 2)',
      'thin-ground': 'Thinning, then a mark (Algorithm 3)',
      'thin-each': 'Thinning in one draw (Algorithm 4)',
    },
    default: 'categorical',
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

const { group } = UNIT_AND_GROUP;
const SET = { set: { type: 'text', help: 'Its units’ names, joined by +' }, group } as const;
const PATTERN = {
  ...SET,
  pattern: { type: 'text', help: 'One digit a unit, 1 if it fires: 10 is the first of two alone' },
} as const;
const time = { type: 'number', help: 'From the aligning event (s)' } as const;
const effect = {
  type: 'number',
  help: 'For two units their log odds ratio; for more, what their pairs and subsets do not explain',
} as const;
const error = { type: 'number', help: 'Its standard error' } as const;
const variesP = { type: 'number', help: 'p-value of its being steady over the trial' } as const;
const { quantiles: QUANTILES, serial: SERIAL } = RESIDUAL_TABLES;
const trials = { type: 'text', help: 'training or test' } as const;

export const TABLES = {
  edges: {
    ...EDGES,
    weight: {
      type: 'number',
      help: 'The log odds ratio of firing in the same bin, taken as steady; zero for independent units',
    },
    score: { type: 'number', help: 'Minus the decimal logarithm of p' },
    p: { type: 'number', help: 'p-value of independence at all times' },
    lag: { type: 'number', help: 'Always zero' },
    error,
    observed: { type: 'number', help: 'Bins in which both fired' },
    expected: { type: 'number', help: 'The same by each unit’s own GLM' },
    variesP,
    time: {
      type: 'number',
      help: 'If it varies, when the log odds ratio’s interval lies furthest from zero (s)',
    },
    inflation: INFLATION,
    caution: { type: 'text', help: 'Any of screened only, same electrode, possible duplicate or broad' },
  },
  patterns: {
    ...PATTERN,
    count: { type: 'number', help: 'Bins with this pattern' },
    effect,
    error,
    p: { type: 'number', help: 'p-value of that being zero at all times' },
    variesP,
    modulation: {
      type: 'number',
      help: 'The largest factor of the stimulus on its odds. It is large for independent units too',
    },
    peak: { type: 'number', help: 'When that comes, within the cycle if there is a period (s)' },
    trainingP: { type: 'number', help: 'Of the KS test on the training trials' },
    testP: { type: 'number', help: 'The same on the test trials' },
    trainingCount: { type: 'number', help: 'Its events in the training trials, if 5 or more' },
    testCount: { type: 'number', help: 'The same in the test trials' },
    crossCorrelation: {
      type: 'number',
      help: 'On test trials, of its rescaled intervals with the last of another pattern before each',
    },
  },
  members: {
    ...SET,
    unit: UNIT_AND_GROUP.unit,
    history: { type: 'number', help: 'The lags of its history (bins)' },
    stimulus: { type: 'number', help: 'The lags of the stimulus, for the whole set (bins)' },
    converged: { type: 'flag', help: 'Whether all fits of the set converged' },
  },
  course: {
    ...PATTERN,
    time,
    stimulus: { type: 'number', help: 'In its own unit, less its resting level' },
    rate: { type: 'number', help: 'Of the pattern, averaged over trials (events/s)' },
    modulation: { type: 'number', help: 'The factor of the stimulus on its odds against silence (eq 5.2)' },
    effect,
    error,
    rho: { type: 'number', help: 'Eq 5.3 as printed, which rises with the rates' },
    centred: { type: 'number', help: 'The correlation coefficient of the two units’ spikes' },
  },
  kernels: {
    ...SET,
    source: EDGES.source,
    target: EDGES.target,
    lag: { type: 'number', help: 'Since the source’s spike (s)' },
    gamma: {
      type: 'number',
      help: 'What it adds to the log odds of the patterns in which the target fires, weighed by their counts',
    },
  },
  lagged: {
    ...SET,
    lag: { type: 'number', help: 'Of the second unit after the first (s)' },
    observed: { type: 'number', help: 'ρ at that lag' },
    simulated: { type: 'number', help: 'The same in recordings drawn from the model' },
  },
  tracking: {
    ...PATTERN,
    time: { type: 'number', help: 'The middle of a trial or stretch, on the session’s clock (s)' },
    effect: { type: 'number', help: 'Its steady effect plus what an adaptive filter adds at that time' },
    error,
  },
  orders: {
    ...SET,
    orders: { type: 'text', help: 'The lags of the stimulus, then of each unit' },
    aic: { type: 'number', help: 'Over that of the orders that single units chose' },
  },
  decoded: {
    group,
    time,
    stimulus: { type: 'number', help: 'The true one, less its resting level' },
    joint: { type: 'number', help: 'Decoded from the patterns of the test trials' },
    independent: { type: 'number', help: 'The same, taking the units as independent' },
    smoothed: { type: 'number', help: 'From the patterns, with later spikes too' },
  },
  decoding: {
    group,
    without: { type: 'text', help: 'The set that was left out, if any' },
    joint: { type: 'number', help: 'Mean squared error of the joint decoder' },
    independent: { type: 'number', help: 'That of the independent one' },
  },
  quantiles: { ...PATTERN, trials, expected: QUANTILES.expected, observed: QUANTILES.observed },
  serial: { ...PATTERN, trials, lag: SERIAL.lag, correlation: SERIAL.correlation },
} as const satisfies Record<string, TableSpec>;

export type EventTables = Tables<typeof TABLES>;
