/** Where the nodes of a map go. */
import { extent } from 'd3-array';
import { scaleLinear } from 'd3-scale';
import type { NetworkLayout, NetworkNode } from '../../analysis/charts/chart.ts';
import type { Span } from '../../analysis/data/intervals.ts';
import type { Box, Point, Shape } from '../scene.ts';
import { TEXT } from '../theme.ts';
import type { Theme } from '../theme.ts';
import { tickText } from './axes.ts';
import { circle, roundedRectangle, segment } from './paths.ts';
import { label, shortened, widest } from './text.ts';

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

const NAME_WIDTH = 56;

function byArea(nodes: readonly NetworkNode[]): [area: string | null, members: number[]][] {
  return [...Map.groupBy(nodes.keys(), (node) => nodes[node].area)];
}

function around([x, y]: Point, radius: number, angle: number): Point {
  return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
}

/** Nodes on one ring that fills the box, with their names outside it. */
function ring(
  theme: Theme,
  names: string[],
  box: Box,
  shared?: { nameRoom: number; most: number },
): Required<Placement> {
  const centre: Point = [(box.left + box.right) / 2, (box.top + box.bottom) / 2];
  const outer = Math.min(box.right - box.left, box.bottom - box.top) / 2;
  const nameRoom = shared?.nameRoom ?? Math.min(NAME_WIDTH, widest(names, TEXT.small));
  const most = shared?.most ?? names.length;
  const named = (2 * Math.PI * (outer - nameRoom)) / most >= 9.5;
  const size = Math.max(8, outer - (named ? nameRoom + 10 : 6));
  const radius = Math.max(1.2, Math.min(5, (Math.PI * size * 0.7) / most));
  const angles = names.map((_, index) => (2 * Math.PI * index) / names.length - Math.PI / 2);
  const nameAt = (angle: number, index: number): Shape => {
    const flipped = Math.cos(angle) < -1e-9;
    const text = shortened(names[index], nameRoom, TEXT.small);
    if (most <= 12) {
      const upright = Math.abs(Math.cos(angle)) < 0.3;
      const anchor = upright ? 'middle' : flipped ? 'end' : 'start';
      return label(theme, text, ...around(centre, size + radius + (upright ? 9 : 5), angle), {
        size: TEXT.small,
        anchor,
      });
    }
    const turn = {
      rotate: (angle * 180) / Math.PI + (flipped ? 180 : 0),
      anchor: flipped ? 'end' : 'start',
    } as const;
    return label(theme, text, ...around(centre, size + radius + 3, angle), { size: TEXT.small, ...turn });
  };
  return {
    points: angles.map((angle) => around(centre, size, angle)),
    radius,
    backdrop: [{ type: 'path', d: circle(centre, size), fill: theme.faint }],
    names: named ? angles.map(nameAt) : [],
    centres: angles.map(() => centre),
  };
}

function inAreas(theme: Theme, nodes: readonly NetworkNode[], box: Box): Placement {
  const areas = byArea(nodes);
  const [width, height] = [box.right - box.left, box.bottom - box.top];
  const cellSize = (columns: number): number =>
    Math.min(width / columns, height / Math.ceil(areas.length / columns) - 18);
  const columns = areas.map((_, index) => index + 1).reduce((a, b) => (cellSize(b) > cellSize(a) ? b : a));
  const cell = { width: width / columns, height: cellSize(columns) + 18 };
  const margin = (height - cell.height * Math.ceil(areas.length / columns)) / 2;
  const shared = {
    nameRoom: Math.min(
      NAME_WIDTH,
      widest(
        nodes.map((node) => node.name),
        TEXT.small,
      ),
    ),
    most: Math.max(...areas.map(([, members]) => members.length)),
  };
  const whole: Required<Placement> = { points: [], radius: 0, backdrop: [], names: [], centres: [] };
  for (const [index, [area, members]] of areas.entries()) {
    const left = box.left + (index % columns) * cell.width;
    const top = box.top + margin + Math.floor(index / columns) * cell.height;
    const inner = { left, top: top + 18, right: left + cell.width, bottom: top + cell.height };
    const part = ring(
      theme,
      members.map((node) => nodes[node].name),
      inner,
      shared,
    );
    for (const [place, node] of members.entries()) {
      whole.points[node] = part.points[place];
      whole.centres[node] = part.centres[place];
    }
    const title = shortened(area ?? 'no area', cell.width - 6);
    whole.radius = part.radius;
    whole.backdrop.push(...part.backdrop);
    whole.names.push(
      ...part.names,
      label(theme, title, left + cell.width / 2, top + 8, { anchor: 'middle', fill: theme.named.ink }),
    );
  }
  return whole;
}

function scaleBar(theme: Theme, [x, y]: Point, perMicron: number, upright: boolean): Shape[] {
  const microns = scaleLinear([0, 60 / perMicron], [0, 1]).ticks(1.5)[1];
  const length = microns * perMicron;
  const text = `${tickText(microns)} µm`;
  const stroke = { type: 'path', stroke: theme.named.ink, width: 1.5 } as const;
  return upright
    ? [
        { ...stroke, d: segment(x, y, x, y - length) },
        label(theme, text, x - 8, y - length / 2 - 12, { size: TEXT.small, anchor: 'middle', rotate: -90 }),
      ]
    : [
        { ...stroke, d: segment(x - length, y, x, y) },
        label(theme, text, x - length - 5, y, { size: TEXT.small, anchor: 'end' }),
      ];
}

/** To scale, with y up. A thin probe is stretched, and then has a scale bar for each direction. */
function onPositions(theme: Theme, nodes: readonly NetworkNode[], box: Box): Placement {
  const places = nodes.map(({ position }): Point => [position?.x ?? 0, position?.y ?? 0]);
  const spans = [0, 1].map((axis) => extent(places, (place) => place[axis]) as Span);
  const room = [box.right - box.left - 56, box.bottom - box.top - 76];
  const fits = spans.map(([low, high], axis) => room[axis] / (high - low));
  const even = Math.min(...fits);
  const scales = fits.map((fit) => (Number.isFinite(fit) && fit > 6 * even ? fit * 0.6 : even));
  const centre = [(box.left + box.right) / 2, (box.top + box.bottom) / 2];
  const sites = places.map(
    (place) =>
      place.map(
        (value, axis) =>
          centre[axis] + (axis ? -1 : 1) * (value - (spans[axis][0] + spans[axis][1]) / 2) * scales[axis],
      ) as Point,
  );
  const nearest = sites
    .map(([x, y]) =>
      sites.reduce(
        (least, other) => Math.min(least, Math.hypot(other[0] - x, other[1] - y) || Infinity),
        Infinity,
      ),
    )
    .sort((a, b) => a - b)[sites.length >> 2];
  const stacks = [...Map.groupBy(nodes.keys(), (node) => String(places[node])).values()];
  const stacked = stacks.length < nodes.length;
  const radius = Math.max(1.8, Math.min(5.5, nearest / (stacked ? 7 : 4)));
  // Units of one electrode share its position, so they are set around it.
  const points = [...sites];
  for (const stack of stacks.filter(({ length }) => length > 1)) {
    const spread = radius * Math.max(1.2, stack.length / 2.6);
    for (const [place, node] of stack.entries())
      points[node] = around(sites[node], spread, (2 * Math.PI * place) / stack.length);
  }
  const pad = Math.min(20, nearest * 0.45 + radius);
  const panels = byArea(nodes).map(([area, members]) => {
    const [left, right] = extent(members, (node) => points[node][0]) as Span;
    const [top, bottom] = extent(members, (node) => points[node][1]) as Span;
    return { area, box: { left: left - pad, right: right + pad, top: top - pad, bottom: bottom + pad } };
  });
  const corner: Point = [box.right - 4, box.bottom - 6];
  const named =
    !stacked &&
    nearest >=
      widest(
        nodes.map((node) => node.name),
        9,
      ) +
        6;
  return {
    points,
    radius,
    backdrop: [
      ...panels.map((panel): Shape => ({
        type: 'path',
        d: roundedRectangle(panel.box, Math.min(7, pad)),
        fill: theme.faint,
      })),
      ...scaleBar(theme, corner, scales[0], false),
      ...(scales[0] === scales[1] ? [] : scaleBar(theme, corner, scales[1], true)),
    ],
    names: [
      ...panels.flatMap(({ area, box: { left, right, top } }) =>
        area === null
          ? []
          : [
              label(theme, shortened(area, 140), (left + right) / 2, top - 9, {
                anchor: 'middle',
                fill: theme.named.ink,
              }),
            ],
      ),
      ...(named ? nodes : []).map(({ name }, node) =>
        label(theme, name, points[node][0], points[node][1] + radius + 7, { anchor: 'middle', size: 9 }),
      ),
    ],
  };
}

export function placeNodes(
  theme: Theme,
  nodes: readonly NetworkNode[],
  layout: NetworkLayout,
  box: Box,
): Placement {
  if (layout === 'positions') return onPositions(theme, nodes, box);
  return layout === 'areas'
    ? inAreas(theme, nodes, box)
    : ring(
        theme,
        nodes.map((node) => node.name),
        box,
      );
}
