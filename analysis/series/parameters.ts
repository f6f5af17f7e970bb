/** How the analyses of lagged series get theirs. */
import type { DataSize } from '../contract/analysis.ts';
import type { NumericParameter, ParameterSchema, Values } from '../contract/parameters.ts';
import { REPEAT_PARAMETERS } from '../contract/repeat-parameters.ts';
import { binOnGrid } from '../data/sampling-grid.ts';
import type { Slice } from '../data/slice.ts';
import { DataError } from '../errors.ts';
import { DRIFT_STEP, driftStepFor } from '../independence/declaration.ts';
import type { Member } from '../independence/report.ts';
import { BASELINE, describeBaseline } from '../point-process/parameters.ts';
import { duration } from '../wording.ts';

export const USUAL_BIN = 0.01;
/** A level fitted to fewer bins would show as a negative autocorrelation. */
export const FEWEST_DRIFT_BINS = 100;

export const SERIES_PARAMETERS = {
  source: {
    kind: 'choice',
    label: 'Analyse',
    help: 'Left to itself, it takes the spikes if there are two units or more, and otherwise the continuous signal.',
    options: { auto: 'Spikes if any, else signal', spikes: 'Spike counts', signal: 'Continuous signal' },
    default: 'auto',
    only: 'signal',
  },
  bin: {
    kind: 'duration',
    label: 'Bin width',
    help: 'Spikes are counted, and a signal is averaged, in bins this wide. Effects within one bin get no direction.',
    default: null,
    min: 1e-5,
    max: 3600,
    isBin: true,
  },
  baseline: BASELINE,
  driftStep: DRIFT_STEP,
} as const satisfies ParameterSchema;

/** Which units a method takes whose time grows fast with their number. */
export function activityParameters(
  most: number,
): Record<'most' | 'minRate', NumericParameter & { default: number }> {
  return {
    most: {
      kind: 'integer',
      label: 'Most units',
      help: 'Only this many of those with most spikes are fitted.',
      default: most,
      min: 2,
      max: 1000,
      only: 'units',
    },
    minRate: { ...REPEAT_PARAMETERS.minRate, default: 1, only: 'units', advanced: true },
  };
}

export type SeriesSettings = Values<typeof SERIES_PARAMETERS>;

export function settleSeries<Settings extends SeriesSettings>(
  slices: readonly Slice[],
  settings: Settings,
  usualBin = USUAL_BIN,
): Settings {
  const hasSpikes = slices.every(({ units }) => units.length > 1);
  const source = settings.source !== 'auto' ? settings.source : hasSpikes ? 'spikes' : 'signal';
  const driftStep = driftStepFor(slices, settings.driftStep);
  if (source === 'spikes')
    return { ...settings, source, driftStep, bin: binOnGrid(slices, settings.bin, usualBin) };
  const rates = slices.map(({ signal, session }) => {
    if (!signal) throw new DataError(`${session} has no continuous signal selected.`, 'source');
    return signal.rate;
  });
  const samples = Math.max(1, Math.round((settings.bin ?? usualBin) * rates[0]));
  if (
    rates.some(
      (rate) => Math.abs((samples * rate) / rates[0] - Math.round((samples * rate) / rates[0])) > 1e-6,
    )
  )
    throw new DataError(
      'The bin must be a whole number of every session’s samples. Run them one at a time.',
      'bin',
    );
  return { ...settings, source, driftStep, bin: samples / rates[0] };
}

/** Where nearly all were left out, as slow units are. */
export function tooFewSeries({ source, minRate }: { source?: string; minRate: number }): string {
  return source === 'signal'
    ? 'Too little data: fewer than two channels can be used. Choose more channels or more time.'
    : `Too little data: fewer than two units can be used. Those that fire below ${minRate} spikes/s are left out: reduce “${REPEAT_PARAMETERS.minRate.label}”, or choose more time.`;
}

export function seriesMembers(slice: Slice, { source }: Pick<SeriesSettings, 'source'>): Member[] {
  return source === 'signal' ? (slice.signal?.channels ?? []) : slice.units;
}

/** For a cost estimate, which comes before the settings are settled. */
export function seriesSize(
  { units, channels, seconds, rate }: DataSize,
  { source, bin, most = Infinity }: SeriesSettings & { most?: number },
  usualBin = USUAL_BIN,
): { series: number; bins: number; isSignal: boolean } {
  const isSignal = source === 'signal' || (source === 'auto' && units < 2);
  const bins = seconds / Math.max(bin ?? usualBin, isSignal && rate > 0 ? 1 / rate : 0);
  return { series: isSignal ? channels : Math.min(most, units), bins, isSignal };
}

export function describeSeries({ source, bin, baseline, driftStep }: SeriesSettings, roots = false): string {
  const what =
    source === 'signal' ? 'averaged each channel' : `took ${roots ? 'the square roots of ' : ''}spike counts`;
  const step = Math.max(Number(driftStep), FEWEST_DRIFT_BINS * (bin ?? USUAL_BIN));
  const steps = baseline.includes('drift') ? ` (in steps of about ${duration(step)})` : '';
  return `We ${what} in bins of ${duration(bin ?? USUAL_BIN)}, and subtracted ${describeBaseline(baseline)}${steps}. No lag reached from one trial into another.`;
}
