/** A bandwidth that narrows at each feature and widens steadily away from it. */
import type { Feature } from './features.ts';

/**
 * A feature's bandwidth as a share of its windows' width. A bend that just reaches z standard deviations has
 * its least squared error at a share near (21 z²)^(−1/5) ≈ 0.3, and twicing widens that by half.
 */
const BANDWIDTH_SHARE = 0.45;
/** Widths to either side of a feature over which its bandwidth holds. */
const HOLD = 0.75;
/** Beyond that, the bandwidth grows by this much for each second of distance. */
const SLOPE = 0.5;

/** The bandwidth at each of some ascending times. */
export type Profile = { time: number; bandwidth: number }[];

export function bandwidthProfile(features: readonly Feature[]): Profile {
  const knots = features
    .flatMap(({ time, width }) =>
      [-HOLD, 0, HOLD].map((side) => ({ time: time + side * width, bandwidth: BANDWIDTH_SHARE * width })),
    )
    .sort((a, b) => a.time - b.time);
  for (const order of [knots, knots.toReversed()]) {
    for (let knot = 1; knot < order.length; knot++) {
      order[knot].bandwidth = Math.min(order[knot].bandwidth, reachFrom(order[knot - 1], order[knot].time));
    }
  }
  return knots;
}

function reachFrom(knot: Profile[number] | undefined, time: number): number {
  return knot ? knot.bandwidth + SLOPE * Math.abs(time - knot.time) : Infinity;
}

/** Cells over [0, length], `perBandwidth` of them to the local bandwidth, which never exceeds `widest`. */
export function profileEdges(
  profile: Profile,
  widest: number,
  length: number,
  perBandwidth: number,
): Float64Array {
  const edges = [0];
  for (let time = 0, next = 0; time < length;) {
    while (next < profile.length && profile[next].time < time) next++;
    const before = next > 0 ? profile[next - 1] : undefined;
    const width = Math.min(widest, reachFrom(before, time), reachFrom(profile.at(next), time)) / perBandwidth;
    time = length - time < 1.5 * width ? length : time + width;
    edges.push(time);
  }
  return new Float64Array(edges);
}
