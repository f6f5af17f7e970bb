/** Spike trains that keep each unit's rate and drift, and lose a coupling. Spikes outside the selected time are left out. */
import { holdingInterval, intersectIntervals, mergeIntervals, spansOf } from '../data/intervals.ts';
import type { Span } from '../data/intervals.ts';
import { poolTimes } from '../data/merge.ts';
import type { Unit } from '../data/session.ts';
import { observedSegments, observedTime } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { binOf, sharedFloat64, timesIn } from '../data/times.ts';
import type { Random } from '../numerics/random.ts';
import { drawOffsets, onGrid, PLACES, timeBlocks, trialBlocks } from './blocks.ts';
import type { Partners } from './blocks.ts';

/** The step between the times that spikes can have. */
export const gridOf = ({ binWidth, sampleRate }: Slice): number | null =>
  binWidth ?? (sampleRate ? 1 / sampleRate : null);

/** The selected time in which a unit was observed, with overlapping trials merged. */
export function selectedSpans(slice: Slice, units: readonly Unit[]): Span[] {
  return spansOf(mergeIntervals(observedSegments(slice, units).map(({ start, stop }) => [start, stop])));
}

function withSpikes(slice: Slice, parts: (unit: Unit, index: number) => Float64Array[]): Slice {
  return {
    ...slice,
    units: slice.units.map((unit, index) => ({
      ...unit,
      spikes: sharedFloat64(poolTimes(parts(unit, index))),
    })),
  };
}

/** Each unit's trials change places with neighbours of the same condition. That keeps its response and its bursts. */
export function shuffleSpikes(slice: Slice, partners: Partners, random: Random): Slice {
  const blocks = trialBlocks(observedSegments(slice, []), random);
  const offsets = blocks.map(({ length }) => drawOffsets(partners, length, random));
  return withSpikes(slice, (unit, index) => {
    const observed = observedTime(slice, [unit]);
    return blocks.flatMap((block, at) => {
      const own = block.filter(({ start, stop }) => holdingInterval(observed, start, stop) >= 0);
      return own.map(({ start, stop }, place) => {
        const to = own[(place + offsets[at][index]) % own.length].start;
        return timesIn(unit.spikes, start, stop).map((time) => Math.max(0, time - start) + to);
      });
    });
  });
}

/** Each unit is moved round each block of time by a whole number of steps. That keeps its bursts, but no response. */
export function shiftSpikes(slice: Slice, partners: Partners, step: number, random: Random): Slice {
  const grid = gridOf(slice);
  const whole = selectedSpans(slice, []).map(([start, stop]) => ({
    start,
    stop,
    zero: 0,
    trial: null,
    stratum: 0,
  }));
  const blocks = timeBlocks(whole, step, grid);
  const offsets = blocks.map(() => drawOffsets(partners, PLACES, random));
  return withSpikes(slice, (unit, index) => {
    const observed = observedTime(slice, [unit]);
    return blocks.flatMap((block, at) =>
      spansOf(intersectIntervals(mergeIntervals([block]), observed)).flatMap(([start, stop]) => {
        const cut = start + onGrid(((stop - start) * offsets[at][index]) / PLACES, grid);
        const end = start + onGrid(stop - start, grid);
        return [
          timesIn(unit.spikes, cut, end).map((time) => Math.max(start, time - (cut - start))),
          timesIn(unit.spikes, start, cut).map((time) => time + (end - cut)),
          timesIn(unit.spikes, end, stop),
        ];
      }),
    );
  });
}

/** Each spike is put anywhere in its fixed interval (Amarasingham et al., 2012). That keeps all that is slower, shared or not. */
export function jitterSpikes(slice: Slice, width: number, random: Random): Slice {
  const grid = gridOf(slice);
  const whole = grid ? Math.max(grid, onGrid(width, grid)) : width;
  return withSpikes(slice, (unit) =>
    selectedSpans(slice, [unit]).map(([start, stop]) =>
      timesIn(unit.spikes, start, stop).map((time) => {
        const from = start + whole * binOf(Math.max(0, time - start), whole);
        const room = Math.min(whole, stop - from);
        // By whole steps from where it was, since a trial need not start on a sample.
        return grid
          ? time +
              grid * (random.integer(Math.max(1, binOf(room, grid))) - binOf(Math.max(0, time - from), grid))
          : from + room * random.uniform();
      }),
    ),
  );
}
