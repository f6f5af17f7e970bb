import { changingCharts, momentCharts } from '../../changing/charts.ts';
import { coursesIn } from '../../changing/courses.ts';
import type { ChangingInput } from '../../changing/view.ts';
import type { Chart, Layer, PlotChart } from '../../charts/chart.ts';
import { titleIn } from '../../charts/network.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { timeAxisLabel } from '../../data/slice.ts';
import { focusedSlice } from '../../pairs/focus.ts';
import { seriesMembers } from '../../series/parameters.ts';
import { duration } from '../../wording.ts';
import type { DynamicTables, Parameters } from './declaration.ts';

type Input = ChartInput<Parameters, DynamicTables>;

function countChart({ tables, slices, focus }: Input): PlotChart[] {
  const { times, all } = coursesIn(tables.courses, focus.group);
  const layers = [true, false].flatMap((isLagged, tone): Layer[] => {
    const own = all.filter(({ lag }) => lag > 0 === isLagged);
    const y = times.map((_, at) => own.filter(({ active }) => active[at]).length);
    return y.some(Boolean)
      ? [{ mark: 'line', tone, label: isLagged ? 'lagged' : 'same bin', x: times, y }]
      : [];
  });
  const title = titleIn('Edges on the map', focus.group);
  const axes = {
    x: { label: timeAxisLabel(focusedSlice(slices, focus)) },
    y: { label: 'Edges', whole: true, fromZero: true },
  };
  return layers.length > 0 ? [{ kind: 'plot', id: 'count', scope: 'group', title, ...axes, layers }] : [];
}

function fitCharts({ tables, parameters, focus: { group } }: Input): PlotChart[] {
  const [tuning, descent] = [where(tables.tuning, { group }), where(tables.descent, { group })];
  if (tuning.error.length === 0) return [];
  const strides = Map.groupBy([...tuning.stride.keys()].slice(1), (row) => tuning.stride[row]);
  const plot = { kind: 'plot', scope: 'group' } as const;
  const along = (id: string, title: string, y: PlotChart['y'], values: Float64Array): PlotChart => ({
    ...plot,
    id,
    title: titleIn(title, group),
    caption: 'Each dashed line starts a stage, in which cycles cost ten times as much.',
    x: { label: 'Pass of the optimiser' },
    y,
    layers: [
      ...[...descent.pass]
        .filter((_, row) => descent.mu[row + 1] < descent.mu[row])
        .map((at): Layer => ({ mark: 'rule', axis: 'x', at, tone: 'muted' })),
      { mark: 'line', tone: 'ink', x: [...descent.pass], y: [...values] },
    ],
  });
  return [
    {
      ...plot,
      id: 'tuning',
      title: titleIn('Error on held-out trials', group),
      caption:
        'The lowest point is reported. If it is not under the dashed line, one graph for the whole trial predicts as well.',
      x: { label: 'Sparsity β', log: tuning.sparsity.every((value) => value > 0) },
      y: { label: 'Squared error over the variance' },
      layers: [
        { mark: 'rule', axis: 'y', at: tuning.error[0], tone: 'muted', label: 'one graph' },
        ...[...strides].flatMap(([stride, rows], tone): Layer[] => {
          const curve = {
            tone,
            x: rows.map((row) => tuning.sparsity[row]),
            y: rows.map((row) => tuning.error[row]),
          };
          return [
            { mark: 'line', ...curve },
            { mark: 'points', ...curve, label: `knots ${duration(stride * Number(parameters.bin))} apart` },
          ];
        }),
      ],
    },
    along('descent', 'Convergence of the fit', { label: 'Squared error and penalty' }, descent.score),
    ...(descent.cycles.every((value) => value > 0)
      ? [along('cycles', 'Same-bin cycles', { label: 'Acyclicity penalty', log: true }, descent.cycles)]
      : []),
  ];
}

export function dynamicCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const { edges, courses } = tables;
  const isLinear = parameters.form === 'linear';
  const view: ChangingInput = {
    edges,
    courses,
    slices,
    focus,
    members: seriesMembers(focusedSlice(slices, focus), parameters),
    labels: {
      weightLabel: !isLinear
        ? 'Strength'
        : parameters.source === 'spikes'
          ? 'Spikes added per spike'
          : 'Coefficient',
      signs: ['raises', 'lowers'],
      band: isLinear
        ? 'Refitted without the penalty. The band is 90% at each time, and ignores the selection.'
        : 'Any band is 90% at each time, from refits to halves, and ignores the shrinkage.',
    },
  };
  const matrices = [...new Set(courses.lag)]
    .sort((a, b) => a - b)
    .map((lag) => {
      const id = `lag-${Math.round(lag / Number(parameters.bin))}`;
      const title = lag === 0 ? 'Same-bin edges' : `Edges of lag ${duration(lag)}`;
      return momentCharts({ ...view, courses: where(courses, { lag }) }, { id, title })[1];
    });
  return [
    ...changingCharts(view).filter(({ id }) => id !== 'matrix'),
    ...matrices,
    ...countChart(input),
    ...fitCharts(input),
  ];
}
