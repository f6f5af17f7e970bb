import type { Chart, NetworkChart, PlotChart } from '../../charts/chart.ts';
import { networkCharts, titleIn } from '../../charts/network.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { countsUnder, pairCorrelogram } from '../../independence/charts.ts';
import { harmonicNumber } from '../../numerics/multiple-testing.ts';
import { focusedSlice } from '../../pairs/focus.ts';
import { seriesMembers } from '../../series/parameters.ts';
import { percent } from '../../wording.ts';
import type { MmpcTables, Parameters } from './declaration.ts';

type Input = ChartInput<Parameters, MmpcTables>;

const LEAST_DRAWN = 1e-12;

function thresholdCharts({ tables: { edges }, parameters: { fdr } }: Input): PlotChart[] {
  const bounds = [...edges.p.filter((_, row) => edges.kept[row]).sort()];
  if (bounds.length === 0) return [];
  const tested = edges.p.filter((p) => !Number.isNaN(p)).length;
  const slope = fdr / (tested * harmonicNumber(tested));
  const ranks = bounds.map((_, rank) => rank + 1);
  const line = [0.8, ...ranks];
  return [
    {
      kind: 'plot',
      id: 'bounds',
      scope: 'result',
      title: 'Bounds against the false discovery line',
      caption:
        'Edges that the search kept, in order. Those up to the last one under the line are reported. Bounds under 10⁻¹² are drawn there.',
      x: { label: 'Rank', log: true, domain: [0.8, Math.max(10, 1.2 * ranks.length)] },
      y: { label: 'Bound on p', log: true },
      layers: [
        {
          mark: 'points',
          tone: 'ink',
          label: 'kept edges',
          x: ranks,
          y: bounds.map((p) => Math.max(LEAST_DRAWN, p)),
        },
        {
          mark: 'line',
          tone: 'muted',
          dashed: true,
          label: `${percent(fdr)}, Benjamini–Yekutieli`,
          x: line,
          y: line.map((rank) => slope * rank),
        },
      ],
    },
    {
      kind: 'plot',
      id: 'edge-count',
      scope: 'result',
      title: 'Edges at each false discovery rate',
      x: { label: 'False discovery rate', log: true, domain: [1e-4, 0.5] },
      y: { label: 'Edges', fromZero: true },
      layers: [
        { mark: 'line', tone: 'ink', ...countsUnder(edges.q, 1e-4, 0.5) },
        { mark: 'rule', tone: 'muted', axis: 'x', at: fdr, label: 'chosen' },
      ],
    },
  ];
}

export function mmpcCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const { edges } = tables;
  const slice = focusedSlice(slices, focus);
  const members = seriesMembers(slice, parameters);
  const labels: Pick<NetworkChart, 'weightLabel' | 'signs'> = {
    weightLabel: 'Directed information (nats a bin)',
    signs: ['raises', 'lowers'],
  };
  const [map, matrix] = networkCharts(edges, members, focus, labels);
  const other = (
    id: string,
    title: string,
    weight: Float64Array,
    isDrawn: (row: number) => boolean | null,
  ): NetworkChart => ({
    ...networkCharts(
      { ...edges, weight, significant: edges.kept.map((_, row) => isDrawn(row)) },
      members,
      focus,
      labels,
      (row) => ({
        dashed: !edges.significant[row],
      }),
    )[0],
    id,
    title: titleIn(title, focus.group),
    remark: 'Dashed edges are not reported.',
  });
  const level = `at ${percent(parameters.level)}`;
  const bins = {
    width: Number(parameters.bin) / (slice.binWidth ? 1 : 2),
    side: slice.binWidth ? 6 : 12,
    grid: 0,
  };
  return [
    map,
    ...(parameters.source === 'spikes' ? pairCorrelogram(edges, slice, focus, bins) : []),
    matrix,
    ...thresholdCharts(input),
    other('kept', 'Before the false discovery step', edges.weight, (row) => edges.kept[row]),
    ...(parameters.compare
      ? [other('pc', `Time-series PC ${level}`, edges.pc, (row) => !Number.isNaN(edges.pc[row]))]
      : []),
    ...(edges.grangerP.some((p) => p >= 0)
      ? [
          other(
            'granger',
            `Granger’s test ${level}`,
            edges.granger,
            (row) => edges.grangerP[row] <= parameters.level,
          ),
        ]
      : []),
  ];
}
