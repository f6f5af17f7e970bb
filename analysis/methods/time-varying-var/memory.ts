/**
 * Slow wander that a few lags can't predict makes independent series seem linked, and spurious inputs then soak it up,
 * so the fit's own residuals hide it. It is measured here before any input is fitted, by octaves of Haar wavelets.
 */
import { range, sum } from 'd3-array';
import { Curves } from './curves.ts';
import type { LocalMoments } from './kernel.ts';
import { refit } from './select.ts';

/** The power in each octave, fastest first, over that of white noise of the same variance. */
export interface Memory {
  whole: number[];
  /** Of what the series' own past leaves unexplained. */
  surprises: number[];
}

/** Overwrites the values. */
export function octavePowers(values: Float64Array): number[] {
  const powers: number[] = [];
  for (let count = values.length >> 1; count > 0; count >>= 1) {
    let squares = 0;
    for (let at = 0; at < count; at++) {
      squares += (values[2 * at] - values[2 * at + 1]) ** 2 / 2;
      values[at] = (values[2 * at] + values[2 * at + 1]) * Math.SQRT1_2;
    }
    powers.push(squares / count);
  }
  const variance = sum(powers, (power, octave) => power / 2 ** (octave + 1));
  return powers.map((power) => power / variance || 0);
}

/** How much more a sum of products of two independent series varies than if either were white (Bartlett's formula). */
export const dependenceOf = (first: readonly number[], second: readonly number[]): number =>
  sum(first, (power, octave) => (power * second[octave]) / 2 ** (octave + 1));

export function memoryOf(moments: LocalMoments, target: number): Memory {
  const { series, lags, values, bins, cellOfBin } = moments.cells;
  const ownPast = range(lags).map((lag) => lag * series + target);
  const levels = refit(new Curves(moments, target), ownPast);
  const whole = new Float64Array(cellOfBin.length).map((_, bin) => values[bin * series + target]);
  const surprises = new Float64Array(whole.length);
  for (const bin of bins) {
    surprises[bin] = whole[bin];
    for (let lag = 0; lag < lags; lag++) surprises[bin] -= levels[lag][cellOfBin[bin]] * whole[bin - 1 - lag];
  }
  return { whole: octavePowers(whole), surprises: octavePowers(surprises) };
}
