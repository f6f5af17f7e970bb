/** Charts that the searches share. */
import { range } from 'd3-array';
import type { Layer, PlotChart } from '../charts/chart.ts';
import { titleIn } from '../charts/network.ts';
import type { Focus } from '../contract/analysis.ts';
import { splitList } from '../contract/parameters.ts';
import type { TableOf } from '../contract/table.ts';
import { observedSegments } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { crossCorrelogram } from '../pairs/count-lags.ts';
import { drawnEdges, focusedPair, lagAxis, pairTitle } from '../pairs/focus.ts';
import { reachOf } from '../pairs/lag-bins.ts';
import type { LagBins } from '../pairs/lag-bins.ts';
import { listed, probability } from '../wording.ts';
import type { SEARCHED_EDGES } from './declaration.ts';

type Edges = TableOf<typeof SEARCHED_EDGES>;

/** What the search made of a pair, and given what. */
export function verdictOn({ given, kept, significant, p, score }: Edges, row: number): string {
  if (Number.isNaN(score[row])) return 'There were too little data to test this pair.';
  const set = given[row] === null ? 'no other' : listed(splitList(given[row]));
  const test = `given ${set}${Number.isNaN(p[row]) ? '' : ` (${probability(p[row])})`}`;
  if (!kept[row]) return `Dropped, as independent ${test}.`;
  return `${significant[row] ? 'Reported' : 'Kept by the search, but not reported'}. Its weakest test was ${test}.`;
}

/** The focused pair's correlogram, under the search's verdict. */
export function pairCorrelogram(
  edges: Edges,
  slice: Slice,
  focus: Focus,
  bins: LagBins,
  extras: (row: number) => Layer[] = () => [],
): PlotChart[] {
  const found = focusedPair(edges, slice, focus);
  if (!found) return [];
  const { row, pair } = found;
  const counts = crossCorrelogram(pair[0].spikes, pair[1].spikes, observedSegments(slice, pair), bins);
  const tone = edges.significant[row] ? (edges.weight[row] < 0 ? 'inhibition' : 'excitation') : 'muted';
  return [
    {
      kind: 'plot',
      id: 'pair',
      scope: 'pair',
      title: titleIn(pairTitle(pair, 'to'), focus.group),
      caption: verdictOn(edges, row),
      x: lagAxis(pair, reachOf(bins)),
      y: { label: 'Pairs of spikes', fromZero: true },
      layers: [{ mark: 'bars', tone, edges: drawnEdges(bins), y: [...counts] }, ...extras(row)],
    },
  ];
}

/** How many of the values are at or under each of some levels, spaced evenly in logarithm. */
export function countsUnder(
  values: Iterable<number>,
  low: number,
  high: number,
): { x: number[]; y: number[] } {
  const [all, x] = [
    [...values].filter((value) => value <= high),
    range(41).map((step) => low * (high / low) ** (step / 40)),
  ];
  return { x, y: x.map((level) => all.filter((value) => value <= level * (1 + 1e-9)).length) };
}
