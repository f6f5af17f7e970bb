import type { Tables } from '../../contract/analysis.ts';
import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { EDGES, UNIT_AND_GROUP } from '../../contract/standard-tables.ts';
import type { TableSpec } from '../../contract/table.ts';
import { CHANCE_COLUMNS, CHANCE_PARAMETERS } from '../../selection/chance.ts';
import { SELECTED_EDGES, STABILITY_PARAMETERS } from '../../selection/stability.ts';
import { activityParameters, SERIES_PARAMETERS } from '../../series/parameters.ts';
import { SPECTRAL_PARAMETERS } from '../../spectral/plan.ts';

const PENALTY = { kind: 'number', default: null, min: 0, max: 1e6, advanced: true } as const;

export const PARAMETERS = {
  source: {
    ...SERIES_PARAMETERS.source,
    help: 'Left to itself, it takes the continuous signal if that has two channels or more, and otherwise the spikes.',
    options: { ...SERIES_PARAMETERS.source.options, auto: 'Signal if any, else spikes' },
  },
  minFrequency: {
    ...SPECTRAL_PARAMETERS.maxFrequency,
    label: 'Lowest frequency',
    help: 'Or two cycles a window, if that is higher.',
    default: 0,
    min: 0,
  },
  maxFrequency: SPECTRAL_PARAMETERS.maxFrequency,
  bands: {
    kind: 'integer',
    label: 'Frequencies',
    help: 'The range is cut into this many equal bands, with one estimate in each.',
    default: 16,
    min: 1,
    max: 256,
  },
  hidden: {
    kind: 'flag',
    label: 'Allow for hidden sources',
    help: 'Fits a few widespread sources, such as the reference, beside the graph.',
    default: true,
  },
  ...STABILITY_PARAMETERS,
  ...CHANCE_PARAMETERS,
  ...activityParameters(64),
  length: {
    ...SPECTRAL_PARAMETERS.length,
    help: 'Left to itself it is 1 s, or the trial if that is shorter.',
    advanced: true,
  },
  mains: {
    kind: 'list',
    label: 'Mains lines',
    help: 'Frequencies in Hz that are left out of a signal, with their multiples.',
    default: ['50', '60'],
    example: '50',
    only: 'signal',
    advanced: true,
  },
  smoothing: {
    kind: 'integer',
    label: 'Smoothing',
    help: 'The most neighbouring frequencies that are averaged in a band. Left to itself it is chosen by AIC.',
    default: null,
    min: 1,
    max: 10_000,
    advanced: true,
  },
  criterion: {
    kind: 'choice',
    label: 'Tune by',
    help: 'BIC errs towards few edges, and held-out likelihood towards many.',
    options: { bic: 'BIC', 'held-out': 'Held-out likelihood' },
    default: 'bic',
    advanced: true,
  },
  sparsity: {
    ...PENALTY,
    label: 'Sparsity',
    help: 'The larger, the fewer edges. It is the paper’s λ_Ψ, for a sum over i < j.',
  },
  trace: {
    ...PENALTY,
    label: 'Price of hidden sources',
    help: 'The larger, the fewer hidden sources. It is the paper’s λ_L.',
    min: 1e-6,
  },
  sharing: {
    kind: 'fraction',
    label: 'Sharing between groups',
    help: 'The part of the sparsity that is on all groups together (λ₂), and not on each (λ₁). Zero fits them apart.',
    default: null,
    min: 0,
    max: 1,
    advanced: true,
  },
  ridge: {
    kind: 'number',
    label: 'Ridge',
    help: 'Added to each channel’s power of 1, which keeps collinear channels solvable.',
    default: 0.001,
    min: 1e-8,
    max: 1,
    advanced: true,
  },
  bin: {
    ...SERIES_PARAMETERS.bin,
    help: 'Spikes are counted, and a signal is averaged, in bins this wide. Left to itself it is a quarter of the fastest cycle.',
    advanced: true,
  },
  baseline: { ...SERIES_PARAMETERS.baseline, default: ['constant', 'stimulus'] },
  driftStep: SERIES_PARAMETERS.driftStep,
} as const satisfies ParameterSchema;

export type Parameters = Values<typeof PARAMETERS>;

const { group } = UNIT_AND_GROUP;
const frequency = { type: 'number', help: 'The middle of the band (Hz)' } as const;

export const TABLES = {
  edges: {
    ...SELECTED_EDGES,
    ...CHANCE_COLUMNS,
    weight: {
      type: 'number',
      help: 'The root of the fit’s partial coherence, averaged over frequency. It has no sign, and the penalty shrinks it',
    },
    strength: { type: 'number', help: '‖Ψᵢⱼ‖ over all frequencies' },
    peak: { type: 'number', help: 'The frequency of its highest partial coherence (Hz)' },
    sparse: {
      type: 'number',
      help: 'The weight in the best fit without hidden sources, or 0 if chance could give it',
    },
    separate: { type: 'number', help: 'The same when the groups are fitted apart' },
  },
  coherence: {
    source: EDGES.source,
    target: EDGES.target,
    group,
    frequency,
    ordinary: { type: 'number', help: 'Squared coherence. With over 2,100 pairs, only for those of the fit' },
    partial: { type: 'number', help: '|Ψᵢⱼ|² / (ΨᵢᵢΨⱼⱼ)' },
  },
  sources: {
    group,
    frequency,
    rank: { type: 'number', help: 'The number of hidden sources at this frequency' },
    first: { type: 'number', help: 'The largest eigenvalue of L' },
    second: { type: 'number', help: 'The next' },
    third: { type: 'number', help: 'The third' },
    samples: { type: 'number', help: 'Independent samples that the estimate rests on' },
  },
  loadings: {
    ...UNIT_AND_GROUP,
    loading: { type: 'number', help: 'Its share of the leading hidden component, averaged over frequency' },
  },
  tuning: {
    sparsity: { type: 'number', help: 'The penalty on edges, λ_Ψ' },
    trace: { type: 'number', help: 'The price of hidden sources, λ_L; none without hidden sources' },
    sharing: { type: 'number', help: 'Between groups' },
    edges: { type: 'number', help: 'Over all groups' },
    criterion: { type: 'number', help: 'BIC, or twice the held-out negative log-likelihood' },
    chosen: { type: 'flag', help: 'Whether this fit is reported' },
  },
  residuals: {
    step: { type: 'number', help: 'Of ADMM, in the last fit' },
    primal: { type: 'number', help: 'Relative to the iterate' },
    dual: { type: 'number', help: 'Relative to the spectra' },
  },
} as const satisfies Record<string, TableSpec>;

export type SpectralTables = Tables<typeof TABLES>;
