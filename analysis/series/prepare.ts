/** From a slice to series that can be searched, with every unit or channel that can't be named. */
import { pairs, range } from 'd3-array';
import type { RunContext } from '../contract/analysis.ts';
import { intersectIntervals } from '../data/intervals.ts';
import type { Unit } from '../data/session.ts';
import { sampledTime } from '../data/signal.ts';
import type { Channel } from '../data/signal.ts';
import { observedSegments, segmentSeconds, wholeBins } from '../data/slice.ts';
import type { Segment, Slice } from '../data/slice.ts';
import { byStratum } from '../data/strata.ts';
import { DataError } from '../errors.ts';
import { distinctUnits, repeats } from '../independence/distinct.ts';
import type { Moments } from '../independence/linear.ts';
import type { Member } from '../independence/report.ts';
import { submatrix } from '../numerics/gram.ts';
import { collinearWarning } from '../selection/cautions.ts';
import { counted, duration, percent, warnAbout } from '../wording.ts';
import { countRows, fitBaseline } from './baseline.ts';
import type { BaselinePlan, Series } from './baseline.ts';
import { laggedMoments } from './moments.ts';
import { FEWEST_DRIFT_BINS } from './parameters.ts';
import type { SeriesSettings } from './parameters.ts';
import type { Source, Stretch } from './source.ts';

export interface Prepared {
  group: string | null;
  members: Member[];
  series: Series;
  moments: Moments;
}

export interface Wanted {
  /** The earlier bins that a row needs. */
  lags: number;
  /** See `MomentPlan`. */
  countLags: number | null;
  /** Square roots of the counts. */
  roots: boolean;
  /** Time without trials is cut into at least so many stretches. */
  parts?: number;
  /** Each trial stays one stretch, even where no response to the stimulus is removed. */
  wholeTrials?: boolean;
}

type Context = Pick<RunContext, 'map' | 'warn' | 'exclude'>;

const FEWEST_ROWS = 12;
/** Their sums of products take 800 MB. */
const MOST_VARIABLES = 10_000;
const MOST_BINS = 200_000_000;
/** Spikes a bin. */
const SPARSE = 0.7;
const SAME = 1 - 1e-8;

/** A condition's mean would leave nothing of its only trial. */
function withRepeats(segments: readonly Segment[], warn: Context['warn']): Segment[] {
  const strata = byStratum(segments).filter(({ length }) => length > 1);
  const kept = strata.flatMap((own, stratum) => own.map((segment) => ({ ...segment, stratum })));
  if (kept.length > 0 && kept.length < segments.length)
    warn(`Left out ${counted(segments.length - kept.length, 'trial')} with no other in the same condition.`);
  return kept.sort((a, b) => a.start - b.start);
}

/** Why each series can't be searched; null if it can. */
function faultsOf(
  { series, size, gram, rows }: Moments,
  { baseline }: Series,
  members: readonly Member[],
): (string | null)[] {
  const squares = members.map((_, at) => gram[at * (size + 1)]);
  const scales = new Float64Array(series);
  for (const values of [baseline.levels, baseline.shapes])
    for (let at = 0; at < values.length; at++)
      scales[at % series] = Math.max(scales[at % series], Math.abs(values[at]));
  const isFlat = squares.map((sum, at) => !(sum > 1e-20 * rows * scales[at] ** 2));
  return members.map((_, at) => {
    if (range(at, size, series).some((lagged) => !Number.isFinite(gram[lagged * (size + 1)])))
      return 'some of its samples are missing';
    if (isFlat[at]) return 'it is constant, or the same in every trial';
    const twin = members.find(
      (__, other) =>
        other < at && !isFlat[other] && gram[at * size + other] ** 2 > SAME * squares[at] * squares[other],
    );
    return twin ? repeats(twin.name) : null;
  });
}

/** Gathers the moments, and again if some series had to be left out. Null if fewer than two are left. */
export async function gatherSeries(
  { group, members }: Pick<Prepared, 'group' | 'members'>,
  sourceOf: (members: Member[]) => Source,
  plan: BaselinePlan & Omit<Wanted, 'roots' | 'parts'>,
  context: Context,
): Promise<Prepared | null> {
  if (members.length < 2) {
    for (const { name } of members) context.exclude(name, group, 'no other to pair it with');
    return null;
  }
  const source = sourceOf(members);
  const series = { ...source, baseline: fitBaseline(source, plan) };
  if (countRows(series, plan.lags).degrees < FEWEST_ROWS) {
    for (const { name } of members)
      context.exclude(name, group, 'too few trials, or too little time, for any test');
    return null;
  }
  const moments = await laggedMoments({ series, lags: plan.lags, countLags: plan.countLags }, context);
  const faults = faultsOf(moments, series, members);
  for (const [at, fault] of faults.entries()) if (fault) context.exclude(members[at].name, group, fault);
  const sound = members.filter((_, at) => !faults[at]);
  if (sound.length === members.length) return { group, members, series, moments };
  return gatherSeries({ group, members: sound }, sourceOf, plan, context);
}

/** For a test that takes the series to be Gaussian. */
export function sparseWarning({ series: { from, baseline }, members }: Prepared): string | false {
  const { levels } = baseline;
  const meanOf = (at: number): number =>
    levels.reduce((sum, level, cell) => (cell % members.length === at ? sum + level : sum), 0) /
    (levels.length / members.length);
  return (
    'trains' in from &&
    warnAbout(
      members.filter((_, at) => meanOf(at) < SPARSE).map(({ name }) => name),
      (list) =>
        `Most counts of ${list} are zero, which this test does not suit: it can find links too readily. Use the test for sparse counts.`,
      'unit',
    )
  );
}

/** Of the series within one bin. */
export function collinearSeries({ moments, members }: Pick<Prepared, 'moments' | 'members'>): string | false {
  return collinearWarning(
    submatrix(moments.gram, moments.size, range(members.length)),
    members.map(({ name }) => name),
    moments.degrees,
  );
}

/** A slow signal jumps where its level does, in all channels at once, so no lag may reach across a step. */
function cutAtSteps(stretches: readonly Stretch[], bin: number, step: number): Stretch[] {
  return stretches.flatMap(({ start, bins, stratum }) => {
    const parts = Math.max(1, Math.round(bins / step));
    const edges = range(parts + 1).map((part) => Math.round((part * bins) / parts));
    return pairs(edges, (from, to) => ({ start: start + from * bin, bins: to - from, stratum }));
  });
}

function checkSize(slice: Slice, series: number, bin: number, lags: number): void {
  if (series * (lags + 1) > MOST_VARIABLES)
    throw new DataError(
      `${series} series at ${lags + 1} lags each are too many to hold. Choose fewer, or fewer lags.`,
      'units',
    );
  if (segmentSeconds(slice.segments) / bin > MOST_BINS)
    throw new DataError(
      `Bins of ${duration(bin)} are too many for ${slice.session}. Choose wider ones.`,
      'bin',
    );
}

export async function prepareSeries(
  whole: Slice,
  settings: SeriesSettings,
  { roots, parts, wholeTrials, ...wanted }: Wanted,
  context: Context,
): Promise<Prepared | null> {
  const { group } = whole;
  const [bin, signal] = [Number(settings.bin), settings.source === 'signal' ? whole.signal : undefined];
  const slice = signal
    ? { ...whole, observed: intersectIntervals(whole.observed, sampledTime(signal)) }
    : whole;
  const units = signal
    ? []
    : distinctUnits(slice, ({ name }, reason) => context.exclude(name, group, reason));
  const members = signal?.channels ?? units;
  checkSize(slice, members.length, bin, wanted.lags);
  const usable = wholeBins(slice, units, bin, wanted.lags + 1);
  if (usable.length === 0 && members.length > 1)
    throw new DataError(
      `No ${slice.window ? 'trial' : 'stretch'} of ${slice.session} holds the ${wanted.lags + 1} bins of ${duration(bin)} that one sample needs with its past. Choose narrower bins, fewer lags or a longer window.`,
      'bin',
    );
  const repeated =
    slice.window && settings.baseline.includes('stimulus') ? withRepeats(usable, context.warn) : null;
  if (repeated?.length === 0 && usable.length > 0)
    context.warn(
      'No condition has two trials, so responses to the stimulus could not be removed, and will show as links.',
    );
  const segments = repeated?.length ? repeated : usable;
  const stretches = segments.map(({ start, stop, stratum }) => ({
    start,
    bins: Math.round((stop - start) / bin),
    stratum,
  }));
  const used = stretches.reduce((sum, { bins }) => sum + bins - wanted.lags, 0) * bin;
  const share = used / segmentSeconds(observedSegments(whole, []));
  if (share < 0.7 && members.length > 1)
    context.warn(
      `Only ${percent(share)} of the selected time gave samples: each needs the ${duration(wanted.lags * bin)} before it in the same ${slice.window ? 'trial' : 'stretch'}, with every series observed.`,
    );
  const driftBins = settings.baseline.includes('drift')
    ? Math.max(FEWEST_DRIFT_BINS, 10 * wanted.lags, Number(settings.driftStep) / bin)
    : Infinity;
  const longest = Math.min(
    signal ? driftBins : Infinity,
    parts ? Math.max(4 * (wanted.lags + 1), used / bin / parts) : Infinity,
  );
  const sourceOf = (own: Member[]): Source => ({
    bin,
    stretches: segments === repeated || wholeTrials ? stretches : cutAtSteps(stretches, bin, longest),
    from: signal
      ? { signal: { ...signal, channels: own as Channel[] } }
      : { trains: (own as Unit[]).map(({ spikes }) => spikes), roots },
  });
  return gatherSeries(
    { group, members },
    sourceOf,
    { ...wanted, stimulus: segments === repeated, driftBins },
    context,
  );
}
