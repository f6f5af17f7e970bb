/** A value for each bin, as a course over the trial times a gain that changes more slowly. */
import type { Bins } from './bins.ts';

export interface Factored {
  /** A bin's value is the first, at its place in its condition's trials, times the second for its block. */
  course: Float32Array;
  gains: Float32Array;
}

/** By row: its condition and its place in the trial, as one number. */
export function placesOf({ segments, firsts }: Bins): Int32Array {
  const places = new Int32Array(firsts[segments.length]);
  for (const [window, { trial, stratum }] of segments.entries())
    if (trial !== null)
      for (let row = firsts[window]; row < firsts[window + 1]; row++)
        places[row] = stratum * firsts[1] + row - firsts[window];
  return places;
}

/** @param block The rows that share a gain. */
export function factorByTrial(values: Float64Array, places: Int32Array, block: number): Factored {
  const course = new Float64Array(places.reduce((most, place) => Math.max(most, place)) + 1);
  for (let row = 0; row < values.length; row++) course[places[row]] += values[row];
  const gains = new Float32Array(Math.ceil(values.length / block)).map((_, at) => {
    let [own, usual] = [0, 0];
    for (let row = at * block; row < Math.min(values.length, (at + 1) * block); row++) {
      own += values[row];
      usual += course[places[row]];
    }
    return own && own / usual;
  });
  return { course: Float32Array.from(course), gains };
}
