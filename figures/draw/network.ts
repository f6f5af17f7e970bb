import { least } from 'd3-array';
import { rgb } from 'd3-color';
import { interpolateLab } from 'd3-interpolate';
import type { MatrixChart, NetworkChart } from '../../analysis/charts/chart.ts';
import { rounded } from '../../analysis/wording.ts';
import type { Hit, Point, Scene, Shape } from '../scene.ts';
import { TEXT } from '../theme.ts';
import type { Theme } from '../theme.ts';
import { legendRows } from './legend.ts';
import type { LegendEntry } from './legend.ts';
import { at, circle, polyline } from './paths.ts';
import { inAreas, inCircle } from './place-in-rings.ts';
import { onPositions } from './place-on-electrodes.ts';
import type { Placement } from './placement.ts';
import { label, wrapped } from './text.ts';

type Edge = NetworkChart['edges'][number];
/** A quadratic Bézier curve. */
type Curve = [from: Point, control: Point, to: Point];

const LAYOUTS = { positions: onPositions, areas: inAreas, circle: inCircle };

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const between = (a: Point, b: Point, share: number): Point => [
  a[0] + (b[0] - a[0]) * share,
  a[1] + (b[1] - a[1]) * share,
];
const towards = (a: Point, b: Point, length: number): Point =>
  between(a, b, Math.min(0.9, length / (distance(a, b) || 1)));

export function signColour(theme: Theme, weight: number): string {
  return weight < 0 ? theme.named.inhibition : theme.named.excitation;
}

export function pairHit(
  { nodes, directed }: NetworkChart | MatrixChart,
  source: number,
  target: number,
  weight?: number,
): Hit {
  const pair: [string, string] = [nodes[source].name, nodes[target].name];
  const value = weight === undefined ? 'not reported' : rounded(weight);
  return { text: `${pair.join(directed ? ' to ' : ' and ')}: ${value}`, pair };
}

/** The largest size among edges between two units. */
export function strongest(edges: readonly Edge[]): number {
  return edges.reduce(
    (most, { source, target, weight }) => (source === target ? most : Math.max(most, Math.abs(weight) || 0)),
    0,
  );
}

/** Edges bend to their left, so that the two directions of a pair part; within a ring they also bend inwards. */
function curveOf({ source, target }: Edge, { points, centres }: Placement, directed: boolean): Curve {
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
function edgeShapes(
  [from, control, to]: Curve,
  radius: number,
  width: number,
  stroke: string,
  end?: 'arrow' | 'bar',
): Shape[] {
  const head = Math.min(4.5 + 1.3 * width, distance(from, to) / 2);
  const tip = towards(to, control, radius + (end === 'bar' ? 2.5 : end ? 1 : 0));
  const stop = end === 'arrow' ? towards(tip, control, head * 0.8) : tip;
  const shapes: Shape[] = [{ type: 'path', d: `M${at(from)}Q${at(control)} ${at(stop)}`, stroke, width }];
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

function distanceToCurve([from, control, to]: Curve, point: Point): number {
  const steps = Math.ceil(distance(from, to) / 4) + 1;
  let nearest = Infinity;
  for (let step = 0; step <= steps; step++) {
    const share = step / steps;
    nearest = Math.min(
      nearest,
      distance(point, between(between(from, control, share), between(control, to, share), share)),
    );
  }
  return nearest;
}

export function drawNetwork(chart: NetworkChart, theme: Theme, width: number, height: number): Scene {
  const { nodes, directed, picked } = chart;
  const edges = chart.edges
    .filter((edge) => edge.source !== edge.target)
    .sort((a, b) => Math.abs(a.weight) - Math.abs(b.weight));
  const most = strongest(edges);
  const entries = chart.signs.flatMap((text, index): LegendEntry[] => {
    const stroke = signColour(theme, index ? -1 : 1);
    return edges.some(({ weight }) => signColour(theme, weight) === stroke)
      ? [{ label: text, swatch: 'line', style: { stroke } }]
      : [];
  });
  const key = chart.shading
    ? chart.shading.key
    : edges.length > 0
      ? `Line width: ${chart.weightLabel.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())}, up to ${rounded(most, 2)}`
      : 'No connection is reported.';
  const keyLines = wrapped(key, width - 8, TEXT.small);
  const legendHeight = legendRows(theme, entries, [4, 0], width - 8).height;
  const bottom = height - legendHeight - 13 * keyLines.length - 4;
  const footer = [
    ...legendRows(theme, entries, [4, bottom + 4], width - 8).shapes,
    ...keyLines.map((line, index) =>
      label(theme, line, 4, bottom + legendHeight + 8 + 13 * index, { size: TEXT.small }),
    ),
  ];
  if (nodes.length === 0) return { width, height, shapes: footer };

  const placement = LAYOUTS[chart.layout](theme, nodes, { left: 0, top: 2, right: width, bottom });
  const { points, radius } = placement;
  const curves = edges.map((edge) => curveOf(edge, placement, directed));
  const thickest = edges.length > 150 ? 1.4 : 3;
  const lines = edges.flatMap(({ weight }, index) => {
    const end = directed ? (weight < 0 ? 'bar' : 'arrow') : undefined;
    const thickness = thickest * (0.25 + 0.75 * (Math.abs(weight) / most || 0));
    return edgeShapes(curves[index], radius, thickness, signColour(theme, weight), end);
  });
  const darkest = Math.max(...(chart.shading?.values ?? [1]));
  const shade = (share: number): string =>
    rgb(interpolateLab(theme.background, theme.named.ink)(share)).formatHex();
  const dots = points.map((point, node): Shape => {
    const fill = picked?.includes(node)
      ? theme.named.ink
      : shade((chart.shading?.values[node] ?? 0) / darkest || 0);
    return {
      type: 'path',
      d: circle(point, chart.shading ? 1.25 * radius : radius),
      fill,
      stroke: theme.axis,
      width: radius < 3 ? 0.6 : 1,
    };
  });
  return {
    width,
    height,
    shapes: [...placement.backdrop, ...lines, ...dots, ...placement.names, ...footer],
    nodes: points,
    hitAt(point) {
      const node = least(points.keys(), (index) => distance(points[index], point)) ?? 0;
      const { name, area } = nodes[node];
      if (distance(points[node], point) <= radius + 2)
        return { text: area ? `${name}, ${area}` : name, unit: name };
      const edge = least(edges.keys(), (index) => distanceToCurve(curves[index], point));
      if (edge === undefined || distanceToCurve(curves[edge], point) > 7) return undefined;
      return pairHit(chart, edges[edge].source, edges[edge].target, edges[edge].weight);
    },
  };
}
