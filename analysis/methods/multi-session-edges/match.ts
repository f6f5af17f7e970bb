/** Whether spikes or signals are analysed, and what stands for each matched channel in each session. */
import { intersectIntervals } from '../../data/intervals.ts';
import { matchMembers } from '../../data/matching.ts';
import type { Match } from '../../data/matching.ts';
import { createUnit } from '../../data/session.ts';
import type { Unit } from '../../data/session.ts';
import type { Signal } from '../../data/signal.ts';
import type { Slice } from '../../data/slice.ts';
import { sharedFloat64 } from '../../data/times.ts';
import { DataError, UsageError } from '../../errors.ts';
import { listed } from '../../wording.ts';
import type { Settings } from './parameters.ts';

export function usesSignal(slices: readonly Slice[], { source }: Pick<Settings, 'source'>): boolean {
  if (source === 'auto') return slices.every(({ signal }) => signal && signal.channels.length > 1);
  const lacking = slices.find((slice) => (source === 'signal' ? !slice.signal : slice.units.length === 0));
  if (lacking)
    throw new DataError(`${lacking.session} has no ${source === 'signal' ? 'signal' : 'units'}.`, 'source');
  return source === 'signal';
}

export function matchSessions(slices: readonly Slice[], settings: Settings): Match {
  const onSignal = usesSignal(slices, settings);
  const sessions = [...Map.groupBy(slices, (slice) => slice.session)].map(([name, [{ units, signal }]]) => ({
    name,
    members: onSignal && signal ? signal.channels : units,
  }));
  return matchMembers(sessions, settings.match, settings.rename);
}

/** For each matched channel, those of a session's units or channels that stand for it. */
function membersOf<T extends { name: string }>(
  { nodes, members }: Match,
  session: string,
  own: readonly T[],
): T[][] {
  const nodeOf = new Map(
    members.filter((member) => member.session === session).map(({ name, node }) => [name, node]),
  );
  const groups = Map.groupBy(own, ({ name }) => nodeOf.get(name));
  return nodes.map(({ name }) => groups.get(name) ?? []);
}

/** A pool is observed when all of its units are. */
export function matchedUnits(match: Match, { session, units }: Slice): Unit[] {
  return membersOf(match, session, units).map((pool, node) => {
    const { name } = match.nodes[node];
    if (pool.length === 1) return { ...pool[0], name };
    const known = pool.flatMap((unit) => unit.observed ?? []);
    return createUnit(name, sharedFloat64(pool.flatMap((unit) => [...unit.spikes])).sort(), {
      observed: known.length > 0 ? known.reduce(intersectIntervals) : null,
    });
  });
}

export function matchedSignal(match: Match, session: string, signal: Signal): Signal {
  const channels = membersOf(match, session, signal.channels).map((pool, node) => {
    if (pool.length === 1) return pool[0];
    throw new UsageError(
      `In ${session}, ${listed(pool.map(({ name }) => name))} are all matched as ${match.nodes[node].name}, and signals can't be pooled.`,
      'rename',
    );
  });
  return { ...signal, channels };
}
