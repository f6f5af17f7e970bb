/** The curves that join a map's nodes. */
import type { NetworkChart } from '../../analysis/charts/chart.ts';
import type { PathShape, Point } from '../scene.ts';
import { at, polyline } from './paths.ts';
import type { Placement } from './placement.ts';

export type Edge = NetworkChart['edges'][number];
/** A quadratic Bézier curve. */
type Curve = [from: Point, control: Point, to: Point];

export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const between = (a: Point, b: Point, share: number): Point => [
  a[0] + (b[0] - a[0]) * share,
  a[1] + (b[1] - a[1]) * share,
];
const towards = (a: Point, b: Point, length: number): Point =>
  between(a, b, Math.min(0.9, length / (distance(a, b) || 1)));

/** Edges bend to their left, so that the two directions of a pair part; within a ring they also bend inwards. */
export function curveOf({ source, target }: Edge, { points, centres }: Placement, directed: boolean): Curve {
  const [from, to] = [points[source], points[target]];
  const middle = between(from, to, 0.5);
  const centre = centres && centres[source] === centres[target] ? centres[source] : undefined;
  const bend = centre ? (directed ? 0.08 : 0) : Math.min(0.22, 26 / distance(from, to));
  const [x, y] = centre
    ? between(middle, centre, Math.min(0.45, distance(from, to) / distance(from, centre)))
    : middle;
  return [from, [x + (to[1] - from[1]) * bend, y - (to[0] - from[0]) * bend], to];
}

/** A directed edge ends in an arrow if it excites and a bar if it inhibits, so the sign survives grey print. */
export function edgeShapes(
  [from, control, to]: Curve,
  radius: number,
  width: number,
  stroke: string,
  end?: 'arrow' | 'bar',
): PathShape[] {
  const head = Math.min(4.5 + 1.3 * width, distance(from, to) / 2);
  const tip = towards(to, control, radius + (end === 'bar' ? 2.5 : end ? 1 : 0));
  const stop = end === 'arrow' ? towards(tip, control, head * 0.8) : tip;
  const shapes: PathShape[] = [{ type: 'path', d: `M${at(from)}Q${at(control)} ${at(stop)}`, stroke, width }];
  if (!end) return shapes;
  const length = distance(to, control) || 1;
  const [alongX, alongY] = [(control[0] - to[0]) / length, (control[1] - to[1]) / length];
  const back = end === 'arrow' ? head : 0;
  const sides = [0.45, -0.45].map((side): Point => [
    tip[0] + alongX * back - alongY * side * head,
    tip[1] + alongY * back + alongX * side * head,
  ]);
  if (end === 'bar')
    return [...shapes, { type: 'path', d: polyline(sides), stroke, width: Math.max(1.4, width) }];
  return [...shapes, { type: 'path', d: `${polyline([tip, ...sides])}Z`, fill: stroke }];
}

function pointOn([from, control, to]: Curve, share: number): Point {
  return between(between(from, control, share), between(control, to, share), share);
}

/** On the curve or, where a label would hide it, beside it. */
export function labelPlace(curve: Curve): Point {
  const [[x, y], [from, , to]] = [pointOn(curve, 0.5), curve];
  const length = distance(from, to) || 1;
  const aside = length < 60 ? 8 / length : 0;
  return [x + (to[1] - from[1]) * aside, y - (to[0] - from[0]) * aside];
}

/** Infinity for a curve that is plainly further than `reach`. */
export function distanceToCurve([from, control, to]: Curve, point: Point, reach: number): number {
  for (const axis of [0, 1]) {
    const [a, b, c] = [from[axis], control[axis], to[axis]];
    if (point[axis] < Math.min(a, b, c) - reach || point[axis] > Math.max(a, b, c) + reach) return Infinity;
  }
  const steps = Math.ceil(distance(from, to) / 4) + 1;
  let nearest = Infinity;
  for (let step = 0; step <= steps; step++)
    nearest = Math.min(nearest, distance(point, pointOn([from, control, to], step / steps)));
  return nearest;
}
