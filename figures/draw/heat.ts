import { scaleLinear } from 'd3-scale';
import type { HeatChart } from '../../analysis/charts/chart.ts';
import { rounded } from '../../analysis/wording.ts';
import { contains } from '../scene.ts';
import type { Box, ImageShape, Scene, Shape } from '../scene.ts';
import { TEXT } from '../theme.ts';
import type { Theme } from '../theme.ts';
import { cursorLine, X_AXIS_HEIGHT, xAxis, yAxis, yAxisWidth } from './axes.ts';
import { rectangle, segment } from './paths.ts';
import { label, shortened, widest, wrapped } from './text.ts';

const TALLEST_ROW = 34;
const NAME_WIDTH = 90;
const BAR_STEPS = 64;

/** A value's share of `most` as the opacity of one colour, or of one for each sign. */
function images(
  theme: Theme,
  { signed }: HeatChart,
  box: Box,
  columns: number,
  shares: readonly (number | null)[],
): ImageShape[] {
  const image = (fill: string, level: (share: number | null) => number): ImageShape[] => {
    const levels = new Uint8Array(shares.length).map((_, cell) =>
      Math.round(255 * Math.max(0, Math.min(1, level(shares[cell])))),
    );
    return levels.some(Boolean)
      ? [{ type: 'image', box, columns, rows: shares.length / columns, levels, fill }]
      : [];
  };
  return [
    ...image(signed ? theme.named.excitation : theme.named.ink, (share) => share ?? 0),
    ...(signed ? image(theme.named.inhibition, (share) => -(share ?? 0)) : []),
    // Each would be mistaken for a faint value on the other's scale.
    ...(signed
      ? image(theme.named.muted, (share) => (share === null ? 0.35 : 0))
      : image(theme.unobserved, (share) => Number(share === null))),
  ];
}

const outline = (theme: Theme, box: Box): Shape => ({
  type: 'path',
  d: rectangle(box),
  stroke: theme.named.muted,
  width: 0.5,
});

function colourBar(
  theme: Theme,
  chart: HeatChart,
  most: number,
  box: Box,
  lines: string[],
  room: number,
): Shape[] {
  const { signed, values } = chart;
  const shares = Array.from(
    { length: BAR_STEPS },
    (_, step) => 1 - ((signed ? 2 : 1) * (step + 0.5)) / BAR_STEPS,
  );
  const end = (sign: number): string =>
    `${values.some((value) => sign * Number(value) > most) ? (sign > 0 ? '≥' : '≤') : ''}${rounded(sign * most, 2)}`;
  const ends = signed ? [end(1), '0', end(-1)] : [end(1), '0'];
  const height = box.bottom - box.top;
  const style = { size: TEXT.small };
  return [
    ...images(theme, chart, box, 1, shares),
    outline(theme, box),
    ...ends.map((text, at) =>
      label(theme, text, box.right + 4, box.top + 4 + ((height - 8) * at) / (ends.length - 1), style),
    ),
    ...lines.map((line, at) =>
      label(theme, line, box.right + room + 12 * at, box.top + height / 2, {
        ...style,
        anchor: 'middle',
        rotate: -90,
      }),
    ),
  ];
}

export function drawHeat(chart: HeatChart, theme: Theme, width: number, height: number): Scene {
  const { columns, y } = chart;
  const rows = columns > 0 ? chart.values.length / columns : 0;
  const units = 'units' in y ? y.units : undefined;
  const full = height - X_AXIS_HEIGHT - 9;
  const tall = units ? Math.min(full, Math.max(110, rows * TALLEST_ROW)) : full;
  const every = Math.ceil((rows * 11) / tall);
  const names =
    units?.map((name, row) =>
      row % every === 0 ? shortened(name, (chart.pairs ? 2 : 1) * NAME_WIDTH, TEXT.small) : '',
    ) ?? [];
  const left = 'units' in y ? widest(names, TEXT.small) + 28 : yAxisWidth(y, y.domain, tall);
  const values = chart.values.map((value) => (Number.isFinite(value) ? value : null));
  const most =
    chart.most ??
    (values.reduce<number>((largest, value) => Math.max(largest, Math.abs(value ?? 0)), 0) || 1);
  const lines = wrapped(chart.valueLabel, tall + 10, TEXT.small);
  const room = widest([`≤${rounded(-most, 2)}`], TEXT.small) + 10;
  const box = { left, top: 6, right: width - 16 - room - 12 * lines.length, bottom: 6 + tall };
  // Images start from the top, and rows on an axis from the bottom.
  const cellAt = (line: number, column: number): number | null =>
    values[(units ? line : rows - 1 - line) * columns + column];
  const shares = values.map((_, cell) => {
    const value = cellAt(Math.floor(cell / columns), cell % columns);
    return value === null ? null : value / most;
  });
  const x = scaleLinear(chart.x.domain, [box.left, box.right]);
  const rowNames = names.flatMap((name, row) =>
    name
      ? label(theme, name, left - 6, box.top + (tall * (row + 0.5)) / rows, {
          anchor: 'end',
          size: TEXT.small,
        })
      : [],
  );
  const shapes: Shape[] = [
    ...(rows > 0 ? images(theme, chart, box, columns, shares) : []),
    outline(theme, box),
    ...xAxis(theme, chart.x, chart.x.domain, { ...box, bottom: box.bottom + (units ? 3 : 0) }),
    ...('units' in y
      ? [...rowNames, label(theme, y.label, 7, box.top + tall / 2, { anchor: 'middle', rotate: -90 })]
      : yAxis(theme, y, y.domain, box)),
    ...colourBar(theme, chart, most, { ...box, left: box.right + 10, right: box.right + 18 }, lines, room),
  ];
  if (chart.zero !== undefined)
    shapes.push({
      type: 'path',
      d: segment(x(chart.zero), box.top, x(chart.zero), box.bottom),
      stroke: theme.axis,
      dash: [3, 3],
    });
  if (chart.cursor !== undefined) shapes.push(cursorLine(theme, x(chart.cursor), box));
  return {
    width,
    height,
    shapes,
    hitAt(point) {
      if (rows === 0 || !contains(box, point)) return undefined;
      const line = Math.floor((rows * (point[1] - box.top)) / tall);
      const value = cellAt(line, Math.floor((columns * (point[0] - left)) / (box.right - left)));
      const [unit, text] = [units?.[line], value === null ? 'no value' : rounded(value)];
      if (chart.pairs) return { text: `${unit}: ${text}`, pair: chart.pairs[line], time: x.invert(point[0]) };
      return unit === undefined ? { text } : { text: `${unit}: ${text}`, unit };
    },
  };
}
