/** Small sessions of counts with a known graph, for tests of the analyses that compare counts across trials. */
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { createUnit } from '../analysis/data/session.ts';
import type { Session } from '../analysis/data/session.ts';
import { mergeIntervals } from '../analysis/data/intervals.ts';
import { sharedFloat64 } from '../analysis/data/times.ts';
import type { Random } from '../analysis/numerics/random.ts';

export type PlantedEdge = [first: number, second: number, partialCorrelation: number];

export const chain = (size: number, weight: number) =>
  Array.from({ length: size - 1 }, (_, first): PlantedEdge => [first, first + 1, weight]);

/** Draws standard normal vectors that have these partial correlations and no others. */
export function graphSampler(size: number, edges: readonly PlantedEdge[], random: Random): () => number[] {
  const precision = Matrix.eye(size);
  for (const [i, j, weight] of edges) precision.set(i, j, -weight).set(j, i, -weight);
  const covariance = inverse(precision);
  const symmetric = Matrix.add(covariance, covariance.transpose()).div(2);
  const rows = new CholeskyDecomposition(symmetric).lowerTriangularMatrix
    .divColumnVector(symmetric.diag().map(Math.sqrt))
    .to2DArray();
  return () => {
    const noise = rows.map(() => random.normal());
    return rows.map((row) => row.reduce((sum, entry, column) => sum + entry * noise[column], 0));
  };
}

export interface CountPlan {
  name?: string;
  trials: number;
  /** In seconds. */
  length: number;
  /** Each unit's rate in a trial, in spikes/s. */
  rates(trial: number): number[];
  condition?(trial: number): string;
}

/** Poisson spikes at a constant rate within each trial. Units are named u0, u1 and so on. */
export function countSession(
  { name = 'day', trials, length, rates, condition }: CountPlan,
  random: Random,
): Session {
  const starts = Float64Array.from({ length: trials }, (_, trial) => trial * length);
  const trains: number[][] = [];
  for (const [trial, start] of starts.entries()) {
    for (const [unit, rate] of rates(trial).entries()) {
      trains[unit] ??= [];
      for (let time = random.exponential() / rate; time < length; time += random.exponential() / rate) {
        trains[unit].push(start + time);
      }
    }
  }
  const columns = condition
    ? [{ name: 'condition', isTime: false, values: [...starts.keys()].map(condition) }]
    : [];
  return {
    name,
    source: { path: '', format: 'simulated' },
    clock: 'continuous',
    sampleRate: null,
    observed: mergeIntervals([[0, trials * length]]),
    units: trains.map((train, unit) => createUnit(`u${unit}`, sharedFloat64(train))),
    trialTables: [
      { name: 'trials', starts, stops: starts.map((start) => start + length), zeros: starts, columns },
    ],
    events: [],
    notes: [],
  };
}
