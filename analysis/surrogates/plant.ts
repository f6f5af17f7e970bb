/** Edges of a known size, put into a surrogate. */
import { deviation, range } from 'd3-array';
import { poolTimes } from '../data/merge.ts';
import type { Slice } from '../data/slice.ts';
import { firstFrom, sharedFloat64, timesIn } from '../data/times.ts';
import type { Random } from '../numerics/random.ts';
import type { HeldSignal } from './signals.ts';
import { gridOf, selectedSpans } from './spikes.ts';

export interface Planting {
  /** No two share a series. */
  pairs: [source: string, target: string][];
  /**
   * Over zero, the chance that a source spike adds one to the target. Under zero, the chance that a target spike is
   * lost if it follows a source spike by a half to one and a half of the lag. For a signal, the target's SDs for one of the source's.
   */
  strength: number;
  /** In seconds. Added spikes come a quarter of it earlier or later. */
  lag: number;
}

/** So that planted synchrony is not taken for one spike that was sorted twice. */
const LEAST_SPREAD = 0.002;

function coupledTrain(
  slice: Slice,
  source: Float64Array,
  target: Float64Array,
  spans: number[][],
  { strength, lag }: Planting,
  random: Random,
): Float64Array {
  if (strength < 0) {
    const reach = Math.max(LEAST_SPREAD, lag, slice.binWidth ?? 0) / 2;
    return target.filter(
      (time) =>
        !(source[firstFrom(source, time - lag - reach)] < time - lag + reach && random.uniform() < -strength),
    );
  }
  const grid = gridOf(slice);
  const added = spans.map(([start, stop]) =>
    timesIn(source, start, stop)
      .filter(() => random.uniform() < strength)
      .map((time) => {
        const delay = lag + Math.max(LEAST_SPREAD, lag / 2) * (random.uniform() - 0.5);
        return time + (grid ? grid * Math.round(delay / grid) : delay);
      })
      .filter((time) => time >= start && time < stop),
  );
  return poolTimes([target, ...added]);
}

export function plantInSpikes(slice: Slice, planting: Planting, random: Random): Slice {
  const sources = new Map(planting.pairs.map(([source, target]) => [target, source]));
  const units = slice.units.map((unit) => {
    const source = slice.units.find(({ name }) => name === sources.get(unit.name));
    if (!source) return unit;
    const spans = selectedSpans(slice, [source, unit]);
    return {
      ...unit,
      spikes: sharedFloat64(coupledTrain(slice, source.spikes, unit.spikes, spans, planting, random)),
    };
  });
  return { ...slice, units };
}

export function plantInSignal(
  { channels, columns, runs, rate, samples, store: { values } }: HeldSignal,
  { pairs, strength, lag }: Planting,
): void {
  const delay = Math.round(lag * rate);
  const spreadOf = (column: number): number =>
    Number(deviation(range(samples), (at) => values[at * columns + column]));
  for (const pair of pairs) {
    const [source, target] = pair.map((name) => channels.findIndex((channel) => channel.name === name));
    if (source < 0 || target < 0) continue;
    const weight = (strength * spreadOf(target)) / spreadOf(source);
    for (const { first, count } of runs)
      for (let at = first; at < first + count; at++)
        values[at * columns + target] += weight * values[Math.max(first, at - delay) * columns + source];
  }
}
