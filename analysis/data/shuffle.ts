/** Data that keep each unit's response and lose what units share within a trial. */
import type { Random } from '../numerics/random.ts';
import { poolTimes } from './merge.ts';
import { observedSegments } from './slice.ts';
import type { Slice } from './slice.ts';
import { sharedFloat64, timesIn } from './times.ts';

/** Each unit's trials in an order of its own, within each condition. Spikes outside the trials are left out. */
export function shuffleTrials(slice: Slice, random: Random): Slice {
  const units = slice.units.map((unit) => {
    const conditions = [...Map.groupBy(observedSegments(slice, [unit]), ({ stratum }) => stratum).values()];
    const moved = conditions.flatMap((trials) =>
      random
        .shuffle([...trials])
        .map(({ start, stop }, place) =>
          timesIn(unit.spikes, start, stop).map((time) => time - start + trials[place].start),
        ),
    );
    return { ...unit, spikes: sharedFloat64(poolTimes(moved)) };
  });
  return { ...slice, units };
}
