/** Spikes in rescaled time, where a true model makes them Poisson with rate 1, and how far they are from that. */
import { distanceFromUniform } from '../../numerics/kolmogorov.ts';
import type { Random } from '../../numerics/random.ts';
import type { Check } from './declaration.ts';

/**
 * The trials joined end to end, in order of time. Taking intervals trial by trial would drop each trial's
 * last, unfinished one, and with it the long intervals.
 */
export interface Rescaled {
  times: Float64Array;
  /** Trial i covers `bounds[i]` to `bounds[i + 1]`, and holds the spikes from `firsts[i]` up to `firsts[i + 1]`. */
  bounds: Float64Array;
  firsts: Int32Array;
}

export interface FittedModel {
  observed: Rescaled;
  /** Simulates the fitted model, fits it again and rescales by the new fit. Null if the simulation ran away. */
  replicate(random: Random): Rescaled | null;
}

/** 1 − exp(−interval) for each spike: independent and uniform under a true model. */
export function uniformIntervals({ times }: Rescaled): Float64Array {
  const values = new Float64Array(times.length);
  for (let spike = 0, last = 0; spike < times.length; last = times[spike++])
    values[spike] = 1 - Math.exp(last - times[spike]);
  return values;
}

/** How far through its trial each spike lies, from 0 to 1. */
export function placesInTrial({ times, bounds, firsts }: Rescaled): Float64Array {
  const places = new Float64Array(times.length);
  for (let trial = 0; trial + 1 < bounds.length; trial++) {
    const length = bounds[trial + 1] - bounds[trial] || 1;
    for (let spike = firsts[trial]; spike < firsts[trial + 1]; spike++)
      places[spike] = Math.min(1, (times[spike] - bounds[trial]) / length);
  }
  return places;
}

export function serialCorrelation(values: Float64Array, lag: number): number {
  let mean = 0;
  for (let index = 0; index < values.length; index++) mean += values[index] / values.length;
  let product = 0;
  let square = 0;
  for (let index = 0; index < values.length; index++) {
    square += (values[index] - mean) ** 2;
    if (index >= lag) product += (values[index] - mean) * (values[index - lag] - mean);
  }
  return square > 1e-12 ? product / square : 0;
}

/**
 * The variance of the trials' counts over the model's (Dean and Lawless, 1989), with a standard normal score by
 * Wilson and Hilferty's cube root. `successive` takes it from neighbouring trials, which leaves out slow drift.
 */
export function countDispersion(
  { bounds, firsts }: Rescaled,
  successive = false,
): { ratio: number; z: number } {
  let [excess, squares, last] = [0, 0, 0];
  const trials = bounds.length - 1;
  for (let trial = 0; trial < trials; trial++) {
    const [count, mean] = [firsts[trial + 1] - firsts[trial], bounds[trial + 1] - bounds[trial]];
    excess += (count - mean) * (count - mean - (successive ? last : 0)) - count;
    squares += mean ** 2;
    last = count - mean;
  }
  const ratio = Math.max(0, 1 + excess / bounds[trials]);
  const spread = ((successive ? 3 : 2) * squares) / (9 * bounds[trials] ** 2);
  return { ratio, z: (Math.cbrt(ratio) - 1 + spread) / Math.sqrt(spread) };
}

function scaledDistance(values: Float64Array): number {
  return Math.sqrt(values.length) * distanceFromUniform(values);
}

/** Checks that give a standard normal score. The others give √n times a Kolmogorov–Smirnov distance. */
export const SIGNED_CHECKS: readonly Check[] = ['serial', 'counts'];

export function measure(rescaled: Rescaled, checks: readonly Check[]): number[] {
  const { times, bounds } = rescaled;
  const intervals = uniformIntervals(rescaled);
  const total = bounds[bounds.length - 1];
  const statistics: Record<Check, () => number> = {
    intervals: () => scaledDistance(intervals),
    serial: () => Math.sqrt(times.length) * serialCorrelation(intervals, 1),
    timing: () => scaledDistance(placesInTrial(rescaled)),
    counts: () => countDispersion(rescaled).z,
    drift() {
      let distance = 0;
      for (let spike = 0; spike < times.length; spike++) {
        distance = Math.max(distance, Math.abs(times[spike] / total - (spike + 0.5) / times.length));
      }
      return Math.sqrt(times.length) * (distance + 0.5 / times.length);
    },
  };
  return checks.map((check) => statistics[check]() || 0);
}
