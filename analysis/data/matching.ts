/** Which units or channels of different sessions count as one. */
import type { NetworkNode } from '../charts/chart.ts';
import { UsageError } from '../errors.ts';
import type { UnitFacts } from './session.ts';

export type Member = Pick<UnitFacts, 'name' | 'electrode' | 'position' | 'area'>;

export interface Match {
  /** The names that every session has, placed as in the first. */
  nodes: NetworkNode[];
  /** Every unit or channel of every session. `reason` completes "Left out u1: …", and is null if it is matched. */
  members: { session: string; name: string; node: string | null; reason: string | null }[];
}

/** The edit that gives one session's unit or channel another name, or leaves it out if that is empty. */
export function matchEdit(session: string, member: string, node: string): string {
  return `${session}:${member}=${node}`;
}

/** Names may hold any character, so an edit is read by the names that exist. One without a session applies to all. */
function editedName(
  edits: readonly string[],
  session: string,
  member: string,
  used: Set<string>,
): string | undefined {
  const found = [matchEdit(session, member, ''), `${member}=`].flatMap((start) =>
    edits.filter((edit) => edit.startsWith(start) && used.add(edit)).map((edit) => edit.slice(start.length)),
  );
  return found.at(0)?.trim();
}

export function matchMembers(
  sessions: readonly { name: string; members: readonly Member[] }[],
  by: 'name' | 'electrode',
  edits: readonly string[],
): Match {
  const used = new Set<string>();
  const named = sessions.flatMap(({ name: session, members }) =>
    members.map((member) => ({
      session,
      member,
      node: editedName(edits, session, member.name, used) ?? member[by],
    })),
  );
  const stray = edits.find((edit) => !used.has(edit));
  if (stray !== undefined) {
    throw new UsageError(
      `"${stray}" names nothing in these sessions. Write SESSION:NAME=NEW, or NAME=NEW for every session.`,
      'rename',
    );
  }
  const groups = Map.groupBy(named, ({ node }) => node);
  const reasonFor = (node: string | null): string | null => {
    if (node === null) return 'no electrode is known';
    if (node === '') return 'taken out of the match';
    const group = groups.get(node) ?? [];
    const lacking = sessions.find(({ name }) => !group.some(({ session }) => session === name));
    if (lacking) return `no match in ${lacking.name}`;
    return new Set(group.flatMap(({ member }) => member.area ?? [])).size > 1
      ? 'in different areas under one name'
      : null;
  };
  const reasons = new Map([...groups.keys()].map((node) => [node, reasonFor(node)]));
  return {
    nodes: [...groups].flatMap(([name, [{ member }]]) =>
      name !== null && reasons.get(name) === null
        ? [{ name, area: member.area, position: member.position }]
        : [],
    ),
    members: named.map(({ session, member, node }) => ({
      session,
      name: member.name,
      node: node || null,
      reason: reasons.get(node) ?? null,
    })),
  };
}
