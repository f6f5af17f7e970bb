import type { Axis, Layer, PlotChart } from '../../analysis/charts/chart.ts';
import type { Span } from '../../analysis/data/intervals.ts';
import type { Box, Scene, Shape } from '../scene.ts';
import type { Theme } from '../theme.ts';
import { domainOf, scaleOf, X_AXIS_HEIGHT, xAxis, yAxis, yAxisWidth } from './axes.ts';
import { layerShapes, layerValues } from './layers.ts';
import { legendColumn, legendEntries, legendRows } from './legend.ts';

export interface PlotLayout {
  box: Box;
  x: Span;
  y: Span;
  legend: Shape[];
}

const SIDE_LEGEND_WIDTH = 128;

export function layersDomain(axis: Axis, layers: readonly Layer[], along: 'x' | 'y'): Span {
  return domainOf(
    axis,
    layers.flatMap((layer) => layerValues(layer, along)),
  );
}

/** Where the plot and its legend go. A square plot has the legend beside it, where notes have room. */
export function plotLayout(chart: PlotChart, theme: Theme, width: number, height: number): PlotLayout {
  const x = layersDomain(chart.x, chart.layers, 'x');
  const y = layersDomain(chart.y, chart.layers, 'y');
  const entries = legendEntries(theme, chart.layers);
  const bottom = height - X_AXIS_HEIGHT;
  if (chart.square) {
    const room = width - 56 - (entries.length > 0 ? SIDE_LEGEND_WIDTH + 12 : 12);
    const side = Math.max(40, Math.min(bottom - 8, room));
    const left = yAxisWidth(chart.y, y, side);
    const box = { left, top: 8, right: left + side, bottom: 8 + side };
    return {
      box,
      x,
      y,
      legend: legendColumn(theme, entries, [box.right + 14, 6], width - box.right - 14).shapes,
    };
  }
  const rows = (left: number): ReturnType<typeof legendRows> =>
    legendRows(theme, entries, [left, 0], width - left);
  const top = rows(yAxisWidth(chart.y, y, bottom - 8)).height + 8;
  const left = yAxisWidth(chart.y, y, bottom - top);
  return { box: { left, top, right: width - 16, bottom }, x, y, legend: rows(left).shapes };
}

/** Layers and both axes in a box. */
export function plotShapes(
  theme: Theme,
  chart: Pick<PlotChart, 'x' | 'y' | 'layers'>,
  { box, x, y }: Omit<PlotLayout, 'legend'>,
): Shape[] {
  const frame = {
    box,
    x: scaleOf(chart.x, x, [box.left, box.right]),
    y: scaleOf(chart.y, y, [box.bottom, box.top]),
  };
  const clip = { ...box, top: box.top - 3, bottom: box.bottom + 1 };
  return [
    { type: 'group', clip, shapes: layerShapes(theme, chart.layers, frame) },
    ...xAxis(theme, chart.x, x, box),
    ...yAxis(theme, chart.y, y, box),
  ];
}

export function drawPlot(chart: PlotChart, theme: Theme, width: number, height: number): Scene {
  const layout = plotLayout(chart, theme, width, height);
  return { width, height, shapes: [...plotShapes(theme, chart, layout), ...layout.legend] };
}
