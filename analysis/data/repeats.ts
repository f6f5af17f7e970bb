/** Trials, or pieces that stand in for them, as the repeats across which units' counts are compared. */
import { counted, duration, percent } from '../wording.ts';
import type { Unit } from './session.ts';
import { cutIntoPieces, observedSegments, segmentSeconds, spikeCount } from './slice.ts';
import type { Segment, Slice } from './slice.ts';
import { inTimeOrder } from './strata.ts';
import { binOf } from './times.ts';

const FEWEST_SPIKES = 10;
/** All units are compared on the same repeats, so one that was observed for less than this share would cost too many. */
const LEAST_OBSERVED = 0.75;
const LONGEST_PIECE = 5;
const FEWEST_PIECES = 40;

export interface RepeatOptions {
  /** In seconds; null to choose from the data. */
  piece: number | null;
  driftBlocks: number;
}

export interface Repeats {
  /** In order of time and of one length. Each stratum, a condition within a block of time, has at least two. */
  segments: Segment[];
  strata: number;
  /** In seconds. */
  length: number;
  /** "trial" or "piece". */
  noun: string;
  warnings: string[];
}

/** Why a unit can't take part, to complete "Left out u1: …", or null if it can. */
export function reasonToLeaveOut(slice: Slice, unit: Unit, minRate: number): string | null {
  const segments = observedSegments(slice, [unit]);
  const seconds = segmentSeconds(segments);
  if (seconds < LEAST_OBSERVED * segmentSeconds(observedSegments(slice, []))) {
    return `observed for less than ${percent(LEAST_OBSERVED)} of the time`;
  }
  const spikes = spikeCount(unit.spikes, segments);
  if (spikes === 0) return 'no spikes in the selected time';
  if (spikes < minRate * seconds) return `firing below ${minRate} spikes/s`;
  return spikes < FEWEST_SPIKES ? `fewer than ${FEWEST_SPIKES} spikes` : null;
}

/** Long enough for neighbours to be nearly independent, but no longer than leaves many, or than fits between gaps. */
function choosePiece(observed: readonly Segment[], step: number): number {
  const lengths = observed.map(({ start, stop }) => stop - start).sort((a, b) => a - b);
  let shorter = segmentSeconds(observed) / 10;
  const usual = lengths.find((length) => (shorter -= length) < 0) ?? 0;
  return (
    step * Math.max(1, binOf(Math.min(LONGEST_PIECE, segmentSeconds(observed) / FEWEST_PIECES, usual), step))
  );
}

/** Numbers the strata afresh, without those of one repeat: a mean of their own leaves nothing to compare. */
function stratify(segments: readonly Segment[], blocks: number): Pick<Repeats, 'segments' | 'strata'> {
  const ordered = inTimeOrder(segments);
  const keyOf = ({ stratum }: Segment, rank: number): number =>
    stratum * blocks + Math.floor((rank * blocks) / ordered.length);
  const strata = [...Map.groupBy(ordered, keyOf).values()].filter((members) => members.length > 1);
  const kept = strata.flatMap((members, stratum) => members.map((segment) => ({ ...segment, stratum })));
  return { segments: kept.sort((a, b) => a.start - b.start), strata: strata.length };
}

/**
 * The repeats in which all of these units were observed.
 * @param step Pieces hold a whole number of these, in seconds.
 */
export function repeatsOf(
  slice: Slice,
  units: readonly Unit[],
  options: RepeatOptions,
  step = 0.01,
): Repeats {
  const warnings: string[] = [];
  const observed = observedSegments(slice, units);
  const lost = 1 - segmentSeconds(observed) / segmentSeconds(observedSegments(slice, []));
  if (lost > 0.01)
    warnings.push(`Left out the ${percent(lost)} of the time in which some units were not observed.`);
  const length = slice.window
    ? slice.window[1] - slice.window[0]
    : (options.piece ?? choosePiece(observed, step));
  const candidates = slice.window ? observed : cutIntoPieces(observed, length);
  const noun = slice.window ? 'trial' : 'piece';
  if (!slice.window) {
    warnings.push(
      `With no trials, the recording was cut into pieces of ${duration(length)}, taken as independent repeats. ` +
        'Responses to any stimulus are not removed, and link the units that share them.',
    );
  }
  const { segments, strata } = stratify(candidates, options.driftBlocks);
  if (segments.length < candidates.length) {
    warnings.push(
      `Left out ${counted(candidates.length - segments.length, noun)} with no other in the same condition and block.`,
    );
  }
  return { segments, strata, length, noun, warnings };
}

/** By repeat, its condition, whatever its block of time. */
export function repeatConditions(slice: Slice, { segments }: Repeats): number[] {
  const conditionOf = new Map(slice.segments.map(({ trial, stratum }) => [trial, stratum]));
  return segments.map(({ trial }) => conditionOf.get(trial) ?? 0);
}

/** Each unit's spike count in each repeat, one unit after another. */
export function repeatCounts(units: readonly Unit[], { segments }: Repeats): Float64Array {
  return Float64Array.from(
    units.flatMap((unit) => segments.map((segment) => spikeCount(unit.spikes, [segment]))),
  );
}

/** Series of one value a repeat, stored one after another, each less its mean in every stratum. */
export function centredInStrata(series: Float64Array, strata: readonly number[]): Float64Array {
  const centred = series.slice();
  for (const members of Map.groupBy(strata.keys(), (repeat) => strata[repeat]).values()) {
    for (let at = 0; at < series.length; at += strata.length) {
      const mean = members.reduce((sum, repeat) => sum + series[at + repeat], 0) / members.length;
      for (const repeat of members) centred[at + repeat] -= mean;
    }
  }
  return centred;
}

/** Says so if counts are more like their neighbours' in time than chance allows, for a tenth of the units or more. */
export function driftWarning(units: readonly Unit[], repeats: Repeats): string[] {
  const count = repeats.segments.length;
  const centred = centredInStrata(
    repeatCounts(units, repeats).map(Math.sqrt),
    repeats.segments.map(({ stratum }) => stratum),
  );
  const drifting = units.filter((_, unit) => {
    const series = centred.subarray(unit * count, (unit + 1) * count);
    const lagged = series.reduce((sum, value, at) => sum + value * (series[at - 1] ?? 0), 0);
    return (
      lagged / series.reduce((sum, value) => sum + value * value, 0) > Math.max(0.2, 3 / Math.sqrt(count))
    );
  });
  if (drifting.length < Math.max(2, units.length / 10)) return [];
  return [
    `The counts of ${drifting.length} of ${counted(units.length, 'unit')} drift from one ${repeats.noun} to the next. ` +
      'Units that drift look linked even if they are not. Raise the number of drift blocks and see which edges remain.',
  ];
}
