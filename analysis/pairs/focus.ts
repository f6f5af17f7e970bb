/** What the charts of a pair have in common. */
import type { Axis } from '../charts/chart.ts';
import { focusedEdge } from '../charts/network.ts';
import { unitTitle } from '../charts/raster.ts';
import type { Focus } from '../contract/analysis.ts';
import type { EDGES } from '../contract/standard-tables.ts';
import type { TableOf } from '../contract/table.ts';
import type { Unit } from '../data/session.ts';
import type { Slice } from '../data/slice.ts';
import { named } from '../wording.ts';
import { reachOf } from './lag-bins.ts';
import type { LagBins } from './lag-bins.ts';

export function focusedSlice(slices: readonly Slice[], focus: Focus): Slice {
  return slices.find(({ group }) => group === focus.group) ?? slices[0];
}

export function unitsNamed(slice: Slice, names: Iterable<string | null>): Unit[] {
  return [...names].flatMap((name) => slice.units.find((unit) => unit.name === name) ?? []);
}

/** The row in focus and its source and target; null if there is none. */
export function focusedPair(
  edges: TableOf<typeof EDGES>,
  slice: Slice,
  focus: Focus,
): { row: number; pair: Unit[] } | null {
  const row = focusedEdge(edges, focus);
  const pair = row < 0 ? [] : unitsNamed(slice, [edges.source[row], edges.target[row]]);
  return pair.length === 2 ? { row, pair } : null;
}

/** A unit's name as it stands inside a sentence. */
export function unitPhrase(name: string): string {
  return named('unit', name);
}

export function pairTitle([source, target]: readonly Unit[], joint = 'and'): string {
  return `${unitTitle(source.name)} ${joint} ${unitPhrase(target.name)}`;
}

/** It says who leads. */
export function lagAxis([source, target]: readonly Unit[], reach: number, unit: 'ms' | 's' = 'ms'): Axis {
  const what =
    source === target ? 'Lag' : `Lag of ${unitPhrase(target.name)} after ${unitPhrase(source.name)}`;
  const end = unit === 'ms' ? 1000 * reach : reach;
  return { label: `${what} (${unit})`, domain: [-end, end] };
}

/** In ms. */
export function drawnEdges(bins: LagBins): number[] {
  return Array.from({ length: 2 * bins.side + 2 }, (_, edge) =>
    Number((1000 * (edge * bins.width - reachOf(bins))).toPrecision(12)),
  );
}
