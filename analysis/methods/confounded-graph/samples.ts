/** One row of square-root counts for each trial, with its confounder. */
import { range } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import { centredInStrata, driftWarning, repeatCounts, repeatsOf } from '../../data/repeats.ts';
import type { Unit } from '../../data/session.ts';
import type { Slice } from '../../data/slice.ts';
import { trialCells } from '../../data/trial-columns.ts';
import { DataError } from '../../errors.ts';
import { distinctUnits } from '../../independence/distinct.ts';
import { dotAt } from '../../numerics/gram.ts';
import { hasPair } from '../../pairs/paired-units.ts';
import { counted } from '../../wording.ts';
import type { Parameters } from './declaration.ts';

export interface Samples {
  series: number;
  /** By trial, then series, in order of time. */
  values: Float64Array;
  confounder: number[];
}

const FEWEST_TRIALS = 20;

function confounderOf(
  { columns = [], window, session }: Slice,
  name: string,
): (trial: number | null, zero: number, start: number) => number | null {
  if (name === '') return (_, __, start) => start;
  if (!window)
    throw new DataError(
      `"${name}" must be a trial column, and ${session} has no trials selected.`,
      'confounder',
    );
  const cellOf = trialCells(columns, name, { session, option: 'confounder' });
  return (trial, zero) => {
    const cell = cellOf(Number(trial), zero);
    if (cell === null || cell === '') return null;
    if (Number.isFinite(Number(cell))) return Number(cell);
    throw new DataError(
      `The confounder must be a number, and trial ${Number(trial) + 1} of ${session} has "${cell}" for ${name}.`,
      'confounder',
    );
  };
}

export function samplesOf(
  slice: Slice,
  { confounder: name, piece }: Parameters,
  context: RunContext,
): (Samples & { members: Unit[]; length: number }) | null {
  const exclude = (unit: Unit, reason: string): void => context.exclude(unit.name, slice.group, reason);
  const read = confounderOf(slice, name);
  const known = slice.segments.filter(({ trial, zero, start }) => read(trial, zero, start) !== null);
  if (known.length < slice.segments.length)
    context.warn(`Left out ${counted(slice.segments.length - known.length, 'trial')} with no ${name}.`);
  const units = distinctUnits({ ...slice, segments: known }, exclude);
  const repeats = repeatsOf({ ...slice, segments: known }, units, { piece, driftBlocks: 1 }, slice.binWidth);
  const { segments, noun } = repeats;
  if (segments.length - repeats.strata < FEWEST_TRIALS) {
    for (const unit of units) exclude(unit, `there are fewer than ${FEWEST_TRIALS} ${noun}s to compare`);
    return null;
  }
  const confounder = segments.map(({ trial, zero, start }) => Number(read(trial, zero, start)));
  if (new Set(confounder).size < 2)
    throw new DataError(
      `${name} is the same in every trial of ${slice.group ?? slice.session}, so it confounds nothing.`,
      'confounder',
    );
  warnAll(context, repeats.warnings);
  if (name !== '' && driftWarning(units, repeats).length > 0)
    context.warn(
      `The counts also drift from one ${noun} to the next, which links units that are independent, and only ${name} is allowed for.`,
    );
  const count = segments.length;
  const centred = centredInStrata(
    repeatCounts(units, repeats).map(Math.sqrt),
    segments.map(({ stratum }) => stratum),
  );
  const spreads = units.map((_, unit) =>
    Math.sqrt(dotAt(centred, unit * count, centred, unit * count, count) / count),
  );
  const varying = range(units.length).filter((unit) => spreads[unit] > 1e-9);
  for (const unit of units.filter((_, at) => !varying.includes(at)))
    exclude(unit, 'its count is the same in every trial');
  const members = varying.map((unit) => units[unit]);
  if (!hasPair(slice, members, context)) return null;
  const values = Float64Array.from(
    range(count).flatMap((trial) => varying.map((unit) => centred[unit * count + trial] / spreads[unit])),
  );
  return { members, series: members.length, values, confounder, length: repeats.length };
}
