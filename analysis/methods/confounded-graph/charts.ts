import { range } from 'd3-array';
import type { Chart, Layer, NetworkChart, PlotChart } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { clearest } from '../../pairs/edges.ts';
import { focusedSlice } from '../../pairs/focus.ts';
import { columnCharts, stabilityChart, tuningChart } from '../../selection/charts.ts';
import type { ConfoundedTables, Parameters } from './declaration.ts';

type Input = ChartInput<Parameters, ConfoundedTables>;

const LABELS: Pick<NetworkChart, 'weightLabel' | 'signs'> = {
  weightLabel: 'Partial correlation',
  signs: ['vary together', 'vary oppositely'],
};
const NAMES: Record<string, string> = {
  joint: 'JNE',
  kernel: 'Ke-CLIME',
  regressed: 'Re-CLIME',
  plain: 'CLIME',
};
const TITLES: Record<string, string> = {
  joint: 'Average network (JNE)',
  kernel: 'Smoothed fit (Ke-CLIME)',
  regressed: 'Confounder regressed out (Re-CLIME)',
};
const MOST_COURSES = 5;

const plot = (
  { focus }: Input,
  id: string,
  title: string,
): Pick<PlotChart, 'kind' | 'id' | 'scope' | 'title'> => ({
  kind: 'plot',
  id,
  scope: 'group',
  title: titleIn(title, focus.group),
});
const confounderAxis = ({ parameters }: Input): PlotChart['x'] => ({
  label: parameters.confounder || 'Time in the recording (s)',
});

/** The focused pair, and the most modulated. */
function courseChart(input: Input): PlotChart[] {
  const { tables, focus } = input;
  const { edges } = tables;
  const modulated = clearest(
    Array.from(edges.modulation, (size, row) => (size > 0 && edges.group[row] === focus.group ? size : NaN)),
    MOST_COURSES,
  );
  const layers = [...new Set([focusedEdge(edges, focus), ...modulated])]
    .slice(0, MOST_COURSES)
    .flatMap((row, tone): Layer[] => {
      const own = where(tables.courses, {
        source: edges.source[row],
        target: edges.target[row],
        group: focus.group,
      });
      return own.weight.length > 0
        ? [
            {
              mark: 'line',
              tone,
              label: `${own.source[0]}–${own.target[0]}`,
              x: [...own.confounder],
              y: [...own.weight],
            },
          ]
        : [];
    });
  if (layers.length === 0) return [];
  const { confounder } = where(tables.points, { group: focus.group });
  const ticks: Layer = {
    mark: 'points',
    tone: 'muted',
    label: 'quantiles',
    x: [...confounder],
    y: [...confounder].map(() => 0),
  };
  const caption = 'The picked pair, and those that change most. Some change is chance.';
  return [
    {
      ...plot(input, 'courses', 'Edges along the confounder'),
      scope: 'pair',
      caption,
      x: confounderAxis(input),
      y: { label: 'Partial correlation', fromZero: true },
      layers: [ticks, ...layers],
    },
  ];
}

function fitCharts(input: Input): PlotChart[] {
  const { tables, parameters, focus } = input;
  const { group } = focus;
  const [tuning, points, units] = [
    where(tables.tuning, { group }),
    where(tables.points, { group }),
    where(tables.units, { group }),
  ];
  const paths = [...new Set(tuning.method)].map((method) => ({
    ...where(tuning, { method }),
    label: NAMES[String(method)],
  }));
  const [joint] = paths;
  const mark = joint.bound.length > 1 ? 'line' : 'points';
  const widths = Map.groupBy(where(tables.edges, { group }).bandwidth, (width) => width || Infinity);
  const ordered = [...widths.keys()].sort((a, b) => a - b);
  const bars = (y: number[]): Layer[] => [
    { mark: 'bars', tone: 'ink', edges: range(y.length + 1).map((at) => at - 0.5), y },
  ];
  const heldOut: PlotChart = {
    ...plot(input, 'held-out', 'Held-out likelihood'),
    caption: 'Under Ω⁰ alone it favours the inverse of the mean covariance, which is not the mean precision.',
    x: { label: 'Bound λ', log: true },
    y: { label: 'Log-likelihood of a trial' },
    layers: [
      ...paths.map(({ label, bound, heldOut: y }, tone): Layer => ({
        mark,
        tone,
        label,
        x: [...bound],
        y: [...y],
      })),
      { mark, tone: 0, dashed: true, label: 'JNE with R', x: [...joint.bound], y: [...joint.heldOutLocal] },
    ],
  };
  const bandwidths: PlotChart = {
    ...plot(input, 'bandwidths', 'Chosen bandwidths'),
    x: {
      label: 'Half-width, as a share of the trials',
      categories: ordered.map((width) => (width < Infinity ? String(width) : 'none')),
    },
    y: { label: 'Pairs', whole: true, fromZero: true },
    layers: bars(ordered.map((width) => Number(widths.get(width)?.length))),
  };
  return [
    {
      ...plot(input, 'positive', 'Positive edges of each unit'),
      x: { label: 'Unit', categories: units.unit.map(String) },
      y: { label: 'Selected edges', whole: true, domain: [0, Math.max(4, ...units.positive)] },
      layers: bars([...units.positive]),
    },
    ...tuningChart(
      [{ label: 'JNE', x: joint.bound, y: joint.criterion }],
      joint.bound[joint.chosen.indexOf(true)],
      {
        ...plot(input, 'tuning', 'Choice of the bound'),
        x: 'Bound λ',
        y: parameters.criterion.toUpperCase(),
      },
    ),
    ...(parameters.compare ? [heldOut] : []),
    ...(ordered.length > 1 ? [bandwidths] : []),
    {
      ...plot(input, 'samples', 'Trials behind each covariance'),
      x: confounderAxis(input),
      y: { label: 'Effective trials', fromZero: true },
      layers: [
        { mark: 'points', tone: 'ink', x: [...points.confounder], y: [...points.samples] },
        { mark: 'rule', axis: 'y', tone: 'muted', at: units.unit.length, label: 'units' },
      ],
    },
  ];
}

export function confoundedCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const { edges } = tables;
  const { units } = focusedSlice(slices, focus);
  const [map] = networkCharts(edges, units, focus, LABELS);
  if (map.nodes.length === 0) return [map];
  const fits = Object.entries({
    joint: edges.weight,
    ...(parameters.compare && { kernel: edges.kernel, regressed: edges.regressed }),
  });
  const most = fits.reduce(
    (all, [, values]) => values.reduce((own, value) => Math.max(own, Math.abs(value)), all),
    0,
  );
  const modulation = {
    ...LABELS,
    id: 'modulation',
    title: 'Change with the confounder',
    weightLabel: 'Mean size of the change',
  };
  return [
    map,
    ...courseChart(input),
    ...fits.map(([id, values]) => ({
      ...columnCharts(edges, values, units, focus, { ...LABELS, id, title: TITLES[id] })[1],
      most,
    })),
    ...(edges.modulation.some(Boolean)
      ? [columnCharts(edges, edges.modulation, units, focus, modulation)[1]]
      : []),
    ...stabilityChart(edges, units, focus),
    ...fitCharts(input),
  ];
}
