/** From any reader's draft to a session: side tables, trials, observed time, and notes on what is odd. */
import { basename } from 'node:path';
import { mergeIntervals, spansOf } from '../../analysis/data/intervals.ts';
import type { Intervals } from '../../analysis/data/intervals.ts';
import { NO_TRIALS } from '../../analysis/data/select.ts';
import { createUnit } from '../../analysis/data/session.ts';
import type { Session, TrialTable, Unit } from '../../analysis/data/session.ts';
import { sampledTime } from '../../analysis/data/signal.ts';
import type { Signal } from '../../analysis/data/signal.ts';
import { sharedFloat64 } from '../../analysis/data/times.ts';
import { DataError, UsageError } from '../../analysis/errors.ts';
import { listed } from '../../analysis/wording.ts';
import { uniqueName } from '../unique-name.ts';
import { recordingExtent } from './checks/extent.ts';
import { disorderNote, oddities } from './checks/oddities.ts';
import { withoutSharedGaps, withoutSpans } from './checks/shared-gaps.ts';
import { kindOf } from './files.ts';
import type { ReadOptions } from './options.ts';
import type { Draft } from './reader.ts';
import { periodicTrials } from './tables/periodic-trials.ts';
import { findColumn } from './tables/side-table.ts';
import { timeOfTrials } from './tables/trial-table.ts';
import { continuousTrials, readTrialsFile } from './tables/trials-file.ts';
import { applyUnitTable } from './tables/unit-table.ts';

function poolSpikes(units: readonly Unit[]): Float64Array {
  const pooled = new Float64Array(units.reduce((sum, unit) => sum + unit.spikes.length, 0));
  let filled = 0;
  for (const { spikes } of units) {
    pooled.set(spikes, filled);
    filled += spikes.length;
  }
  return pooled.sort();
}

/** The trial tables with the chosen one first, and the recorded time if the choice tells it. */
async function chooseTrials(
  draft: Draft,
  pooled: Float64Array,
  options: ReadOptions,
): Promise<Pick<Draft, 'trialTables' | 'observed'>> {
  const { trialTables, observed, notes } = draft;
  const { trialPeriod: period, trialLength: length } = options;
  const wanted = options.trials === NO_TRIALS ? undefined : (options.trials ?? draft.sideTables.trials);
  const own = trialTables.find((table) => table.name === wanted);
  if (wanted !== undefined && !own && kindOf(wanted) !== 'file') {
    const names = trialTables.map((table) => table.name);
    const choices = names.length > 0 ? ` Its tables are ${listed(names, 12)}.` : '';
    throw new UsageError(
      `"${wanted}" is neither a file nor a trial table of ${draft.name}.${choices}`,
      'trials',
    );
  }
  const file = wanted !== undefined && !own ? await readTrialsFile(wanted, notes) : undefined;
  if (file && options.trials === undefined) notes.push(`Trials were read from ${basename(file.path)}.`);
  const first = (table: TrialTable): TrialTable[] => [
    { ...table, name: uniqueName(table.name, new Set([NO_TRIALS, ...trialTables.map(({ name }) => name)])) },
    ...trialTables,
  ];

  if (file && (period === undefined || findColumn(file.columns, 'start', 'time'))) {
    if (period !== undefined)
      notes.push(`The trial period was not used: ${basename(file.path)} gives the trials' starts.`);
    const clock = { ...draft, lastSpike: pooled[pooled.length - 1] };
    return { trialTables: first(continuousTrials(file, clock, options, notes)), observed };
  }
  if (period !== undefined && !own) {
    const table = periodicTrials(pooled, { period, length, labels: file }, notes);
    return { trialTables: first(table), observed: observed ?? timeOfTrials(table) };
  }
  if (length !== undefined || period !== undefined) {
    notes.push(
      'The trial length or period was not used: it applies only to trials whose times the source does not give.',
    );
  }
  return {
    trialTables: own ? [own, ...trialTables.filter((table) => table !== own)] : trialTables,
    observed,
  };
}

function assumedTime(pooled: Float64Array, tables: readonly TrialTable[], notes: string[]): Intervals {
  let [start, stop] = recordingExtent(pooled);
  for (const { starts, stops } of tables) {
    start = starts.reduce((least, time) => Math.min(least, time), start);
    stop = stops.reduce((most, time) => Math.max(most, time), stop);
  }
  const holds = tables.length > 0 ? 'spikes and trials' : 'spikes';
  const [from, to] = [start, stop].map((time) => Number(time.toFixed(3)));
  notes.push(
    `The source does not say when recording began and ended. It is taken as ${from} s to ${to} s, which holds all ${holds}.`,
  );
  return mergeIntervals([[start, stop]]);
}

/** Without spikes, the signals tell the recorded time, and a unit table describes their channels. */
async function completeSignals(
  draft: Draft,
  given: readonly Signal[],
  source: Session['source'],
  options: ReadOptions,
): Promise<Session> {
  const { name, clock, sampleRate, events, notes } = draft;
  const sampled = mergeIntervals(given.flatMap((signal) => spansOf(sampledTime(signal))));
  const lastSample = sampled.stops.slice(-1).map((stop) => stop - 1 / given[0].rate);
  const { trialTables } = await chooseTrials(draft, lastSample, options);
  const observed = withoutSpans(sampled, draft.invalid);
  if (observed.starts.length === 0) throw new DataError(`${source.path} marks all of its time as invalid.`);
  const table = options.unitTable ?? draft.sideTables.unitTable;
  const standIns = given.flatMap(({ channels }) =>
    channels.map((channel) => createUnit(channel.name, new Float64Array(), channel)),
  );
  const described = new Map(
    (table ? await applyUnitTable(table, standIns, notes) : []).map((unit) => [unit.name, unit]),
  );
  const signals = given.map((signal) => ({
    ...signal,
    channels: signal.channels.map((channel) => {
      const { electrode, position, area } = described.get(channel.name) ?? channel;
      return { ...channel, electrode, position, area };
    }),
  }));
  return {
    name,
    source,
    clock,
    sampleRate,
    observed,
    units: [],
    trialTables,
    events,
    signals,
    notes: [...new Set(notes)],
  };
}

export async function completeSession(
  draft: Draft,
  source: Session['source'],
  options: ReadOptions,
): Promise<Session> {
  const { name, clock, sampleRate, events, notes, signals = [] } = draft;
  const pooled = poolSpikes(draft.units);
  if (pooled.length === 0 && signals.length > 0) return completeSignals(draft, signals, source, options);
  if (pooled.length === 0) throw new DataError(`${source.path} holds no spikes.`);
  if (clock === 'continuous') notes.push(...disorderNote(draft.units));

  const unitTable = options.unitTable ?? draft.sideTables.unitTable;
  if (unitTable !== undefined && options.unitTable === undefined)
    notes.push(`Units were read from ${basename(unitTable)}.`);
  const described =
    unitTable === undefined ? draft.units : await applyUnitTable(unitTable, draft.units, notes);
  const units = described.map((unit) => ({ ...unit, spikes: sharedFloat64(unit.spikes).sort() }));

  const chosen = draft.trialsSettled ? draft : await chooseTrials(draft, pooled, options);
  const { trialTables } = chosen;
  const observed = withoutSpans(chosen.observed ?? assumedTime(pooled, trialTables, notes), draft.invalid);
  if (observed.starts.length === 0) throw new DataError(`${source.path} marks all of its time as invalid.`);

  const session = withoutSharedGaps(
    {
      name,
      source,
      clock,
      sampleRate,
      observed,
      units,
      trialTables,
      events,
      notes,
      ...(signals.length > 0 && { signals }),
    },
    pooled,
  );
  return { ...session, notes: [...new Set([...session.notes, ...oddities(session, pooled)])] };
}
