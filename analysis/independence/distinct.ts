/** Which units a search can take. */
import type { Unit } from '../data/session.ts';
import { observedSegments, spikeCount } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { timesIn } from '../data/times.ts';
import { jointUnits } from '../point-process/joint-units.ts';

export const repeats = (name: string): string => `it repeats ${name}`;

/** Those that fire and were observed together, less any whose spikes are those of an earlier one: given its twin, a unit seems to affect nothing. */
export function distinctUnits(slice: Slice, exclude: (unit: Unit, reason: string) => void): Unit[] {
  const units = jointUnits(slice, exclude);
  const segments = observedSegments(slice, units);
  const totals = units.map(({ spikes }) => spikeCount(spikes, segments));
  const areTwins = (a: Unit, b: Unit): boolean =>
    segments.every(({ start, stop }) => {
      const [own, other] = [timesIn(a.spikes, start, stop), timesIn(b.spikes, start, stop)];
      return own.length === other.length && own.every((time, spike) => time === other[spike]);
    });
  return units.filter((unit, place) => {
    const twin = units.find(
      (other, at) => at < place && totals[at] === totals[place] && areTwins(unit, other),
    );
    if (twin) exclude(unit, repeats(twin.name));
    return !twin;
  });
}
