/** Continuous signals in the rows of a raster, each scaled to its row, with its range beside it. */
import { extent } from 'd3-array';
import type { RasterSpikes } from '../../analysis/charts/chart.ts';
import { rounded } from '../../analysis/wording.ts';
import type { Shape } from '../scene.ts';
import type { Theme } from '../theme.ts';
import type { Scale } from './axes.ts';
import { layerPath } from './layers.ts';
import type { Frame } from './layers.ts';

type Traces = Extract<RasterSpikes, { as: 'traces' }>;

/** JSON turns NaN into null, which `extent` passes over too. */
function rangeOf(values: number[]): [low: number, high: number] {
  const [low = 0, high = 0] = extent(values);
  return [low, high];
}

/** From the lowest value of each trace to its highest. */
export function traceHeights({ traces, units }: Traces): string[] {
  return traces.map(({ values }, row) => {
    const [low, high] = rangeOf(values);
    const height = high - low;
    return `${height < 1e5 ? rounded(height, 2) : height.toExponential(1)} ${units[row]}`;
  });
}

export function traceShapes({ traces }: Traces, theme: Theme, { box, x, y }: Frame): Shape[] {
  return traces.map(({ times, values }, row) => {
    const [low, high] = rangeOf(values);
    const inRow: Scale = (value) =>
      y(row + (high > low ? 0.94 - (0.88 * (value - low)) / (high - low) : 0.5));
    const d = layerPath({ mark: 'line', x: times, y: values, tone: 'ink' }, { box, x, y: inRow });
    return { type: 'path', d, stroke: theme.named.ink, width: 0.6 };
  });
}
