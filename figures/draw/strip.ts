import { extent, greatest, range } from 'd3-array';
import type { NetworkChart, StripChart } from '../../analysis/charts/chart.ts';
import type { Scene, Shape } from '../scene.ts';
import type { Theme } from '../theme.ts';
import { drawMap, mapKey, strongest } from './network.ts';
import { label, shortened } from './text.ts';

const HEADING = 16;

/** Roughly how much wider than tall a map wants to be. */
function aspectOf({ layout, nodes }: NetworkChart): number {
  if (layout !== 'positions') return layout === 'areas' ? 2 : 1;
  const [across, down] = (['x', 'y'] as const).map((axis) => {
    const [low = 0, high = 0] = extent(nodes, ({ position }) => position?.[axis]);
    return high - low;
  });
  return Math.max(1, Math.min(2, across / down || 1));
}

export function drawStrip(
  { frames, ...chart }: StripChart,
  theme: Theme,
  width: number,
  height: number,
): Scene {
  const edges = frames.flatMap((frame) => frame.edges);
  const fullest = greatest(frames, (frame) => frame.edges.length)?.edges ?? [];
  const shared = { picked: null, most: strongest(edges), crowd: fullest.length };
  // The key speaks of the fullest map, and of both signs if any map has them.
  const ofEachSign = [...Map.groupBy(edges, ({ weight }) => weight < 0).values()].map(([first]) => first);
  const whole: NetworkChart = {
    ...chart,
    ...shared,
    kind: 'network',
    edges: [...new Set([...fullest, ...ofEachSign])],
  };
  const { footer, bottom } = mapKey(whole, theme, width, height);
  const rowsWith = (columns: number): number => Math.ceil(frames.length / columns);
  const aspect = aspectOf(whole);
  const sideWith = (columns: number): number =>
    Math.min(width / columns / aspect, bottom / rowsWith(columns) - HEADING);
  const columns = greatest(range(1, frames.length + 1), sideWith) ?? 1;
  const cell = {
    width: width / columns,
    height: Math.min(bottom / rowsWith(columns), (1.3 * width) / columns + HEADING),
  };
  const margin = cell.width / 30;
  const maps = frames.flatMap((frame, place): Shape[] => {
    const [left, top] = [(place % columns) * cell.width, Math.floor(place / columns) * cell.height];
    const map = drawMap(
      { ...whole, edges: frame.edges },
      theme,
      cell.width - 2 * margin,
      cell.height - HEADING - 2,
    );
    return [
      label(theme, shortened(frame.label, cell.width - 8), left + cell.width / 2, top + HEADING / 2, {
        anchor: 'middle',
      }),
      { type: 'group', offset: [left + margin, top + HEADING], shapes: map.shapes },
    ];
  });
  return { width, height, shapes: [...maps, ...footer] };
}
