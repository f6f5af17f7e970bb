import type { Chart, NetworkChart, PlotChart } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { focusedSlice } from '../../pairs/focus.ts';
import { columnCharts, curveLayers, stabilityChart, tuningChart } from '../../selection/charts.ts';
import { seriesMembers } from '../../series/parameters.ts';
import { FREQUENCY_AXIS } from '../../spectral/plan.ts';
import { memberNoun, named, percent, rounded } from '../../wording.ts';
import type { Parameters, SpectralTables } from './declaration.ts';

type Input = ChartInput<Parameters, SpectralTables>;

const LABELS: Pick<NetworkChart, 'weightLabel' | 'signs'> = {
  weightLabel: 'Root of the mean partial coherence',
  signs: ['coupled, at any lag', 'coupled'],
};

function pairChart({ tables, focus, parameters }: Input): PlotChart[] {
  const noun = memberNoun(parameters);
  const row = focusedEdge(tables.edges, focus);
  const [source, target] = [tables.edges.source[row], tables.edges.target[row]];
  const own = where(tables.coherence, { source, target, group: focus.group });
  if (own.frequency.length === 0) return [];
  return [
    {
      kind: 'plot',
      id: 'pair',
      scope: 'pair',
      title: titleIn(
        `Coherence of ${named(noun, String(source))} and ${named(noun, String(target))}`,
        focus.group,
      ),
      caption:
        'The partial coherence is what the other series and the hidden sources leave. The penalty shrinks it.',
      x: FREQUENCY_AXIS,
      y: { label: 'Squared coherence', fromZero: true },
      layers: curveLayers(own.frequency, [
        ['ordinary', own.ordinary],
        ['partial', own.partial],
      ]),
    },
  ];
}

function sourceCharts({ tables, focus: { group } }: Input, map: NetworkChart): Chart[] {
  const [sources, loadings] = [where(tables.sources, { group }), where(tables.loadings, { group })];
  if (!sources.rank.some(Boolean)) return [];
  const values = map.nodes.map(({ name }) => loadings.loading[loadings.unit.indexOf(name)]);
  const orders = (['first', 'second', 'third'] as const).filter((order) => sources[order].some(Boolean));
  return [
    {
      kind: 'plot',
      id: 'sources',
      scope: 'group',
      title: titleIn('Hidden sources', group),
      x: FREQUENCY_AXIS,
      y: { label: 'Strength (eigenvalue)', fromZero: true },
      layers: curveLayers(
        sources.frequency,
        orders.map((order) => [order, sources[order]]),
      ),
    },
    {
      ...map,
      id: 'loadings',
      title: titleIn('The leading hidden source', group),
      edges: [],
      picked: null,
      shading: {
        label: 'Share',
        values,
        key: `Shade: each one’s share of it, up to ${percent(Math.max(...values))}`,
      },
    },
  ];
}

function solverCharts({ tables: { tuning, residuals }, parameters }: Input): PlotChart[] {
  const isShared = tuning.sharing.some(Boolean);
  const labelOf = (row: number): string =>
    `${tuning.trace[row] > 0 ? `sources’ price ${rounded(tuning.trace[row], 2)}` : 'no sources'}${isShared ? `, ${percent(tuning.sharing[row])} shared` : ''}`;
  const paths = [...Map.groupBy(tuning.sparsity.keys(), labelOf)].map(([label, rows]) => ({
    label,
    x: rows.map((row) => tuning.sparsity[row]),
    y: rows.map((row) => tuning.criterion[row]),
  }));
  const titled = {
    id: 'tuning',
    scope: 'result',
    title: 'Choice of penalties',
    x: 'Sparsity',
    y: parameters.criterion === 'bic' ? 'BIC' : 'Held-out deviance',
  } as const;
  return [
    ...tuningChart(paths, tuning.sparsity[tuning.chosen.indexOf(true)], titled),
    {
      kind: 'plot',
      id: 'residuals',
      scope: 'result',
      title: 'Convergence of the last fit',
      x: { label: 'Step', whole: true },
      y: { label: 'Relative residual', log: true },
      layers: curveLayers(residuals.step, [
        ['primal', residuals.primal],
        ['dual', residuals.dual],
      ]),
    },
  ];
}

export function spectralCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const { edges } = tables;
  const members = seriesMembers(focusedSlice(slices, focus), parameters);
  const [map, matrix] = networkCharts(edges, members, focus, LABELS);
  const other = (id: string, title: string, weights: Float64Array): NetworkChart[] =>
    weights.some((weight) => weight >= 0)
      ? [
          columnCharts(edges, weights, members, focus, {
            ...LABELS,
            id,
            title,
            caption: 'Every edge of that fit, stable or not.',
          })[0],
        ]
      : [];
  return [
    map,
    ...(tables.sources.rank.some(Boolean) ? other('sparse', 'Without hidden sources', edges.sparse) : []),
    ...other('separate', 'Fitted by itself', edges.separate),
    ...pairChart(input),
    ...sourceCharts(input, map),
    ...[matrix, ...stabilityChart(edges, members, focus)].map((chart) => ({
      unsigned: true,
      ...chart,
      ...(parameters.source === 'signal' && { nodeLabel: 'Channel' }),
    })),
    ...solverCharts(input),
  ];
}
