import { mean, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import {
  centredInStrata,
  driftWarning,
  reasonToLeaveOut,
  repeatConditions,
  repeatCounts,
  repeatsOf,
} from '../../data/repeats.ts';
import type { Repeats } from '../../data/repeats.ts';
import type { Unit } from '../../data/session.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import { dotAt } from '../../numerics/gram.ts';
import { checkRows, controlDiscoveries, countedInGroups } from '../../pairs/edges.ts';
import { counted, percent, rounded } from '../../wording.ts';
import { correlationTest, cosines, standardise } from './correlate.ts';
import type { Scores } from './correlate.ts';
import { TABLES } from './declaration.ts';
import type { Results, Settings } from './declaration.ts';
import { FEWEST_CONDITIONS, signalCorrelations } from './signal.ts';

/** Repeats less strata. With fewer, even a correlation of 0.6 can't be told from none. */
const FEWEST_DEGREES = 10;

/** The units that fire enough, and the repeats on which they are compared. */
export function compared(slice: Slice, settings: Settings): { units: Unit[]; repeats: Repeats } {
  const units = slice.units.filter((unit) => reasonToLeaveOut(slice, unit, settings.minRate) === null);
  return {
    units,
    repeats: repeatsOf(slice, units, { ...settings, driftBlocks: settings.driftBlocks ?? 1 }, slice.binWidth),
  };
}

export function scoresOf(counts: Float64Array, { segments }: Repeats): Scores {
  return standardise(
    counts,
    segments.map(({ stratum }) => stratum),
  );
}

/** Counts less their condition's mean alone, in SDs of what is left once each block has a mean too. */
function unblocked(
  counts: Float64Array,
  { segments, strata }: Repeats,
  conditions: readonly number[],
): Float64Array {
  const { length } = segments;
  const left = centredInStrata(
    counts,
    segments.map(({ stratum }) => stratum),
  );
  const spreads = Array.from({ length: counts.length / length }, (_, unit) =>
    Math.sqrt(dotAt(left, unit * length, left, unit * length, length) / (length - strata)),
  );
  return centredInStrata(counts, conditions).map(
    (value, at) => value / (spreads[Math.floor(at / length)] || Infinity),
  );
}

function addPairs(
  slice: Slice,
  settings: Settings,
  table: TableBuilder<typeof TABLES.edges>,
  context: RunContext,
): void {
  const { group } = slice;
  const warn = (message: string): void => context.warn(group === null ? message : `${group}: ${message}`);
  const { units, repeats } = compared(slice, settings);
  const trials = repeats.segments.length;
  for (const unit of slice.units) {
    const reason = reasonToLeaveOut(slice, unit, settings.minRate);
    if (reason !== null) context.exclude(unit.name, group, reason);
  }
  if (trials - repeats.strata < FEWEST_DEGREES || units.length < 2) {
    const reason = units.length < 2 ? 'no other unit to compare it with' : `too few ${repeats.noun}s`;
    for (const unit of units) context.exclude(unit.name, group, reason);
    return;
  }
  for (const message of [...repeats.warnings, ...driftWarning(units, repeats)]) warn(message);
  const counts = repeatCounts(units, repeats);
  const scores = scoresOf(counts, repeats);
  const { squares } = scores;
  const conditions = repeatConditions(slice, repeats);
  // A scale from each block's few trials would shrink the correlation, so it has one for each condition.
  const { values } = standardise(
    centredInStrata(
      counts,
      repeats.segments.map(({ stratum }) => stratum),
    ),
    conditions,
  );
  const varies = units.map((_, unit) =>
    squares.subarray(unit * repeats.strata, (unit + 1) * repeats.strata).some(Boolean),
  );
  const changes = values.map((value, at) => (at % trials === 0 ? 0 : value - values[at - 1]));
  const [noise, fast] = [values, changes].map((series) => cosines(series, units.length));
  const test = correlationTest(
    scores,
    Number(settings.driftBlocks) > 1 ? unblocked(counts, repeats, conditions) : undefined,
  );
  const signal = signalCorrelations(counts, conditions);
  if (!signal && slice.window)
    context.warn(
      `Signal correlations need at least ${FEWEST_CONDITIONS} conditions in one group of trials, and are left empty.`,
    );
  for (const [first, { name }] of units.entries()) {
    if (!varies[first] || sum(varies, Number) < 2) {
      context.exclude(
        name,
        group,
        varies[first] ? 'no other unit to compare it with' : 'its count does not vary',
      );
      continue;
    }
    for (let second = first + 1; second < units.length; second++) {
      if (!varies[second]) continue;
      const { z, p } = test(first, second);
      const cell = first * units.length + second;
      const row = { source: name, target: units[second].name, directed: false, group, trials };
      const measures = { weight: noise[cell], fast: fast[cell], signal: signal?.[cell] ?? null };
      table.addSome(Object.assign(row, measures, { score: Math.abs(z), p }));
    }
  }
}

export async function runCorrelations(
  slices: Slice[],
  settings: Settings,
  context: RunContext,
): Promise<{ summary: string; tables: Results }> {
  checkRows(
    sum(slices, ({ units: { length } }) => (length * (length - 1)) / 2),
    'Choose fewer units or groups.',
  );
  const table = new TableBuilder(TABLES.edges);
  for (const [at, slice] of slices.entries()) {
    context.progress(at / slices.length);
    addPairs(slice, settings, table, context);
  }
  const edges = controlDiscoveries(table.finish(), settings.fdr);
  const { weight, fast, significant, signal, group } = edges;
  if (weight.length === 0)
    throw new DataError(
      `Too little data: correlations need two units that fire at ${settings.minRate} spikes/s or more, and ${FEWEST_DEGREES} more trials than conditions.`,
    );
  const reported = [...weight.keys()].filter((row) => significant[row]);
  const slow = reported.filter((row) => fast[row] / weight[row] < 0.5).length;
  if (slow > reported.length / 10)
    context.warn(
      `Of ${counted(reported.length, 'correlated pair')}, ${slow} kept under half of the correlation in changes from one trial to the next (the column "fast"). Slow drift may be all that links them. Raise the number of drift blocks.`,
    );
  const meanSignal = mean(signal);
  return {
    summary:
      `Over ${countedInGroups(weight.length, 'pair', group)}, the mean noise correlation is ${rounded(Number(mean(weight)), 2)}` +
      `${meanSignal === undefined ? '' : ` and the mean signal correlation ${rounded(meanSignal, 2)}`}; ` +
      `noise is correlated in ${counted(reported.length, 'pair')} at a false discovery rate of ${percent(settings.fdr)}.`,
    tables: { edges },
  };
}
