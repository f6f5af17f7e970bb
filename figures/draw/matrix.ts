import { interpolateRgb } from 'd3-interpolate';
import type { MatrixChart } from '../../analysis/charts/chart.ts';
import { rounded } from '../../analysis/wording.ts';
import { contains } from '../scene.ts';
import type { Box, Scene, Shape } from '../scene.ts';
import { TEXT } from '../theme.ts';
import type { Theme } from '../theme.ts';
import { byArea } from './placement.ts';
import { pairHit, signColour, strongest } from './network.ts';
import { rectangle, segment } from './paths.ts';
import { label, shortened, tag, widest, wrapped } from './text.ts';

const NAME_SIZE = 8.5;
const BAR_ROOM = 88;
const LEAST_CELL = 2;
const SHADES = 64;

/** Even the weakest reported edge stands out from the cells that hold none. */
function cellColour(theme: Theme, share: number): string {
  return interpolateRgb(
    theme.faint,
    signColour(theme, share),
  )(0.25 + 0.75 * Math.min(1, Math.abs(share) || 0));
}

function colourBar(theme: Theme, chart: MatrixChart, most: number, matrix: Box): Shape[] {
  const steps = 32;
  const left = matrix.right + 10;
  const height = matrix.bottom - matrix.top;
  const beyond = (sign: number): boolean => chart.edges.some(({ weight }) => sign * weight > most);
  const ends = [
    `${beyond(1) ? '≥ ' : ''}${rounded(most, 2)}`,
    '0',
    `${beyond(-1) ? '≤ ' : ''}${rounded(-most, 2)}`,
  ].slice(0, chart.unsigned ? 2 : 3);
  return [
    ...Array.from({ length: steps }, (_, step): Shape => {
      const top = matrix.top + (height * step) / steps;
      const d = rectangle({
        left,
        right: left + 8,
        top,
        bottom: Math.min(matrix.bottom, top + height / steps + 0.5),
      });
      return { type: 'path', d, fill: cellColour(theme, 1 - ((ends.length - 1) * (step + 0.5)) / steps) };
    }),
    ...ends.map((text, index) =>
      label(theme, text, left + 12, matrix.top + 4 + ((height - 8) * index) / (ends.length - 1), {
        size: TEXT.small,
      }),
    ),
    ...wrapped(chart.weightLabel, height - 28, TEXT.small).map((line, index) =>
      label(theme, line, left + 36 + 12 * index, matrix.top + height / 2, {
        size: TEXT.small,
        anchor: 'middle',
        rotate: -90,
      }),
    ),
  ];
}

/** Sources in rows, targets in columns. */
export function drawMatrix(chart: MatrixChart, theme: Theme, width: number, height: number): Scene {
  const { nodes, edges, directed, picked } = chart;
  const hasDirection = ({ undirected }: MatrixChart['edges'][number]): boolean => directed && !undirected;
  const areas = byArea(nodes);
  const nameRoom = Math.min(
    60,
    widest(
      nodes.map((node) => node.name),
      NAME_SIZE,
    ),
  );
  const margin = nameRoom + 24;
  const top = areas.length > 1 ? 18 : 4;
  const side = Math.max(30, Math.min(width - margin - BAR_ROOM, height - top - margin));
  const left = margin + Math.max(0, (width - margin - BAR_ROOM - side) / 2);
  const box = { left, top, right: left + side, bottom: top + side };
  const size = side / Math.max(1, nodes.length);
  // Among very many units a cell is drawn larger than it is, or it could not be seen.
  const extra = Math.max(0, LEAST_CELL - size) / 2;
  const cell = (row: number, column: number): string =>
    rectangle({
      left: left + column * size - extra,
      right: left + (column + 1) * size + extra,
      top: top + row * size - extra,
      bottom: top + (row + 1) * size + extra,
    });
  const most =
    (edges.length > 0 && chart.most) ||
    strongest(edges) ||
    edges.reduce((largest, edge) => Math.max(largest, Math.abs(edge.weight) || 0), 0);

  const shapes: Shape[] = [{ type: 'path', d: rectangle(box), fill: theme.faint }];
  // One path for each shade, the faintest first.
  const shades = Map.groupBy(
    edges,
    ({ weight }) => Math.sign(weight) * Math.ceil(SHADES * Math.min(1, Math.abs(weight) / most || 0)),
  );
  for (const [shade, alike] of [...shades].sort(([a], [b]) => Math.abs(a) - Math.abs(b))) {
    const cells = alike.map(
      (edge) => cell(edge.source, edge.target) + (hasDirection(edge) ? '' : cell(edge.target, edge.source)),
    );
    shapes.push({ type: 'path', d: cells.join(''), fill: cellColour(theme, shade / SHADES) });
  }
  for (const [area, members] of areas.length > 1 ? areas : []) {
    const [from, span] = [members[0] * size, members.length * size];
    const d =
      segment(left + from, top, left + from, box.bottom) + segment(left, top + from, box.right, top + from);
    if (from > 0) shapes.push({ type: 'path', d, stroke: theme.named.muted, width: 0.6 });
    const text = shortened(area ?? 'no area', span + 2, TEXT.small);
    if (text !== '…')
      shapes.push(
        label(theme, text, left + from + span / 2, 8, {
          anchor: 'middle',
          size: TEXT.small,
          fill: theme.named.ink,
        }),
      );
  }
  const every = Math.ceil((size < 3 ? 24 : 7.5) / size);
  for (let node = 0; node < nodes.length; node += every) {
    const text = shortened(nodes[node].name, nameRoom, NAME_SIZE);
    const along = (node + 0.5) * size;
    shapes.push(label(theme, text, left - 4, top + along, { anchor: 'end', size: NAME_SIZE }));
    shapes.push(
      nameRoom + 3 <= size * every
        ? label(theme, text, left + along, box.bottom + 8, { anchor: 'middle', size: NAME_SIZE })
        : label(theme, text, left + along, box.bottom + 4, { anchor: 'end', size: NAME_SIZE, rotate: -90 }),
    );
  }
  shapes.push(
    label(theme, directed ? 'Source' : (chart.nodeLabel ?? 'Unit'), left - margin + 7, top + side / 2, {
      anchor: 'middle',
      rotate: -90,
    }),
  );
  shapes.push(
    label(
      theme,
      directed ? 'Target' : (chart.nodeLabel ?? 'Unit'),
      left + side / 2,
      box.bottom + margin - 8,
      {
        anchor: 'middle',
      },
    ),
  );
  if (edges.length === 0) shapes.push(...tag(theme, 'None', [left + side / 2, top + side / 2], theme.faint));
  if (picked) shapes.push({ type: 'path', d: cell(...picked), stroke: theme.named.ink });
  if (most > 0) shapes.push(...colourBar(theme, chart, most, box));

  return {
    width,
    height,
    shapes,
    hitAt(point) {
      if (nodes.length === 0 || !contains(box, point)) return undefined;
      const [row, column] = [Math.floor((point[1] - top) / size), Math.floor((point[0] - left) / size)];
      if (row === column) return { text: nodes[row].name, unit: nodes[row].name };
      const edge = edges.find(
        (one) =>
          (one.source === row && one.target === column) ||
          (!hasDirection(one) && one.source === column && one.target === row),
      );
      return pairHit(chart, row, column, edge?.weight);
    },
  };
}
