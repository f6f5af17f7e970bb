/**
 * What a user changed in a session after its import. A project keeps the session as it came and these on top of it,
 * so a change can be undone and an earlier result can still be drawn. Projects store them: never alter what one means.
 */
import type { Intervals } from './intervals.ts';
import type { Session, TrialTable, UnitFacts } from './session.ts';
import type { Channel, Signal } from './signal.ts';
import { sharedFloat64 } from './times.ts';

type ChannelFacts = Pick<Channel, 'name' | 'electrode' | 'position' | 'area'>;

export interface Change {
  /** Completes "The session was changed: …". */
  description: string;
  /** No analysis reads what it changes, so it makes no result stale. */
  isCosmetic?: boolean;
  /** Every time is multiplied by `stretch`, save those of trials and events if they keep another clock. */
  clock?: { rate: number; stretch: number; keepTrials: boolean };
  observed?: Intervals;
  /** Takes the place of the table of its name, and otherwise comes first. */
  table?: TrialTable;
  /** The tables to keep, in their new order. */
  tableOrder?: string[];
  /** All of the facts of each unit or channel that changed. */
  units?: UnitFacts[];
  channels?: ChannelFacts[];
}

function stretchedTable(table: TrialTable, stretch: number): TrialTable {
  const [starts, stops, zeros] = [table.starts, table.stops, table.zeros].map((times) =>
    times.map((time) => time * stretch),
  );
  const columns = table.columns.map((column) =>
    column.isTime
      ? { ...column, values: column.values.map((time) => (time === null ? null : Number(time) * stretch)) }
      : column,
  );
  return { ...table, starts, stops, zeros, columns };
}

function withClock(session: Session, { rate, stretch, keepTrials }: NonNullable<Change['clock']>): Session {
  const times = (given: Float64Array, into: Float64Array = new Float64Array(given.length)): Float64Array => {
    for (let at = 0; at < given.length; at++) into[at] = given[at] * stretch;
    return into;
  };
  const intervals = ({ starts, stops }: Intervals): Intervals => ({
    starts: times(starts),
    stops: times(stops),
  });
  const signal = (given: Signal): Signal => ({
    ...given,
    rate: given.rate / stretch,
    runs: given.runs.map((run) => ({ ...run, start: run.start * stretch })),
  });
  return {
    ...session,
    sampleRate: rate,
    ...(session.binWidth !== undefined && { binWidth: session.binWidth * stretch }),
    observed: intervals(session.observed),
    units: session.units.map((unit) => ({
      ...unit,
      spikes: times(unit.spikes, sharedFloat64(unit.spikes.length)),
      observed: unit.observed && intervals(unit.observed),
    })),
    ...(session.signals && { signals: session.signals.map(signal) }),
    ...(!keepTrials && {
      trialTables: session.trialTables.map((table) => stretchedTable(table, stretch)),
      events: session.events.map((series) => ({ ...series, times: times(series.times) })),
    }),
  };
}

function changedTables(tables: TrialTable[], { table, tableOrder }: Change): TrialTable[] {
  const place = tables.findIndex(({ name }) => name === table?.name);
  const all = !table ? tables : place < 0 ? [table, ...tables] : tables.with(place, table);
  return tableOrder?.flatMap((wanted) => all.filter(({ name }) => name === wanted)) ?? all;
}

function withFacts<Member extends { name: string }>(
  members: Member[],
  facts: readonly Partial<Member>[] = [],
): Member[] {
  const byName = new Map(facts.map((known) => [known.name, known]));
  return members.map((member) =>
    byName.has(member.name) ? { ...member, ...byName.get(member.name) } : member,
  );
}

export function applyChange(given: Session, change: Change): Session {
  const session = change.clock ? withClock(given, change.clock) : given;
  const { signals } = session;
  return {
    ...session,
    observed: change.observed ?? session.observed,
    trialTables: changedTables(session.trialTables, change),
    units: withFacts(session.units, change.units),
    ...(signals && {
      signals: signals.map((signal) => ({
        ...signal,
        channels: withFacts(signal.channels, change.channels),
      })),
    }),
    edits: [...(session.edits ?? []), change.description],
  };
}
