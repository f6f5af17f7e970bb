/** Nodes in one ring, or in a ring for each area. */
import type { NetworkNode } from '../../analysis/charts/chart.ts';
import type { Box, Point, Shape } from '../scene.ts';
import { TEXT } from '../theme.ts';
import type { Theme } from '../theme.ts';
import { circle } from './paths.ts';
import { around, byArea } from './placement.ts';
import type { Placement } from './placement.ts';
import { label, shortened, tag, widest } from './text.ts';

const NAME_WIDTH = 56;
/** Names give way where they would leave a ring of less than this radius, in which no edge could be seen. */
const LEAST_NAMED_RING = 20;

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
  const named =
    (2 * Math.PI * (outer - nameRoom)) / most >= 9.5 &&
    outer > Math.max(2 * nameRoom, nameRoom + 10 + LEAST_NAMED_RING);
  const size = Math.max(8, outer - (named ? nameRoom + 10 : 6));
  const radius = Math.max(1.2, Math.min(5, (Math.PI * size * 0.7) / most));
  const angles = names.map((_, index) => (2 * Math.PI * index) / names.length - Math.PI / 2);
  const nameAt = (angle: number, index: number): Shape => {
    const flipped = Math.cos(angle) < -1e-9;
    const text = shortened(names[index], nameRoom, TEXT.small);
    // Short names stand upright: turned, 6 and 9 would be mistaken.
    if (nameRoom <= 20 && 2 * Math.PI * size >= most * (nameRoom + 1)) {
      return label(theme, text, ...around(centre, size + radius + 5 + nameRoom / 3, angle), {
        size: TEXT.small,
        anchor: 'middle',
      });
    }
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

export function inAreas(theme: Theme, nodes: readonly NetworkNode[], box: Box): Placement {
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
      ...tag(theme, title, [left + cell.width / 2, top + 8], theme.background, { fill: theme.named.ink }),
    );
  }
  return whole;
}

export function inCircle(theme: Theme, nodes: readonly NetworkNode[], box: Box): Placement {
  return ring(
    theme,
    nodes.map((node) => node.name),
    box,
  );
}
