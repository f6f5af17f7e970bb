/** Charts that the methods of selection share. */
import type { Layer, MatrixChart, NetworkChart, NetworkNode, PlotChart } from '../charts/chart.ts';
import { networkCharts, titleIn } from '../charts/network.ts';
import type { Focus } from '../contract/analysis.ts';
import type { TableOf } from '../contract/table.ts';
import type { SELECTED_EDGES } from './stability.ts';

/** The map and the matrix of any column of `edges`, wherever it is not zero. */
export function columnCharts(
  edges: TableOf<typeof SELECTED_EDGES>,
  weight: Float64Array,
  nodes: readonly NetworkNode[],
  focus: Focus,
  { id, title, ...labels }: Pick<NetworkChart, 'id' | 'title' | 'weightLabel' | 'signs' | 'caption'>,
): [NetworkChart, MatrixChart] {
  const [map, matrix] = networkCharts(
    { ...edges, weight, significant: Array.from(weight, (value) => Math.abs(value) > 0) },
    nodes,
    focus,
    labels,
  );
  return [
    { ...map, id, title: titleIn(title, focus.group) },
    { ...matrix, id, title: titleIn(title, focus.group) },
  ];
}

export function stabilityChart(
  edges: TableOf<typeof SELECTED_EDGES>,
  nodes: readonly NetworkNode[],
  focus: Focus,
): MatrixChart[] {
  if (!edges.stability.some((share) => share > 0)) return [];
  const [, matrix] = columnCharts(edges, edges.stability, nodes, focus, {
    id: 'stability',
    title: 'Stability',
    weightLabel: 'Share of refits',
    signs: ['positive', 'negative'],
  });
  return [{ ...matrix, most: 1, unsigned: true }];
}

/** One line for each column that has any value. */
export function curveLayers(x: Float64Array, columns: [label: string, values: Float64Array][]): Layer[] {
  return columns.flatMap(([label, values], tone): Layer[] => {
    const count = values.filter(Number.isFinite).length;
    return count > 0 ? [{ mark: count > 1 ? 'line' : 'points', tone, label, x: [...x], y: [...values] }] : [];
  });
}

export interface Curve {
  label: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
}

/** A criterion along the penalty, one curve for each label, above its least value. */
export function tuningChart(
  curves: Curve[],
  chosen: number,
  { x, y, ...titled }: Pick<PlotChart, 'id' | 'title' | 'scope' | 'caption'> & { x: string; y: string },
): PlotChart[] {
  const least = Math.min(...curves.flatMap((curve) => Array.from(curve.y).filter(Number.isFinite)));
  if (!Number.isFinite(least) || curves.every((curve) => curve.x.length < 2)) return [];
  return [
    {
      ...titled,
      kind: 'plot',
      x: { label: x, log: true },
      y: { label: `${y} above the least, plus 1`, log: true },
      layers: [
        ...curves.map(({ label, ...curve }, tone) => ({
          mark: 'line' as const,
          tone,
          ...(curves.length > 1 && { label }),
          x: Array.from(curve.x),
          y: Array.from(curve.y, (value) => value - least + 1),
        })),
        ...(chosen > 0
          ? [
              {
                mark: 'rule' as const,
                axis: 'x' as const,
                at: chosen,
                tone: 'muted' as const,
                label: 'chosen',
              },
            ]
          : []),
      ],
    },
  ];
}
