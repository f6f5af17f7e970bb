import type { Chart } from '../../analysis/charts/chart.ts';
import type { Scene } from '../scene.ts';
import type { Theme } from '../theme.ts';
import { drawGrid } from './grid.ts';
import { drawHeat } from './heat.ts';
import { drawMatrix } from './matrix.ts';
import { drawNetwork } from './network.ts';
import { drawPlot } from './plot.ts';
import { drawRaster } from './raster.ts';
import { drawStrip } from './strip.ts';

/** The chart without its title, which the window sets as text and a page adds. */
export function drawChart(chart: Chart, theme: Theme, width: number, height: number): Scene {
  switch (chart.kind) {
    case 'plot':
      return drawPlot(chart, theme, width, height);
    case 'raster':
      return drawRaster(chart, theme, width, height);
    case 'network':
      return drawNetwork(chart, theme, width, height);
    case 'strip':
      return drawStrip(chart, theme, width, height);
    case 'matrix':
      return drawMatrix(chart, theme, width, height);
    case 'heat':
      return drawHeat(chart, theme, width, height);
    case 'grid':
      return drawGrid(chart, theme, width, height);
  }
}
