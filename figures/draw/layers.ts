/** The geometry and style of each mark. Exports and the window's uPlot series both draw these paths. */
import type { Layer } from '../../analysis/charts/chart.ts';
import type { Box, PathShape, Point } from '../scene.ts';
import { toneColour } from '../theme.ts';
import type { Theme } from '../theme.ts';
import type { Scale } from './axes.ts';
import { circle, polyline, rectangle, segment } from './paths.ts';

export interface Frame {
  x: Scale;
  y: Scale;
  box: Box;
  /** Device pixels for each pixel of a scene. */
  ratio?: number;
}

/** Every value that the layer places on an axis. */
export function layerValues(layer: Layer, axis: 'x' | 'y'): number[] {
  if (layer.mark === 'rule') return layer.axis === axis ? [layer.at] : [];
  if (axis === 'x') return 'edges' in layer ? layer.edges : layer.x;
  if (layer.mark === 'band') return layer.low.concat(layer.high);
  if (layer.mark === 'points') return layer.y.concat(layer.low ?? [], layer.high ?? []);
  return layer.mark === 'bars' ? layer.y.concat(0) : layer.y;
}

/** NaN for no value, which JSON turns into null. */
function placed(scale: Scale, value: number | undefined): number {
  return Number.isFinite(value) ? scale(value as number) : NaN;
}

/** The runs of consecutive items whose coordinates are all finite. */
function finiteRuns<Item extends number[]>(items: Item[]): Item[][] {
  const runs: Item[][] = [[]];
  for (const item of items) {
    if (item.every(Number.isFinite)) runs[runs.length - 1].push(item);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

export function layerStyle(theme: Theme, layer: Layer): Omit<PathShape, 'type' | 'd'> {
  const colour = toneColour(theme, layer.tone);
  const grey = layer.tone === 'muted';
  switch (layer.mark) {
    case 'band':
      return { fill: colour, opacity: grey ? 0.25 : 0.16 };
    case 'bars':
      return { fill: colour, opacity: grey ? 0.5 : 0.8 };
    case 'points':
      return { fill: colour, stroke: colour, width: 1.1 };
    case 'rule':
      return { stroke: colour, width: 1, dash: [3, 3] };
    default:
      return {
        stroke: colour,
        width: grey ? 1 : 1.5,
        ...('dashed' in layer && layer.dashed ? { dash: [5, 3] } : {}),
      };
  }
}

export function layerPath(layer: Layer, { x, y, box, ratio = 1 }: Frame): string {
  switch (layer.mark) {
    case 'line':
      return finiteRuns(layer.x.map((value, index): Point => [placed(x, value), placed(y, layer.y[index])]))
        .map(polyline)
        .join('');
    case 'band':
      return finiteRuns(
        layer.x.map((value, index) => [
          placed(x, value),
          placed(y, layer.low[index]),
          placed(y, layer.high[index]),
        ]),
      )
        .map((run) => {
          const back = run.map(([along, low]): Point => [along, low]).reverse();
          return `${polyline(run.map(([along, , high]): Point => [along, high]).concat(back))}Z`;
        })
        .join('');
    case 'steps':
      return finiteRuns(
        layer.y.flatMap((value, bin) =>
          [0, 1].map((side): Point => [x(layer.edges[bin + side]), placed(y, value)]),
        ),
      )
        .map(polyline)
        .join('');
    case 'bars': {
      const bottom = Number.isFinite(y(0)) ? y(0) : box.bottom;
      return finiteRuns(
        layer.y.map((value, bin) => [x(layer.edges[bin]), x(layer.edges[bin + 1]), placed(y, value)]),
      )
        .flat()
        .map(([left, right, top]) => {
          const gap = right - left > 4 * ratio ? 0.4 * ratio : 0;
          return rectangle({ left: left + gap, right: right - gap, top, bottom });
        })
        .join('');
    }
    case 'points':
      return layer.x
        .map((value, index) => {
          const point: Point = [placed(x, value), placed(y, layer.y[index])];
          const [low, high] = [placed(y, layer.low?.[index]), placed(y, layer.high?.[index])];
          const whisker = Number.isFinite(point[0] + low + high)
            ? segment(point[0], low, point[0], high)
            : '';
          const radius = layer.x.length > 200 ? 0.6 : layer.x.length > 40 ? 1.3 : 2;
          return point.every(Number.isFinite) ? whisker + circle(point, radius * ratio) : whisker;
        })
        .join('');
    case 'rule':
      return layer.axis === 'x'
        ? segment(x(layer.at), box.top, x(layer.at), box.bottom)
        : segment(box.left, y(layer.at), box.right, y(layer.at));
  }
}

export function layerShapes(theme: Theme, layers: readonly Layer[], frame: Frame): PathShape[] {
  return layers.map((layer) => ({ type: 'path', d: layerPath(layer, frame), ...layerStyle(theme, layer) }));
}
