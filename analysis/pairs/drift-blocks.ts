/** How many blocks of trials get a mean of their own. They cost up to a fifth of the data, so only counts that drift get them. */
import { min, range, sum } from 'd3-array';
import { REPEAT_PARAMETERS } from '../contract/repeat-parameters.ts';
import {
  centredInStrata,
  reasonToLeaveOut,
  repeatConditions,
  repeatCounts,
  repeatsOf,
} from '../data/repeats.ts';
import type { Slice } from '../data/slice.ts';
import { NEIGHBOURS } from './neighbours.ts';

/** The fewest trials in a block, of all conditions. */
const FEWEST_IN_BLOCK = 10;
/** In standard errors: one-sided 1%. */
const BEYOND_CHANCE = 2.33;

export const DRIFT_BLOCKS = {
  ...REPEAT_PARAMETERS.driftBlocks,
  help: `${REPEAT_PARAMETERS.driftBlocks.help} Left to the data, it is one unless counts drift, and then a block holds about ${NEIGHBOURS} trials of each condition, and at least ${FEWEST_IN_BLOCK} in all.`,
  default: null,
} as const;

/** An F ratio as a standard normal value, from the cube roots of its two mean squares. */
function normalScore(ratio: number, above: number, below: number): number {
  const [root, upper, lower] = [Math.cbrt(ratio), 2 / (9 * above), 2 / (9 * below)];
  return ((1 - lower) * root - (1 - upper)) / Math.sqrt(upper + lower * root * root);
}

/** Whether roots of counts differ more between blocks than within them, in the units together or clearly in one. */
function drifts(slice: Slice, piece: number | null, driftBlocks: number): boolean {
  const units = slice.units.filter((unit) => reasonToLeaveOut(slice, unit, 0) === null);
  const repeats = repeatsOf(slice, units, { piece, driftBlocks }, slice.binWidth);
  const { segments, strata } = repeats;
  const conditions = repeatConditions(slice, repeats);
  const roots = repeatCounts(units, repeats).map(Math.sqrt);
  const [total, within] = [conditions, segments.map(({ stratum }) => stratum)].map((levels) => {
    const centred = centredInStrata(roots, levels);
    return range(units.length).map((unit) =>
      sum(centred.subarray(unit * levels.length, (unit + 1) * levels.length), (value) => value * value),
    );
  });
  const [above, below] = [strata - new Set(conditions).size, segments.length - strata];
  const scores = total
    .map((all, unit) => normalScore(((all - within[unit]) * below) / (above * within[unit]), above, below))
    .filter(Number.isFinite);
  const clear = Math.sqrt(2 * Math.log(20 * scores.length));
  return sum(scores) > BEYOND_CHANCE * Math.sqrt(scores.length) || scores.some((score) => score > clear);
}

/** Chooses the number, if it was not given, to suit the group with fewest trials. */
export function settleDriftBlocks<Settings extends { driftBlocks: number | null; piece?: number | null }>(
  slices: readonly Slice[],
  settings: Settings,
): Settings {
  if (settings.driftBlocks !== null) return settings;
  const piece = settings.piece ?? null;
  const most = min(slices, (slice) => {
    const { segments, strata } = repeatsOf(slice, [], { piece, driftBlocks: 1 }, slice.binWidth);
    return Math.floor(segments.length / Math.max(FEWEST_IN_BLOCK, NEIGHBOURS * strata));
  });
  const blocks = Math.min(DRIFT_BLOCKS.max, most ?? 1);
  return {
    ...settings,
    driftBlocks: blocks > 1 && slices.some((slice) => drifts(slice, piece, blocks)) ? blocks : 1,
  };
}
