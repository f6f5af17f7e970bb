import { range } from 'd3-array';
import type { Chart, Layer, MatrixChart, NetworkChart, PlotChart } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { focusedSlice, unitPhrase } from '../../pairs/focus.ts';
import { columnCharts, stabilityChart, tuningChart } from '../../selection/charts.ts';
import type { Curve } from '../../selection/charts.ts';
import { seriesMembers } from '../../series/parameters.ts';
import { rounded } from '../../wording.ts';
import type { GrangerTables, Parameters } from './declaration.ts';

type Input = ChartInput<Parameters, GrangerTables>;

const LABELS: Pick<NetworkChart, 'weightLabel' | 'signs'> = {
  weightLabel: 'Coefficient',
  signs: ['raises', 'lowers'],
};

const byCondition = (
  names: (string | null)[],
  columns: [label: string, values: Float64Array][],
): Pick<PlotChart, 'kind' | 'x' | 'layers'> => ({
  kind: 'plot',
  x: { label: 'Condition', categories: names.map((name) => name ?? 'all') },
  layers: columns.map(([label, values], tone): Layer => ({
    mark: 'points',
    tone,
    label,
    x: range(names.length).map((at) => at + 0.15 * (tone - (columns.length - 1) / 2)),
    y: [...values],
  })),
});

function pairChart({ tables: { edges }, focus }: Input): PlotChart[] {
  const row = focusedEdge(edges, focus);
  if (row < 0) return [];
  const [source, target] = [edges.source[row], edges.target[row]].map(String);
  const own = where(edges, { source, target });
  const plot = byCondition(own.group, [
    ['joint', own.weight],
    ['separate', own.separate],
  ]);
  return [
    {
      ...plot,
      id: 'pair',
      scope: 'pair',
      title: `${unitTitle(source)} to ${unitPhrase(target)}`,
      caption: 'Values that differ have not been tested for a difference.',
      y: { label: 'Coefficient', fromZero: true },
      layers: [{ mark: 'rule', axis: 'y', at: 0, tone: 'muted' }, ...plot.layers],
    },
  ];
}

function fitCharts({ tables, parameters, focus }: Input): PlotChart[] {
  const { conditions, tuning } = tables;
  const scree = where(tables.scree, { group: focus.group });
  const chosen = where(tuning, { chosen: true });
  const rows = [...tuning.sparsity.keys()];
  const curve = (own: number[], x: Float64Array, y: Float64Array, label = ''): Curve => ({
    label,
    x: own.map((row) => x[row]),
    y: own.map((row) => y[row]),
  });
  const paths = [...Map.groupBy(rows, (row) => tuning.fusion[row])];
  const [first, isPublished] = [paths[0][1], parameters.tuning === 'published'];
  const alongSparsity = isPublished
    ? [curve(first.slice(0, -1), tuning.sparsity, tuning.aicc)]
    : paths.map(([fusion, own]) => curve(own, tuning.sparsity, tuning.bic, `λ₂ = ${rounded(fusion, 2)}`));
  const alongFusion = curve(
    rows.filter((row) => tuning.sparsity[row] === chosen.sparsity[0] && tuning.fusion[row] > 0),
    tuning.fusion,
    tuning.bic,
  );
  return [
    {
      ...byCondition(conditions.group, [
        ['joint', conditions.joint],
        ['separate', conditions.separate],
        ['own last bin', conditions.ownPast],
      ]),
      id: 'forecast',
      scope: 'result',
      title: 'Forecasts one bin ahead',
      caption: 'On held-out trials or stretches. The penalties and the noise were chosen on all of the data.',
      y: { label: 'Squared error over the variance' },
    },
    ...tuningChart(alongSparsity, chosen.sparsity[0], {
      id: 'sparsity',
      scope: 'result',
      title: 'Choice of sparsity',
      x: 'λ₁',
      y: isPublished ? 'AICc' : 'BIC',
    }),
    ...tuningChart([alongFusion], chosen.fusion[0], {
      id: 'fusion',
      scope: 'result',
      title: 'Choice of fusion',
      x: 'λ₂',
      y: 'BIC',
    }),
    {
      kind: 'plot',
      id: 'scree',
      scope: 'group',
      title: titleIn('Factors of the noise', focus.group),
      caption: `The first ${where(conditions, { group: focus.group }).factors[0]} were taken for input that many series share within a bin.`,
      x: { label: 'Rank', whole: true },
      y: { label: 'Eigenvalue over the mean', fromZero: true },
      layers: [
        { mark: 'points', tone: 'ink', x: [...scree.rank], y: [...scree.eigenvalue] },
        { mark: 'rule', axis: 'y', at: 1, tone: 'muted', label: 'mean' },
      ],
    },
  ];
}

export function grangerCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const { edges, conditions } = tables;
  const [members, count] = [seriesMembers(focusedSlice(slices, focus), parameters), conditions.group.length];
  const [map] = networkCharts(edges, members, focus, LABELS, (row) => ({
    kind: edges.groups[row] === count ? 0 : edges.groups[row] > 1 ? 1 : 2,
  }));
  const most = [edges.weight, edges.separate].reduce(
    (all, values) => values.reduce((own, value) => Math.max(own, Math.abs(value)), all),
    0,
  );
  const matrix = (id: string, title: string, values: Float64Array): MatrixChart => ({
    ...columnCharts(edges, values, members, focus, { ...LABELS, id, title })[1],
    most,
  });
  // A pair's rows are consecutive, in the order of the conditions.
  const others = conditions.group.flatMap((other, place) =>
    other === focus.group || (count > 3 && place !== (conditions.group.indexOf(focus.group) + 1) % count)
      ? []
      : matrix(
          `less-${place + 1}`,
          `Difference from ${other}`,
          edges.weight.map((weight, row) => weight - edges.weight[row - (row % count) + place]),
        ),
  );
  const kinds: NetworkChart['kinds'] = [
    { label: 'in all conditions', tone: 'ink' },
    { label: 'in some', tone: 0 },
    { label: 'in this one alone', tone: 1 },
  ];
  return [
    count > 1 ? { ...map, kinds, remark: 'An arrow raises, and a bar lowers.' } : map,
    ...pairChart(input),
    matrix('joint', count > 1 ? 'Joint fit' : 'Fit', edges.weight),
    ...(count > 1 ? [matrix('separate', 'Separate fit', edges.separate), ...others] : []),
    ...stabilityChart(edges, members, focus),
    ...fitCharts(input),
  ];
}
