/** Whether a project holds a session already. Equal counts and rates don't show it, so the data are compared. */
import { isDeepStrictEqual } from 'node:util';
import type { Session } from '../../analysis/data/session.ts';
import { rawSamples } from '../../analysis/data/signal.ts';
import type { Signal } from '../../analysis/data/signal.ts';

const VALUES_AT_ONCE = 2 ** 20;

function haveSameSamples(one: Signal, other: Signal): boolean {
  const step = Math.ceil(VALUES_AT_ONCE / one.columns);
  for (let first = 0; first < one.samples; first += step) {
    const count = Math.min(step, one.samples - first);
    if (!isDeepStrictEqual(rawSamples(one, first, count), rawSamples(other, first, count))) return false;
  }
  return true;
}

/** Both are as a project gives them. Their names may differ. */
export function isSameSession(one: Session, other: Session): boolean {
  const content = (session: Session): unknown => ({
    ...session,
    name: '',
    revision: 0,
    edits: [],
    signals: session.signals?.map((signal) => ({ ...signal, store: null })),
  });
  const others = other.signals ?? [];
  return (
    isDeepStrictEqual(content(one), content(other)) &&
    (one.signals ?? []).every((signal, at) => haveSameSamples(signal, others[at]))
  );
}
