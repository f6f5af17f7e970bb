import type { UnitFacts } from '../data/session.ts';

/** In µm; NaN unless both have a position. */
export function distanceBetween(
  { position: a }: Pick<UnitFacts, 'position'>,
  { position: b }: Pick<UnitFacts, 'position'>,
): number {
  return a && b ? Math.hypot(a.x - b.x, a.y - b.y, a.z === null || b.z === null ? 0 : a.z - b.z) : NaN;
}
