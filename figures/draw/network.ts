import { least } from 'd3-array';
import { rgb } from 'd3-color';
import { interpolateLab } from 'd3-interpolate';
import { CURSOR_TONE } from '../../analysis/charts/chart.ts';
import type { MatrixChart, NetworkChart } from '../../analysis/charts/chart.ts';
import { rounded } from '../../analysis/wording.ts';
import type { Hit, PathShape, Point, Scene, Shape } from '../scene.ts';
import { TEXT, toneColour } from '../theme.ts';
import type { Theme } from '../theme.ts';
import { curveOf, distance, distanceToCurve, edgeShapes, labelPlace } from './edges.ts';
import type { Edge } from './edges.ts';
import { legendRows } from './legend.ts';
import type { LegendEntry } from './legend.ts';
import { circle, rectangle } from './paths.ts';
import { inAreas, inCircle } from './place-in-rings.ts';
import { onPositions } from './place-on-electrodes.ts';
import { label, shortened, tag, textWidth, wrapped } from './text.ts';

const LAYOUTS = { positions: onPositions, areas: inAreas, circle: inCircle };
/** Beyond so many, the weaker edges fade and lose their ends. */
const MOST_PLAIN = 200;
const MOST_DRAWN = 4000;
const MOST_NAMED = 20;
const MOST_LABELLED = 40;
const REACH = 7;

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

/** Weakest first, so that the strongest lie on top. */
function betweenUnits({ edges }: NetworkChart): Edge[] {
  return edges
    .filter((edge) => edge.source !== edge.target)
    .sort((a, b) => Math.abs(a.weight) - Math.abs(b.weight));
}

function edgeColour({ kinds }: NetworkChart, theme: Theme, { weight, kind = 0 }: Edge): string {
  return kinds ? toneColour(theme, kinds[kind].tone) : signColour(theme, weight);
}

/** Where two labels would overlap, only the stronger edge keeps its own. */
function clearLabels(
  edges: readonly Edge[],
  places: readonly Point[],
): { edge: Edge; text: string; place: Point }[] {
  const kept: ReturnType<typeof clearLabels> = [];
  for (const [index, edge] of [...edges.entries()].reverse()) {
    const [text, place] = [edge.label, places[index]];
    if (!text) continue;
    const overlaps = kept.some(
      (other) =>
        Math.abs(other.place[1] - place[1]) < TEXT.small &&
        Math.abs(other.place[0] - place[0]) < textWidth(text + other.text, TEXT.small) / 2 + 2,
    );
    if (!overlaps) kept.push({ edge, text, place });
  }
  return kept;
}

/** The legend and the key at the foot of a map, and where the room over them ends. */
export function mapKey(
  chart: NetworkChart,
  theme: Theme,
  width: number,
  height: number,
): { footer: Shape[]; bottom: number } {
  const all = betweenUnits(chart);
  const edges = all.slice(-MOST_DRAWN);
  const most = chart.most ?? strongest(edges);
  const remarks = [
    (edges.length > 0 || chart.moments) && chart.remark,
    edges.length > MOST_LABELLED && edges.some((edge) => edge.label) && 'They are too many to label.',
    all.length > MOST_DRAWN &&
      `The strongest ${MOST_DRAWN.toLocaleString('en-US')} of ${all.length.toLocaleString('en-US')} are drawn.`,
    all.length > MOST_PLAIN && `All but the strongest ${MOST_PLAIN} are faint.`,
  ].filter(Boolean);
  const kinds = chart.kinds?.map(({ label: text, tone }) => ({ text, stroke: toneColour(theme, tone) }));
  const entries = (
    kinds ?? chart.signs.map((text, index) => ({ text, stroke: signColour(theme, index ? -1 : 1) }))
  )
    .filter(({ stroke }) => chart.moments || edges.some((edge) => edgeColour(chart, theme, edge) === stroke))
    .map(({ text, stroke }): LegendEntry => ({ label: text, swatch: 'line', style: { stroke } }));
  const key = chart.shading
    ? chart.shading.key
    : edges.length > 0 || (chart.moments && most > 0)
      ? `Line width: ${chart.weightLabel.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())}, up to ${rounded(most, 2)}`
      : chart.nodes.length > 0
        ? 'No connection is reported.'
        : 'No pair could be tested.';
  const keyLines = wrapped(remarks.length > 0 ? `${key}. ${remarks.join(' ')}` : key, width - 8, TEXT.small);
  const legendHeight = legendRows(theme, entries, [4, 0], width - 8).height;
  const bottom = height - legendHeight - 13 * keyLines.length - 4;
  const footer = [
    ...legendRows(theme, entries, [4, bottom + 4], width - 8).shapes,
    ...keyLines.map((line, index) =>
      label(theme, line, 4, bottom + legendHeight + 8 + 13 * index, { size: TEXT.small }),
    ),
  ];
  return { footer, bottom };
}

export function drawNetwork(chart: NetworkChart, theme: Theme, width: number, height: number): Scene {
  const { footer, bottom } = mapKey(chart, theme, width, height);
  if (chart.nodes.length === 0) return { width, height, shapes: footer };
  const map = drawMap(chart, theme, width, bottom);
  return { ...map, height, shapes: [...map.shapes, ...footer] };
}

/** The nodes and edges alone. */
export function drawMap(chart: NetworkChart, theme: Theme, width: number, bottom: number): Scene {
  const { nodes, directed, picked } = chart;
  const all = betweenUnits(chart);
  const edges = all.slice(-MOST_DRAWN);
  const most = chart.most ?? strongest(edges);
  const colourOf = (edge: Edge): string => edgeColour(chart, theme, edge);
  const placement = LAYOUTS[chart.layout](theme, nodes, { left: 0, top: 2, right: width, bottom });
  const { points, radius } = placement;
  const curves = edges.map((edge) => curveOf(edge, placement, directed));
  const line = (edge: Edge, thickest: number, hasEnd: boolean): PathShape[] => {
    const { weight } = edge;
    const end = directed && hasEnd && !edge.undirected ? (weight < 0 ? 'bar' : 'arrow') : undefined;
    const thickness = thickest * (0.25 + 0.75 * (Math.abs(weight) / most || 0));
    const [curve, ...ends] = edgeShapes(
      curveOf(edge, placement, directed),
      radius,
      thickness,
      colourOf(edge),
      end,
    );
    return [edge.dashed ? { ...curve, dash: [4, 3] } : curve, ...ends];
  };
  const thickest = (chart.crowd ?? edges.length) > 150 ? 1.4 : 3;
  const opacity = Math.max(0.12, Math.min(0.5, (1.5 * MOST_PLAIN) / edges.length));
  const lines = [
    ...edges
      .slice(0, -MOST_PLAIN)
      .flatMap((edge) => line(edge, thickest, false).map((shape) => ({ ...shape, opacity }))),
    ...edges.slice(-MOST_PLAIN).flatMap((edge) => line(edge, thickest, true)),
  ];
  const labels = clearLabels(edges.length > MOST_LABELLED ? [] : edges, curves.map(labelPlace)).flatMap(
    ({ edge, text, place }) =>
      tag(theme, text, place, theme.background, { size: TEXT.small, fill: colourOf(edge) }),
  );
  /** One unit's edges and partners, over a veil. */
  const spotlight = (node: number): Shape[] => {
    const own = all.filter(({ source, target }) => source === node || target === node);
    const partners = own.map(({ source, target }) => source + target - node);
    const named = [...new Set([...partners.slice(-MOST_NAMED), node])];
    return [
      {
        type: 'path',
        d: rectangle({ left: 0, top: 0, right: width, bottom }),
        fill: theme.background,
        opacity: 0.75,
      },
      ...own.flatMap((edge) => line(edge, 3, true)),
      ...[...partners, node].map((other): Shape => ({
        type: 'path',
        d: circle(points[other], Math.max(2.5, radius)),
        fill: other === node ? theme.named.ink : theme.background,
        stroke: theme.axis,
      })),
      ...named.flatMap((other) =>
        tag(
          theme,
          shortened(nodes[other].name, 80),
          [points[other][0], points[other][1] + radius + 9],
          theme.background,
          { size: TEXT.small, fill: theme.named.ink },
        ),
      ),
    ];
  };
  const darkest = Math.max(...(chart.shading?.values ?? [1]));
  const shade = (share: number): string =>
    rgb(interpolateLab(theme.background, theme.named.ink)(share)).formatHex();
  const dots = points.map((point, node): Shape => {
    const isPicked = picked?.includes(node);
    // Where the fill shows a value, the picked pair is outlined instead.
    const fill =
      isPicked && !chart.shading ? theme.named.ink : shade((chart.shading?.values[node] ?? 0) / darkest || 0);
    return {
      type: 'path',
      d: circle(point, chart.shading ? 1.25 * radius : radius),
      fill,
      ...(isPicked && chart.shading
        ? { stroke: toneColour(theme, CURSOR_TONE), width: 2 }
        : { stroke: theme.axis, width: radius < 3 ? 0.6 : 1 }),
    };
  });
  return {
    width,
    height: bottom,
    shapes: [...placement.backdrop, ...lines, ...labels, ...dots, ...placement.names],
    nodes: points,
    hitAt(point) {
      const node = least(points.keys(), (index) => distance(points[index], point)) ?? 0;
      const { name, area } = nodes[node];
      if (distance(points[node], point) <= radius + 3)
        return {
          text: area ? `${name}, ${area}` : name,
          unit: name,
          overlay: edges.length > 0 ? spotlight(node) : undefined,
        };
      const gaps = curves.map((curve) => distanceToCurve(curve, point, REACH));
      const edge = least(edges.keys(), (index) => gaps[index]);
      if (edge === undefined || gaps[edge] > REACH) return undefined;
      return pairHit(chart, edges[edge].source, edges[edge].target, edges[edge].weight);
    },
  };
}
