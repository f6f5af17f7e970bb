/** Legends: in rows over a plot, or in a column beside it. */
import type { Layer } from '../../analysis/charts/chart.ts';
import type { PathShape, Point, Shape } from '../scene.ts';
import { TEXT } from '../theme.ts';
import type { Theme } from '../theme.ts';
import { layerStyle } from './layers.ts';
import { circle, rectangle, segment } from './paths.ts';
import { label, shortened, textWidth, wrapped } from './text.ts';

export interface LegendEntry {
  label: string;
  note?: string;
  swatch: 'line' | 'area' | 'dot';
  style: Omit<PathShape, 'type' | 'd'>;
}

export interface Legend {
  shapes: Shape[];
  height: number;
}

const SWATCH = 16;
const INDENT = SWATCH + 6;
const LINE = 15;

export function legendEntries(theme: Theme, layers: readonly Layer[]): LegendEntry[] {
  const swatches = {
    band: 'area',
    bars: 'area',
    points: 'dot',
    line: 'line',
    steps: 'line',
    rule: 'line',
  } as const;
  return layers.flatMap((layer) =>
    layer.label === undefined
      ? []
      : [
          {
            label: layer.label,
            note: layer.note,
            swatch: swatches[layer.mark],
            style: layerStyle(theme, layer),
          },
        ],
  );
}

function swatch({ swatch: kind, style }: LegendEntry, [x, y]: Point): PathShape {
  const d = {
    line: segment(x, y, x + SWATCH, y),
    area: rectangle({ left: x, right: x + SWATCH, top: y - 4.5, bottom: y + 4.5 }),
    dot: circle([x + SWATCH / 2, y], 2.5),
  }[kind];
  return { type: 'path', d, ...style, ...(kind === 'line' && !style.dash ? { width: 2 } : {}) };
}

export function legendRows(
  theme: Theme,
  entries: readonly LegendEntry[],
  [left, top]: Point,
  width: number,
): Legend {
  const shapes: Shape[] = [];
  let x = 0;
  let y = top + LINE / 2;
  for (const entry of entries) {
    const text = shortened(entry.note ? `${entry.label} (${entry.note})` : entry.label, width - INDENT);
    const needed = INDENT + textWidth(text);
    if (x > 0 && x + needed > width) [x, y] = [0, y + LINE];
    shapes.push(swatch(entry, [left + x, y]), label(theme, text, left + x + INDENT, y));
    x += needed + 14;
  }
  return { shapes, height: entries.length > 0 ? y - top + LINE / 2 + 4 : 0 };
}

export function legendColumn(
  theme: Theme,
  entries: readonly LegendEntry[],
  [left, top]: Point,
  width: number,
): Legend {
  const shapes: Shape[] = [];
  let y = top + LINE / 2;
  for (const entry of entries) {
    shapes.push(swatch(entry, [left, y]));
    for (const line of wrapped(entry.label, width - INDENT)) {
      shapes.push(label(theme, line, left + INDENT, y, { fill: theme.named.ink }));
      y += LINE - 1;
    }
    for (const line of entry.note ? wrapped(entry.note, width - INDENT, TEXT.small) : []) {
      shapes.push(label(theme, line, left + INDENT, y, { size: TEXT.small }));
      y += LINE - 2;
    }
    y += 8;
  }
  return { shapes, height: y - top };
}
