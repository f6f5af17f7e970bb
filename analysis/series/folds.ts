/** Series of several groups with the same members, each cut into folds that can be summed in any combination. */
import { range, sum } from 'd3-array';
import type { RunContext } from '../contract/analysis.ts';
import { warnAll } from '../contract/warnings.ts';
import { reasonToLeaveOut } from '../data/repeats.ts';
import type { Unit } from '../data/session.ts';
import type { Slice } from '../data/slice.ts';
import { DataError } from '../errors.ts';
import { keepMostActive } from '../point-process/joint-units.ts';
import { FOLDS } from '../selection/stability.ts';
import { counted } from '../wording.ts';
import type { Series } from './baseline.ts';
import { seriesMembers } from './parameters.ts';
import type { SeriesSettings } from './parameters.ts';
import { collinearSeries, prepareSeries } from './prepare.ts';
import type { Prepared, Wanted } from './prepare.ts';

export interface Folded extends Prepared {
  /** Runs of whole trials, or of time, in order. */
  folds: Series[];
}

const FEWEST_FOLDS = 4;
/** With fewer trials a condition, its mean ties the folds together. */
const FEWEST_REPEATS = 5;

function cutFolds(series: Series, count: number): Series[] {
  const { stretches, baseline } = series;
  const total = sum(stretches, ({ bins }) => bins);
  return range(count).map((fold) => {
    const [from, to] = [fold, fold + 1].map((edge) => Math.round((edge * stretches.length) / count));
    const own = stretches.slice(from, to);
    const blocks = 1 + ((baseline.blocks - 1) * sum(own, ({ bins }) => bins)) / total;
    const pieces = {
      firstPieces: baseline.firstPieces.slice(from, to),
      pieceBins: baseline.pieceBins.slice(from, to),
    };
    return { ...series, stretches: own, baseline: { ...baseline, ...pieces, blocks } };
  });
}

function narrowed(slice: Slice, names: ReadonlySet<string>): Slice {
  const within = <Named extends { name: string }>(all: Named[]): Named[] => {
    const byName = new Map(all.map((one) => [one.name, one]));
    return [...names].flatMap((name) => byName.get(name) ?? []);
  };
  return {
    ...slice,
    units: within(slice.units),
    signal: slice.signal && { ...slice.signal, channels: within(slice.signal.channels) },
  };
}

/** The units that have most spikes, and at least `minRate` in every group. */
export function activeUnits(
  slices: readonly Slice[],
  { most, minRate }: { most: number; minRate: number },
  exclude: RunContext['exclude'],
): Slice[] {
  return slices.map((slice) => {
    const leaveOut = ({ name }: Unit, reason: string): void => exclude(name, slice.group, reason);
    const units = keepMostActive(slices, slice, most, leaveOut).filter((unit) => {
      const reason = reasonToLeaveOut(slice, unit, minRate);
      if (reason) leaveOut(unit, reason);
      return !reason;
    });
    return { ...slice, units };
  });
}

/** Only the members that every group can use are kept, in one order. None if fewer than two are left. */
export async function prepareFolds(
  slices: readonly Slice[],
  settings: SeriesSettings,
  wanted: Pick<Wanted, 'lags' | 'roots'>,
  context: Pick<RunContext, 'map' | 'warn' | 'exclude'>,
): Promise<Folded[]> {
  const prepared: (Prepared | null)[] = [];
  const sharedBy = (lists: { name: string }[][]): Set<string> =>
    lists
      .map((list) => new Set(list.map(({ name }) => name)))
      .reduce((all, own) => new Set([...all].filter((name) => own.has(name))));
  let members = slices.map((slice) => seriesMembers(slice, settings));
  for (let names = sharedBy(members); ; names = sharedBy(members)) {
    for (const [at, own] of members.entries())
      for (const { name } of own.filter((one) => !names.has(one.name)))
        context.exclude(name, slices[at].group, 'another group lacks it, or can’t use it');
    if (prepared.length > 0 && members.every(({ length }) => length === names.size)) break;
    for (const [at, slice] of slices.entries())
      prepared[at] = await prepareSeries(
        narrowed(slice, names),
        settings,
        { ...wanted, countLags: null, parts: 2 * FOLDS },
        context,
      );
    members = prepared.map((own) => own?.members ?? []);
  }
  const ready = prepared.flatMap((own) => own ?? []);
  const count = Math.min(FOLDS, ...ready.map(({ series }) => series.stretches.length));
  if (count < FEWEST_FOLDS)
    throw new DataError(
      `Tuning and stability need ${FEWEST_FOLDS} trials or stretches in every group, and one has ${counted(count, 'trial')}. Choose more, or the whole recording.`,
      'trials',
    );
  for (const { moments, members: own, series } of ready) {
    const strata = new Set(series.stretches.map(({ stratum }) => stratum)).size;
    warnAll(context, [
      collinearSeries({ moments, members: own }),
      series.baseline.shapes.length > 0 &&
        series.stretches.length < FEWEST_REPEATS * strata &&
        `With under ${FEWEST_REPEATS} trials a condition, taking out their mean makes halves of the data alike, so edges look more stable than they are.`,
    ]);
  }
  return ready.map((own) => ({ ...own, folds: cutFolds(own.series, count) }));
}
