/** Where the nodes of a map go. */
import type { NetworkNode } from '../../analysis/charts/chart.ts';
import type { Point, Shape } from '../scene.ts';

export interface Placement {
  points: Point[];
  radius: number;
  /** Drawn under the edges: arrays, areas and scale bars. */
  backdrop: Shape[];
  /** Drawn over them. Empty where they would not fit. */
  names: Shape[];
  /** The centre of the ring that each node lies on, if it does. */
  centres?: Point[];
}

export function byArea(nodes: readonly NetworkNode[]): [area: string | null, members: number[]][] {
  return [...Map.groupBy(nodes.keys(), (node) => nodes[node].area)];
}

export function around([x, y]: Point, radius: number, angle: number): Point {
  return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
}
