/** Coupling within each area, by electrode and by distance (Liu et al., 2024, sections 5.2.1 and 5.2.2). */
import { max, mean, sum } from 'd3-array';
import type { NetworkNode } from '../../charts/chart.ts';
import { allPairs } from '../../numerics/covariance.ts';

/** An array's equal distances are kept apart up to this many; more are put into as many ranges. */
const MOST_DISTANCES = 16;

/** @param weights Between all nodes, flat by rows. */
export function strengths(nodes: readonly NetworkNode[], weights: Float64Array): number[] {
  return nodes.map(({ area }, i) =>
    sum(nodes, (other, j) => (j !== i && other.area === area ? Math.abs(weights[i * nodes.length + j]) : 0)),
  );
}

export function byDistance(
  nodes: readonly NetworkNode[],
  weights: Float64Array,
): { area: string | null; distance: number; pairs: number; weight: number }[] {
  const pairs = allPairs(nodes.length).flatMap(([i, j]) => {
    const [{ area, position: a }, b] = [nodes[i], nodes[j].position];
    if (!a || !b || area !== nodes[j].area) return [];
    const distance = Math.hypot(a.x - b.x, a.y - b.y, a.z === null || b.z === null ? 0 : a.z - b.z);
    return [{ area, distance, weight: weights[i * nodes.length + j] }];
  });
  return [...Map.groupBy(pairs, (pair) => pair.area)].flatMap(([area, own]) => {
    const few = new Set(own.map(({ distance }) => Math.round(distance))).size <= MOST_DISTANCES;
    const width = few ? 1 : Number(max(own, (pair) => pair.distance)) / MOST_DISTANCES;
    return [...Map.groupBy(own, ({ distance }) => Math.round(distance / width)).values()]
      .map((alike) => ({
        area,
        distance: Number(mean(alike, (pair) => pair.distance)),
        pairs: alike.length,
        weight: Number(mean(alike, (pair) => pair.weight)),
      }))
      .sort((a, b) => a.distance - b.distance);
  });
}
