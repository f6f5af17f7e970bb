/** Spike trains that keep each unit's rate and drift, and lose a coupling. */
import { min } from 'd3-array';
import { gapsIn, holdingInterval, intersectIntervals, mergeIntervals, spansOf } from '../data/intervals.ts';
import type { Span } from '../data/intervals.ts';
import { poolTimes } from '../data/merge.ts';
import type { Unit } from '../data/session.ts';
import { observedSegments, observedTime } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { inTimeOrder } from '../data/strata.ts';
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

/** The spikes that take the place of a unit's own in some span. */
type Replacement = [span: Span, spikes: Float64Array];

/** In seconds: the most of a trial's past that moves with it, and the most of any segment's that is kept at all. */
const [MOVED_PAST, KEPT_PAST] = [1, 5];

/** The spikes just before a segment stay, since models read them, and would take silence there for a shared state. */
function withSpikes(slice: Slice, replace: (unit: Unit, index: number) => Replacement[]): Slice {
  const near = mergeIntervals(slice.segments.map(({ start, stop }) => [start - KEPT_PAST, stop]));
  return {
    ...slice,
    units: slice.units.map((unit, index) => {
      const parts = replace(unit, index);
      const replaced = mergeIntervals(parts.map(([span]) => span));
      const kept = spansOf(intersectIntervals(near, observedTime(slice, [unit])))
        .flatMap((span) => gapsIn(replaced, ...span))
        .map((span) => timesIn(unit.spikes, ...span));
      return { ...unit, spikes: sharedFloat64(poolTimes([...kept, ...parts.map(([, spikes]) => spikes)])) };
    }),
  };
}

/** Each unit's trials change places with neighbours of the same condition. That keeps its response and its bursts. */
export function shuffleSpikes(slice: Slice, partners: Partners, random: Random): Slice {
  const trials = inTimeOrder(observedSegments(slice, []));
  const freeFrom = new Map(trials.map((trial, rank) => [trial, trials[rank - 1]?.stop ?? -Infinity]));
  const blocks = trialBlocks(trials, random);
  const offsets = blocks.map(({ length }) => drawOffsets(partners, length, random));
  return withSpikes(slice, (unit, index) => {
    const observed = observedTime(slice, [unit]);
    return blocks.flatMap((block, at) => {
      const own = block.filter(({ start, stop }) => holdingInterval(observed, start, stop) >= 0);
      const room = min(own, (trial) => {
        const seenFrom = observed.starts[holdingInterval(observed, trial.start, trial.stop)];
        return trial.start - Math.max(seenFrom, Number(freeFrom.get(trial)));
      });
      const past = Math.max(0, Math.min(MOVED_PAST, room ?? 0));
      return own.map(({ start, stop }, place): Replacement => {
        const to = own[(place + offsets[at][index]) % own.length].start;
        return [
          [start - past, stop],
          timesIn(unit.spikes, start - past, stop).map((time) => Math.max(-past, time - start) + to),
        ];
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
      spansOf(intersectIntervals(mergeIntervals([block]), observed)).flatMap(
        ([start, stop]): Replacement[] => {
          const cut = start + onGrid(((stop - start) * offsets[at][index]) / PLACES, grid);
          const end = start + onGrid(stop - start, grid);
          return [
            [[cut, end], timesIn(unit.spikes, cut, end).map((time) => Math.max(start, time - (cut - start)))],
            [[start, cut], timesIn(unit.spikes, start, cut).map((time) => time + (end - cut))],
          ];
        },
      ),
    );
  });
}

/** Each spike is put anywhere in its fixed interval (Amarasingham et al., 2012). That keeps all that is slower, shared or not. */
export function jitterSpikes(slice: Slice, width: number, random: Random): Slice {
  const grid = gridOf(slice);
  const whole = grid ? Math.max(grid, onGrid(width, grid)) : width;
  return withSpikes(slice, (unit) =>
    selectedSpans(slice, [unit]).map(([start, stop]): Replacement => [
      [start, stop],
      timesIn(unit.spikes, start, stop).map((time) => {
        const from = start + whole * binOf(Math.max(0, time - start), whole);
        const room = Math.min(whole, stop - from);
        // By whole steps from where it was, since a trial need not start on a sample.
        return grid
          ? time +
              grid * (random.integer(Math.max(1, binOf(room, grid))) - binOf(Math.max(0, time - from), grid))
          : from + room * random.uniform();
      }),
    ]),
  );
}
