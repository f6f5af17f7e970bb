import type { GridChart } from '../../analysis/charts/chart.ts';
import { contains } from '../scene.ts';
import type { Scene, Shape } from '../scene.ts';
import { TEXT } from '../theme.ts';
import type { Theme } from '../theme.ts';
import { legendRows } from './legend.ts';
import type { LegendEntry } from './legend.ts';
import { rectangle } from './paths.ts';
import { label, shortened, widest, wrapped } from './text.ts';

/** The height at which every row has room for its text. */
export function gridHeight({ units }: GridChart): number {
  return 64 + 15 * units.length;
}

/** Rows too thin for text keep their colour alone. */
export function drawGrid(chart: GridChart, theme: Theme, width: number, height: number): Scene {
  const { units, columns, cells, states } = chart;
  const styles = {
    pass: { fill: theme.named.hawkes, opacity: 0.4 },
    fail: { fill: theme.named.muted, opacity: 0.5 },
    none: { stroke: theme.faint },
  };
  const left = Math.min(110, widest(units)) + 10;
  const columnWidth = (width - left) / columns.length;
  const headings = columns.map((heading) => wrapped(heading, columnWidth - 4));
  const top = 14 * Math.max(...headings.map((lines) => lines.length)) + 6;
  const row = Math.min(26, (height - top - 26) / Math.max(1, units.length));
  const box = { left, top, right: width, bottom: top + row * units.length };
  const gap = row > 6 ? 1 : 0;
  const size = row >= 15 ? TEXT.label : 9.5;

  const shapes: Shape[] = headings.flatMap((lines, column) =>
    lines.map((line, index) =>
      label(theme, line, left + (column + 0.5) * columnWidth, top - 12 - 14 * (lines.length - 1 - index), {
        anchor: 'middle',
      }),
    ),
  );
  for (const [index, unit] of units.entries()) {
    const y = top + index * row;
    if (index % Math.ceil(10 / row) === 0)
      shapes.push(
        label(theme, shortened(unit, left - 10, size), left - 6, y + row / 2, { anchor: 'end', size }),
      );
    for (const [column, { text, state }] of cells[index].entries()) {
      const x = left + column * columnWidth;
      shapes.push({
        type: 'path',
        d: rectangle({
          left: x + 1,
          right: x + columnWidth - 1,
          top: y + gap / 2,
          bottom: y + row - gap / 2,
        }),
        ...styles[state],
      });
      if (row < 10.5) continue;
      shapes.push(
        label(theme, shortened(text, columnWidth - 6, size), x + columnWidth / 2, y + row / 2, {
          anchor: 'middle',
          size,
          fill: theme.named.ink,
        }),
      );
    }
  }
  const entries = states.map((text, index): LegendEntry => ({
    label: text,
    swatch: 'area',
    style: index ? styles.fail : styles.pass,
  }));
  return {
    width,
    height,
    shapes: [...shapes, ...legendRows(theme, entries, [left + 1, box.bottom + 8], width - left).shapes],
    hitAt(point) {
      if (!contains(box, point)) return undefined;
      const [index, column] = [
        Math.floor((point[1] - top) / row),
        Math.floor((point[0] - left) / columnWidth),
      ];
      return {
        text: `${units[index]}, ${columns[column]}: ${cells[index][column].text}`,
        ...(chart.rowLabel === undefined && { unit: units[index] }),
      };
    },
  };
}
