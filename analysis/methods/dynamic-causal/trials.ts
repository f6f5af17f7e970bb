/** The N × T × d array of aligned trials, and the rows of the regression that it gives. */
import { range } from 'd3-array';
import { sharedFloat64 } from '../../data/times.ts';
import type { Random } from '../../numerics/random.ts';

export interface Trials {
  count: number;
  bins: number;
  series: number;
  /** By trial, bin, then series. */
  values: Float64Array;
}

export function someTrials(trials: Trials, chosen: readonly number[]): Trials {
  const size = trials.bins * trials.series;
  const values = new Float64Array(chosen.length * size);
  for (const [place, trial] of chosen.entries())
    values.set(trials.values.subarray(trial * size, (trial + 1) * size), place * size);
  return { ...trials, count: chosen.length, values };
}

/** Each series' trials in an order of its own, within blocks. It keeps its own past, and loses all others'. */
export function shuffledTrials(trials: Trials, blocks: readonly number[][], random: Random): Trials {
  const { bins, series } = trials;
  const values = new Float64Array(trials.values.length);
  for (let own = 0; own < series; own++)
    for (const block of blocks)
      for (const [place, from] of random.shuffle([...block]).entries())
        for (let bin = 0; bin < bins; bin++)
          values[(block[place] * bins + bin) * series + own] =
            trials.values[(from * bins + bin) * series + own];
  return { ...trials, values };
}

/** Writes the cause series [X_t | … | X_{t−τ}] of §4.3, for one trial and bin, from `at` on. */
export function writeCauses(
  { bins, series, values }: Trials,
  trial: number,
  bin: number,
  lags: number,
  into: Float64Array,
  at: number,
): void {
  for (let lag = 0; lag <= lags; lag++)
    for (let own = 0, from = (trial * bins + bin - lag) * series; own < series; own++)
      into[at++] = values[from + own];
}

/** Each series' root mean square over all trials, in the bins from `from` up to `to`. */
export function spreadsOf({ count, bins, series, values }: Trials, from = 0, to = bins): Float64Array {
  const sums = new Float64Array(series);
  for (const trial of range(count))
    for (let at = (trial * bins + from) * series; at < (trial * bins + to) * series; at++)
      sums[at % series] += values[at] ** 2;
  return sums.map((sum) => Math.sqrt(sum / (count * (to - from))));
}

/** With a mean variance of 1. One scale for all keeps the weights' units, and the cue to same-bin directions. */
export function onCommonScale(trials: Trials): Trials {
  const scale = Math.hypot(...spreadsOf(trials)) / Math.sqrt(trials.series);
  return { ...trials, values: sharedFloat64(trials.values.map((value) => value / scale)) };
}
