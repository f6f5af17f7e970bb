/** Scales, ticks and axes. */
import { scaleLinear, scaleLog } from 'd3-scale';
import { CURSOR_TONE } from '../../analysis/charts/chart.ts';
import type { Axis } from '../../analysis/charts/chart.ts';
import type { Span } from '../../analysis/data/intervals.ts';
import type { Box, Shape } from '../scene.ts';
import { TEXT, toneColour } from '../theme.ts';
import type { Theme } from '../theme.ts';
import { segment } from './paths.ts';
import { label, shortened, widest, wrapped } from './text.ts';

export type Scale = (value: number) => number;

export interface Tick {
  value: number;
  text: string;
}

/** Room under a plot for its ticks and label. */
export const X_AXIS_HEIGHT = 40;
/** Pixels from one tick to the next, roughly. */
export const TICK_SPACING = { x: 64, y: 48 };
const TICK_LENGTH = 4;

/** The axis's own range or else a round one that holds the values. */
function usualDomain(axis: Axis, values: readonly number[]): Span {
  if (axis.domain) return axis.domain;
  if (axis.categories) return [-0.5, axis.categories.length - 0.5];
  const shown = values.filter((value) => Number.isFinite(value) && (!axis.log || value > 0));
  if (shown.length === 0) return axis.log ? [1, 10] : [0, 1];
  const start = axis.fromZero && !axis.log ? 0 : shown[0];
  const low = shown.reduce((least, value) => Math.min(least, value), start);
  const high = shown.reduce((most, value) => Math.max(most, value), start);
  if (axis.log)
    return scaleLog([low, high > low ? high : low * 10], [0, 1])
      .nice()
      .domain() as Span;
  if (axis.whole && !axis.fromZero) return [low - 0.5, high + 0.5];
  const pad = high > low ? 0 : Math.abs(low) / 10 || 1;
  return scaleLinear([low === 0 ? 0 : low - pad, high + pad], [0, 1])
    .nice(5)
    .domain() as Span;
}

/** Limits that leave no range, or that a log axis can't have, are passed over. */
export function domainOf(axis: Axis, values: readonly number[]): Span {
  const usual = usualDomain(axis, values);
  const [low, high] = usual.map((end, at) => axis.limits?.[at] ?? end);
  return high > low && (!axis.log || low > 0) ? [low, high] : usual;
}

export function scaleOf(axis: Axis, domain: Span, range: Span): Scale {
  return axis.log ? scaleLog(domain, range) : scaleLinear(domain, range);
}

const isExtreme = (value: number): boolean =>
  value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e7);

export function tickText(value: number, asPower = isExtreme(value)): string {
  const exact = Number(value.toPrecision(12));
  const text = asPower ? exact.toExponential() : String(exact);
  return text.replaceAll('-', '−').replace('e+', 'e');
}

/** About one tick for each `spacing` pixels. */
export function ticksOf(axis: Axis, domain: Span, pixels: number, spacing: number): Tick[] {
  const count = Math.max(2, pixels / spacing);
  if (axis.categories) {
    const every = Math.ceil((axis.categories.length * 14) / Math.max(14, pixels));
    return axis.categories
      .map((text, value) => ({ value, text }))
      .filter(({ value }) => value % every === 0 && value >= domain[0] && value <= domain[1]);
  }
  let values = scaleLinear(domain, [0, 1]).ticks(count);
  if (axis.log) {
    const all = scaleLog(domain, [0, 1]).ticks(count);
    const powers = all.filter((value) => value.toExponential(3).startsWith('1.000'));
    values = powers.length >= 2 ? powers : all;
  }
  if (axis.whole) values = values.filter(Number.isInteger);
  // Powers of ten keep one notation along the axis.
  const asPowers = axis.log && values.some(isExtreme);
  return values.map((value) => ({ value, text: tickText(value, asPowers ? value !== 1 : undefined) }));
}

/** With the names of any categories, on up to two lines each. */
export function xLabel(theme: Theme, axis: Axis, box: Box): Shape[] {
  const { categories = [] } = axis;
  const width = (box.right - box.left) / categories.length;
  const every = Math.ceil(30 / width);
  const names = categories.map((name, place) =>
    place % every === 0 ? wrapped(name, every * width - 3, TEXT.small) : [],
  );
  const style = { anchor: 'middle', size: TEXT.small } as const;
  return [
    ...names.flatMap(([first, ...rest], place) =>
      [first, rest.join(' ')]
        .filter(Boolean)
        .map((line, index) =>
          label(
            theme,
            shortened(line, every * width - 3, TEXT.small),
            box.left + (place + 0.5) * width,
            box.bottom + 11 + 10.5 * index,
            style,
          ),
        ),
    ),
    label(theme, axis.label, (box.left + box.right) / 2, box.bottom + (categories.length > 0 ? 34 : 31), {
      anchor: 'middle',
    }),
  ];
}

export function xAxis(theme: Theme, axis: Axis, domain: Span, box: Box): Shape[] {
  const width = box.right - box.left;
  const scale = scaleOf(axis, domain, [box.left, box.right]);
  const ticks = ticksOf(axis, domain, width, TICK_SPACING.x);
  const marks = ticks.map(({ value }) =>
    segment(scale(value), box.bottom, scale(value), box.bottom + TICK_LENGTH),
  );
  return [
    {
      type: 'path',
      d: segment(box.left, box.bottom, box.right, box.bottom) + marks.join(''),
      stroke: theme.axis,
    },
    ...(axis.categories ? [] : ticks).map(({ value, text }) =>
      label(theme, text, scale(value), box.bottom + 13, { anchor: 'middle' }),
    ),
    ...xLabel(theme, axis, box),
  ];
}

const yTicks = (axis: Axis, domain: Span, height: number): Tick[] =>
  ticksOf(axis, domain, height, TICK_SPACING.y).map((tick) => ({ ...tick, text: shortened(tick.text, 110) }));

/** A label may overhang its axis a little before it wraps. */
const yLabelLines = (axis: Axis, height: number): string[] => wrapped(axis.label, height + 36);

/** Room to the left of a plot for its ticks and label. */
export function yAxisWidth(axis: Axis, domain: Span, height: number): number {
  const texts = yTicks(axis, domain, height).map((tick) => tick.text);
  return Math.ceil(widest(texts)) + 16 + 14 * yLabelLines(axis, height).length;
}

export function yLabel(theme: Theme, axis: Axis, domain: Span, box: Box): Shape[] {
  const height = box.bottom - box.top;
  const left = box.left - yAxisWidth(axis, domain, height) + 7;
  return yLabelLines(axis, height).map((line, index) =>
    label(theme, line, left + 14 * index, box.top + height / 2, { anchor: 'middle', rotate: -90 }),
  );
}

export function yAxis(theme: Theme, axis: Axis, domain: Span, box: Box): Shape[] {
  const height = box.bottom - box.top;
  const scale = scaleOf(axis, domain, [box.bottom, box.top]);
  const ticks = yTicks(axis, domain, height);
  const marks = ticks.map(({ value }) =>
    segment(box.left - TICK_LENGTH, scale(value), box.left, scale(value)),
  );
  return [
    {
      type: 'path',
      d: segment(box.left, box.top, box.left, box.bottom) + marks.join(''),
      stroke: theme.axis,
    },
    ...ticks.map(({ value, text }) => label(theme, text, box.left - 7, scale(value), { anchor: 'end' })),
    ...yLabel(theme, axis, domain, box),
  ];
}

/** The line at the moment that a map shows. */
export function cursorLine(theme: Theme, x: number, { top, bottom }: Box): Shape {
  return { type: 'path', d: segment(x, top, x, bottom), stroke: toneColour(theme, CURSOR_TONE), width: 1.5 };
}
