/** A plot chart as uPlot options: one series a layer, with the same geometry and ticks as the export. */
import { rgb } from 'd3-color';
import uPlot from 'uplot';
import type { Axis, Layer, PlotChart } from '../../analysis/charts/chart.ts';
import type { Span } from '../../analysis/data/intervals.ts';
import { ticksOf, TICK_SPACING } from '../../figures/draw/axes.ts';
import { layerPath, layerStyle } from '../../figures/draw/layers.ts';
import type { PlotLayout } from '../../figures/draw/plot.ts';
import { FONT_FAMILY, TEXT } from '../../figures/theme.ts';
import type { Theme } from '../../figures/theme.ts';

const LINEAR = 1;
const LOGARITHMIC = 3;

function series(layer: Layer, theme: Theme): uPlot.Series {
  const { stroke, fill, width = 0, dash, opacity = 1 } = layerStyle(theme, layer);
  return {
    stroke,
    width,
    fill: fill && rgb(fill).copy({ opacity }).formatRgb(),
    dash: dash?.map((length) => length * uPlot.pxRatio),
    points: { show: false },
    paths(plot) {
      const { left, top, width, height } = plot.bbox;
      const path = new Path2D(
        layerPath(layer, {
          x: (value) => plot.valToPos(value, 'x', true),
          y: (value) => plot.valToPos(value, 'y', true),
          box: { left, top, right: left + width, bottom: top + height },
          ratio: uPlot.pxRatio,
        }),
      );
      // The flag clips to the plotting area.
      return { stroke: stroke ? path : null, fill: fill ? path : null, flags: 1 };
    },
  };
}

function axis(described: Axis, theme: Theme, along: 'x' | 'y', size: number, length: number): uPlot.Axis {
  const ticks = (plot: uPlot): ReturnType<typeof ticksOf> =>
    ticksOf(described, [plot.scales[along].min, plot.scales[along].max] as Span, length, TICK_SPACING[along]);
  const line = { show: true, stroke: theme.axis, width: 1 };
  return {
    size,
    gap: 3,
    stroke: theme.axis,
    font: `${TEXT.label}px ${FONT_FAMILY}`,
    grid: { show: false },
    border: line,
    ticks: { ...line, size: 4 },
    space: 1,
    splits: (plot) => ticks(plot).map((tick) => tick.value),
    filter: (_, splits) => splits,
    // Categories along x are wrapped, which uPlot can't do, so they are drawn with the axis's label.
    values: (plot) => ticks(plot).map((tick) => (along === 'x' && described.categories ? '' : tick.text)),
  };
}

/** The series draw their own layers, so the data only spans the ranges: uPlot returns to them on a double click. */
export function plotData({ layers }: PlotChart, { x, y }: PlotLayout): uPlot.AlignedData {
  return [x, ...layers.map(() => y)];
}

export function plotOptions(
  chart: PlotChart,
  theme: Theme,
  { box, y }: PlotLayout,
  width: number,
  height: number,
): uPlot.Options {
  const distribution = ({ log }: Axis): uPlot.Scale.Distr => (log ? LOGARITHMIC : LINEAR);
  return {
    width,
    height,
    padding: [box.top, width - box.right, 0, 0],
    legend: { show: false },
    cursor: { points: { show: false }, drag: { x: !chart.x.categories, y: chart.square === true } },
    scales: {
      x: { time: false, distr: distribution(chart.x), range: (_, min, max) => [min, max] },
      y: { distr: distribution(chart.y), range: () => y },
    },
    axes: [
      axis(chart.x, theme, 'x', height - box.bottom, box.right - box.left),
      axis(chart.y, theme, 'y', box.left, box.bottom - box.top),
    ],
    series: [{}, ...chart.layers.map((layer) => series(layer, theme))],
  };
}
