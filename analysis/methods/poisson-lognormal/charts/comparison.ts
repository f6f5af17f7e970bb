/** The picked group beside the next: their own and shared edges, and their correlations (Vinci et al., 2018, figure 6). */
import type { Chart, MatrixChart, NetworkChart } from '../../../charts/chart.ts';
import { where } from '../../../contract/table.ts';
import { matchPairs, pairedCorrelations, splitEdges } from '../compare.ts';
import { againstDiagonal } from './graph.ts';
import type { Fitted } from './graph.ts';

export function comparisonCharts(
  tables: Fitted,
  map: NetworkChart | MatrixChart | undefined,
  group: string | null,
): Chart[] {
  const groups = tables.fits.group;
  const other = groups[(groups.indexOf(group) + 1) % groups.length];
  if (other === group) return [];
  const [first, second] = [group, other].map((name) => where(tables.edges, { group: name }));
  const matched = matchPairs(first, second);
  if (matched.length === 0) return [];

  const { x, y, betweenAreas } = pairedCorrelations(first, second, matched);
  const correlations: Chart = {
    id: 'compared-correlations',
    scope: 'group',
    title: `Correlations${betweenAreas ? ' between areas' : ''}`,
    caption:
      'One point a pair. Points nearer the horizontal than the diagonal mean weaker correlations in the second group.',
    ...againstDiagonal(`Correlation in ${group}`, `Correlation in ${other}`, [
      { mark: 'points', tone: 'ink', x, y },
    ]),
  };
  if (map?.kind !== 'network') return [correlations];

  const places = new Map<string | null, number>(map.nodes.map(({ name }, place) => [name, place]));
  const split = splitEdges(first, second, matched);
  const titles = {
    shared: `In both ${group} and ${other}`,
    own: `In ${group}, not ${other}`,
    others: `In ${other}, not ${group}`,
  };
  const maps = (['shared', 'own', 'others'] as const).map((part): Chart => ({
    ...map,
    id: `edges-${part}`,
    title: titles[part],
    caption:
      part === 'shared'
        ? undefined
        : 'An edge reported in one group alone may only have fallen short in the other: this is no test of a difference.',
    picked: null,
    edges: split[part].map(([row, otherRow]) => ({
      source: places.get(first.source[row]) ?? 0,
      target: places.get(first.target[row]) ?? 0,
      weight: part === 'others' ? second.weight[otherRow] : first.weight[row],
    })),
  }));
  return [...maps, correlations];
}
