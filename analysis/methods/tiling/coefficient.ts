/** The spike time tiling coefficient (Cutts and Eglen, 2014, Fig. 1), with no tile reaching out of its segment. */
import { sum } from 'd3-array';
import { segmentSeconds } from '../../data/slice.ts';
import type { Segment } from '../../data/slice.ts';
import { EDGE_TOLERANCE, timesIn } from '../../data/times.ts';

export interface TiledTrain {
  /** By segment. */
  spikes: Float64Array[];
  count: number;
  /** The share of the time that lies within Δt of a spike: the paper's T. */
  tiled: number;
}

function tiledSeconds(spikes: Float64Array, { start, stop }: Segment, dt: number): number {
  let [seconds, reached] = [0, start];
  for (let spike = 0; spike < spikes.length; spike++) {
    const end = Math.min(stop, spikes[spike] + dt);
    seconds += end - Math.max(reached, spikes[spike] - dt);
    reached = end;
  }
  return seconds;
}

export function tile(spikes: Float64Array[], segments: readonly Segment[], dt: number): TiledTrain {
  const seconds = sum(segments, (segment, index) => tiledSeconds(spikes[index], segment, dt));
  return { spikes, count: sum(spikes, ({ length }) => length), tiled: seconds / segmentSeconds(segments) };
}

export function tileTrain(times: Float64Array, segments: readonly Segment[], dt: number): TiledTrain {
  return tile(
    segments.map(({ start, stop }) => timesIn(times, start, stop)),
    segments,
    dt,
  );
}

/** The spikes that have one of the others within Δt. */
export function countNear(spikes: Float64Array, others: Float64Array, dt: number): number {
  const reach = dt + EDGE_TOLERANCE;
  let near = 0;
  for (let spike = 0, other = 0; spike < spikes.length; spike++) {
    while (other < others.length && others[other] < spikes[spike] - reach) other++;
    if (other < others.length && others[other] <= spikes[spike] + reach) near++;
  }
  return near;
}

/** From the spikes of each that are near one of the other's. NaN if either train is empty, or tiles all of the time: the paper's ratio is then 0 / 0. */
export function coefficientFrom(a: TiledTrain, b: TiledTrain, nearOfA: number, nearOfB: number): number {
  const half = (near: number, tiled: number): number =>
    tiled < 1 - 1e-9 ? (near - tiled) / (1 - near * tiled) : NaN;
  return (half(nearOfA / a.count, b.tiled) + half(nearOfB / b.count, a.tiled)) / 2;
}

export function tilingCoefficient(a: TiledTrain, b: TiledTrain, dt: number): number {
  const near = (own: TiledTrain, { spikes }: TiledTrain): number =>
    sum(own.spikes, (times, segment) => countNear(times, spikes[segment], dt));
  return coefficientFrom(a, b, near(a, b), near(b, a));
}
