/** Which trials are compared, and the level of each. */
import { mean, sum } from 'd3-array';
import { labelOf, levelsOf } from '../../data/levels.ts';
import { CONDITION_COLUMN } from '../../data/session.ts';
import type { Cell } from '../../data/session.ts';
import type { Segment, Slice } from '../../data/slice.ts';
import { placesByStratum } from '../../data/strata.ts';
import { trialCells } from '../../data/trial-columns.ts';
import { DataError } from '../../errors.ts';
import { bySession } from '../../firing/sessions.ts';
import { counted, rounded } from '../../wording.ts';
import type { Settings } from './declaration.ts';

const FEWEST_A_VALUE = 3;
const MOST_LEVELS = 256;

export interface Level {
  label: string;
  /** NaN for a word. */
  value: number;
}

export interface Design {
  /** Its segments are in order of time, and each one's `stratum` is its level. */
  slice: Slice;
  levels: Level[];
  /** Trials left out for having no value. */
  blank: number;
}

function cellsOf(slice: Slice, column: string): Cell[] {
  const { columns = [], session, segments, condition } = slice;
  if (column === CONDITION_COLUMN && !columns.some(({ name }) => name === column))
    return segments.map(() => condition ?? 'all trials');
  const cellOf = trialCells(columns, column, { session, option: 'column' });
  return segments.map(({ trial, zero }) => cellOf(Number(trial), zero));
}

/** Ranges of equal width for angles, and otherwise with equal numbers of trials as far as ties allow. */
function cutIntoRanges(
  values: number[],
  { period, ranges }: Settings,
): { levels: Level[]; places: number[] } {
  const sorted = values.toSorted((a, b) => a - b);
  const cuts = Array.from({ length: ranges - 1 }, (_, cut) =>
    period === null
      ? sorted[Math.floor(((cut + 1) * sorted.length) / ranges)]
      : ((cut + 1) * period) / ranges,
  );
  const rangeOf = (value: number): number => cuts.findLastIndex((cut) => cut <= value);
  const members = Map.groupBy(sorted, rangeOf);
  const used = [...members.keys()];
  return {
    levels: [...members.values()].map((own) => ({
      label: `${rounded(own[0], 6)} to ${rounded(own[own.length - 1], 6)}`,
      value: Number(mean(own)),
    })),
    places: values.map((value) => used.indexOf(rangeOf(value))),
  };
}

function levelsFor(cells: Cell[], settings: Settings): { levels: Level[]; places: number[] } {
  const { period, column, ranges } = settings;
  const numbers = cells.map((cell) => Number(labelOf(cell)));
  const isNumeric = numbers.every(Number.isFinite);
  if (period !== null && !isNumeric)
    throw new DataError(`"${column}" does not hold numbers, so it can’t be taken as angles.`, 'period');
  const values =
    period === null
      ? numbers
      : numbers.map((angle) => Number((((angle % period) + period) % period).toFixed(9)));
  const labels = period === null ? cells.map(labelOf) : values.map(String);
  const distinct = new Set(labels).size;
  if (isNumeric && distinct > Math.max(ranges, Math.min(MOST_LEVELS, cells.length / FEWEST_A_VALUE)))
    return cutIntoRanges(values, settings);
  if (distinct > MOST_LEVELS)
    throw new DataError(
      `"${column}" has ${counted(distinct, 'value')}, and the most is ${MOST_LEVELS}.`,
      'column',
    );
  const names = levelsOf(labels);
  return {
    levels: names.map((label) => ({ label, value: isNumeric ? Number(label) : NaN })),
    places: labels.map((label) => names.indexOf(label)),
  };
}

function designOf(parts: Slice[], group: string | null, settings: Settings): Design {
  const trials = parts.flatMap((slice) =>
    cellsOf(slice, settings.column).map((cell, at) => ({ cell, segment: slice.segments[at] })),
  );
  const kept = trials
    .filter(({ cell }) => cell !== null && cell !== '' && !Number.isNaN(cell))
    .sort((a, b) => a.segment.start - b.segment.start);
  const { levels, places } = levelsFor(
    kept.map(({ cell }) => cell),
    settings,
  );
  const segments = kept.map(({ segment }, at) => ({ ...segment, stratum: places[at] }));
  return {
    slice: { ...parts[0], group, segments, strata: levels.map(({ label }) => label) },
    levels,
    blank: trials.length - kept.length,
  };
}

/** One for each slice, except that slices split by the very column of the curves are joined again. */
export function designsOf(slices: readonly Slice[], settings: Settings): Design[] {
  return bySession(slices).flatMap(({ group, parts }) =>
    parts.every((slice) => new Set(cellsOf(slice, settings.column)).size === 1)
      ? designOf(parts, group, settings)
      : parts.map((slice) => designOf([slice], slice.group, settings)),
  );
}

/**
 * Whether levels come in runs, or early and late, more than a random order would give: by three standard errors of the
 * number of neighbours that share a level, or by a trend in the levels' mean places (Kruskal and Wallis, 1952).
 */
export function isBlocked(segments: readonly Segment[]): boolean {
  const count = segments.length;
  const levels = placesByStratum(segments);
  const chance = sum(levels, ({ length }) => length * (length - 1)) / (count * (count - 1));
  const repeats = sum(segments, ({ stratum }, trial) => Number(stratum === segments[trial - 1]?.stratum));
  const spread =
    (12 * sum(levels, (own) => own.length * (Number(mean(own)) - (count - 1) / 2) ** 2)) /
    (count * (count + 1));
  const degrees = levels.length - 1;
  return (
    degrees > 0 &&
    (repeats - (count - 1) * chance > 3 * Math.sqrt((count - 1) * chance * (1 - chance)) ||
      spread > degrees + 4 * Math.sqrt(2 * degrees))
  );
}
