/** From the sessions of one condition to matched units, their trials and the pairs to test. */
import type { RunContext } from '../../contract/analysis.ts';
import { driftWarning, reasonToLeaveOut, repeatsOf } from '../../data/repeats.ts';
import type { RepeatOptions } from '../../data/repeats.ts';
import type { Unit } from '../../data/session.ts';
import type { Slice } from '../../data/slice.ts';
import { binOf, EDGE_TOLERANCE } from '../../data/times.ts';
import { DataError, UsageError } from '../../errors.ts';
import { allPairs, diagonalOf } from '../../numerics/covariance.ts';
import type { Pair } from '../../numerics/covariance.ts';
import { GramFactor, submatrix } from '../../numerics/gram.ts';
import { counted, duration, listed } from '../../wording.ts';
import { measureSession } from './algorithm.ts';
import type { Moments, SpikeSource } from './trials.ts';

const FEWEST_FREE_TRIALS = 3;
const MOST_BINS = 50_000;
/** A unit is a copy of others if they leave less than this share of its variance unexplained. */
const OWN_SHARE = 1e-3;
const SAMPLES_A_UNIT = 5;

export interface PrepareSettings extends RepeatOptions {
  bin: number;
  minRate: number;
  pairs: 'all' | 'between-areas' | 'within-areas';
}

export interface Prepared {
  /** As in the first session. */
  units: Unit[];
  /** These three are by session. */
  sessions: string[];
  sources: SpikeSource[];
  moments: Moments[];
  pairs: Pair[];
}

/** Sessions, or a condition within them, that can't be tested. Other conditions still can be. */
export class TooLittleData extends DataError {}

/** For each session, the units that every session has under the same name and that fire enough in all of them. */
function matchUnits(slices: readonly Slice[], minRate: number, context: RunContext): Unit[][] {
  const byName = slices.map((slice) => new Map(slice.units.map((unit) => [unit.name, unit])));
  const names = [...new Set(byName.flatMap((units) => [...units.keys()]))];
  const matched = names.filter((name) => {
    const versions = byName.flatMap((units) => units.get(name) ?? []);
    const inSession = (reason: string | null, { session }: Slice): string | null =>
      reason && slices.length > 1 ? `${reason} in ${session}` : reason;
    const reason =
      versions.length < slices.length
        ? 'not in every session'
        : new Set(versions.flatMap((unit) => unit.area ?? [])).size > 1
          ? 'in different areas in different sessions, so not one cell'
          : slices
              .map((slice, at) => inSession(reasonToLeaveOut(slice, versions[at], minRate), slice))
              .find(Boolean);
    if (reason) context.exclude(name, slices[0].condition, reason);
    return !reason;
  });
  return byName.map((units) => matched.flatMap((name) => units.get(name) ?? []));
}

function sourceOf(
  slice: Slice,
  units: readonly Unit[],
  settings: PrepareSettings,
  context: RunContext,
): SpikeSource {
  const { bin } = settings;
  const repeats = repeatsOf(slice, units, settings, bin);
  const { segments, strata, length, noun } = repeats;
  const bins = binOf(length, bin);
  if (bins < 1 || bins > MOST_BINS) {
    throw new UsageError(
      `A ${noun} of ${duration(length)} must hold from 1 to ${counted(MOST_BINS, 'bin')}, which bins of ${duration(bin)} do not give.`,
      'bin',
    );
  }
  if (segments.length - strata < FEWEST_FREE_TRIALS) {
    const needed = FEWEST_FREE_TRIALS + Math.max(1, strata);
    throw new TooLittleData(
      `${slice.session} has ${counted(segments.length, noun)} that can be compared, and at least ${needed} are needed`,
    );
  }
  for (const message of repeats.warnings) context.warn(message);
  for (const message of driftWarning(units, repeats))
    context.warn(slice.group === null ? message : `${slice.group}: ${message}`);
  if (length - bins * bin > Math.max(2 * EDGE_TOLERANCE, length / 100)) {
    context.warn(
      `The last ${duration(length - bins * bin)} of each ${noun} does not fill a bin, and was left out.`,
    );
  }
  return { trains: units.map((unit) => unit.spikes), segments, length, bin };
}

/** The channels that are constant, or that earlier channels explain, which no regression could tell apart. */
function redundantChannels({ covariance, scales, samples }: Moments): number[] {
  const size = scales.length;
  const factor = new GramFactor(covariance, size);
  return [...diagonalOf(covariance, size).entries()].flatMap(([channel, variance]) => {
    const explained = factor
      .whiten(covariance.slice(channel * size, (channel + 1) * size), 0, channel)
      .subarray(0, channel);
    const own = variance - explained.reduce((total, part) => total + part * part, 0);
    // With few samples, any channel is explained by enough others.
    return variance < 1e-12 || (own < OWN_SHARE * variance && 2 * channel < samples) ? [channel] : [];
  });
}

function pairsOf(units: readonly Unit[], which: PrepareSettings['pairs']): Pair[] {
  const pairs = allPairs(units.length).filter(([i, j]) => {
    const [a, b] = [units[i].area, units[j].area];
    return which === 'all' || (a !== null && b !== null && (a === b) === (which === 'within-areas'));
  });
  if (pairs.length > 0) return pairs;
  const where = which === 'within-areas' ? 'in the same area' : 'in different areas';
  throw new DataError(
    `No two of the units are known to be ${where}. Test all pairs, or import a unit table with areas.`,
    'pairs',
  );
}

export async function prepare(
  slices: readonly Slice[],
  settings: PrepareSettings,
  context: RunContext,
): Promise<Prepared> {
  const sessions = slices.map((slice) => slice.session);
  const matched = matchUnits(slices, settings.minRate, context);
  if (matched[0].length < 2) {
    throw new TooLittleData(
      `fewer than two units fire enough${slices.length > 1 ? ` under the same name in ${listed(sessions)}` : ''}`,
    );
  }
  const sources = slices.map((slice, at) => sourceOf(slice, matched[at], settings, context));
  const measured = await context.map(measureSession, null, sources);
  const redundant = new Set(measured.flatMap(redundantChannels));
  for (const channel of redundant) {
    context.exclude(
      matched[0][channel].name,
      slices[0].condition,
      'counts are the same in every trial, or copy those of other units',
    );
  }
  const kept = [...matched[0].keys()].filter((channel) => !redundant.has(channel));
  if (kept.length < 2) throw new TooLittleData('fewer than two units have counts that vary in their own way');
  const scarce = measured.findIndex(({ samples }) => samples < SAMPLES_A_UNIT * kept.length);
  if (scarce >= 0) {
    throw new TooLittleData(
      `${sessions[scarce]} has ${counted(measured[scarce].samples, 'bin')} to compare, and ${counted(kept.length, 'unit')} ` +
        `need ${SAMPLES_A_UNIT} each (use shorter bins, a longer window or fewer units)`,
    );
  }
  const units = kept.map((channel) => matched[0][channel]);
  return {
    units,
    sessions,
    sources: sources.map((source) => ({ ...source, trains: kept.map((channel) => source.trains[channel]) })),
    moments: measured.map(({ samples, covariance, scales }) => ({
      samples,
      covariance: submatrix(covariance, scales.length, kept),
      scales: Float64Array.from(kept, (channel) => scales[channel]),
    })),
    pairs: pairsOf(units, settings.pairs),
  };
}
