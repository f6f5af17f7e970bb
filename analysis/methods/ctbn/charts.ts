import type { Chart, HeatChart, Layer, PlotChart } from '../../charts/chart.ts';
import { networkCharts, titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { splitList } from '../../contract/parameters.ts';
import { where } from '../../contract/table.ts';
import { pairCorrelogram } from '../../independence/charts.ts';
import { focusedSlice } from '../../pairs/focus.ts';
import { timeStep } from '../../pairs/lag-bins.ts';
import { allNamed } from '../../wording.ts';
import { stateNames } from './conversion.ts';
import type { CtbnTables, Parameters } from './declaration.ts';
import { stateCharts } from './state-charts.ts';

type Input = ChartInput<Parameters, CtbnTables>;

const MOST_WITH_INTERVALS = 9;

/** The intensity matrix under each state of the parents, laid out as one row each. */
function switchingCharts({ tables, parameters, focus: { unit, group } }: Input): (HeatChart | PlotChart)[] {
  const own = where(tables.switching, { unit, group });
  if (own.unit.length === 0) return [];
  const names = stateNames(parameters.states);
  const rows = [...own.unit.keys()];
  const kindOf = (row: number): string => `${names[own.from[row]]} to ${names[own.to[row]]}`;
  const kinds = [...new Set(rows.filter((row) => own.switches[row] > 0).map(kindOf))];
  const settings = [...new Set(own.parents)];
  const parts = settings.map((setting) => (setting === null ? [] : splitList(setting)));
  const labels = parts.map(
    (states) => states.map((state) => state.slice(state.lastIndexOf(' ') + 1)).join(', ') || 'any',
  );
  const parents = parts[0].map((state) => state.slice(0, state.lastIndexOf(' ')));
  const label = parents.length > 0 ? `State of ${allNamed('unit', parents)}` : 'No parent is reported';
  const scope = 'unit-and-group';
  const intervals: PlotChart = {
    kind: 'plot',
    id: 'switching',
    scope,
    title: titleIn(`${unitTitle(unit)}: switching rates`, group),
    caption: 'With 95% posterior intervals, which take the stays to be exponential.',
    x: { label, categories: labels },
    y: { label: 'Switches/s', fromZero: true },
    layers: kinds.map((kind, tone): Layer => {
      const alike = rows.filter((row) => kindOf(row) === kind);
      const [y, low, high] = [own.rate, own.low, own.high].map((column) => alike.map((row) => column[row]));
      const shift = (0.5 * (tone + 0.5)) / kinds.length - 0.25;
      return {
        mark: 'points',
        tone,
        label: kind,
        x: alike.map((row) => settings.indexOf(own.parents[row]) + shift),
        y,
        low,
        high,
      };
    }),
  };
  const heat: HeatChart = {
    kind: 'heat',
    id: 'intensities',
    scope,
    title: titleIn(`${unitTitle(unit)}: intensity matrices`, group),
    x: { label: 'Switch', domain: [-0.5, kinds.length - 0.5], categories: kinds },
    y: { label, domain: [-0.5, labels.length - 0.5], categories: labels },
    columns: kinds.length,
    values: settings.flatMap((setting) =>
      kinds.map(
        (kind) =>
          own.rate[rows.findIndex((row) => own.parents[row] === setting && kindOf(row) === kind)] ?? null,
      ),
    ),
    valueLabel: 'Switches/s',
  };
  return [
    ...(settings.length <= MOST_WITH_INTERVALS ? [intervals] : []),
    ...(parents.length > 0 ? [heat] : []),
  ];
}

export function ctbnCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const { edges } = tables;
  const slice = focusedSlice(slices, focus);
  const [other, name] = parameters.method === 'score' ? [edges.byTests, 'tests'] : [edges.byScore, 'score'];
  const [map, matrix] = networkCharts(
    edges,
    slice.units,
    focus,
    {
      weightLabel: `Log of the factor on rises${parameters.robust ? '' : ' over falls'}`,
      signs: ['raises', 'lowers'],
    },
    (row) => ({
      dashed: !other[row],
    }),
  );
  const [raster, stays] = stateCharts(input);
  const step = timeStep(slice) || 1e-6;
  const width = step * Math.max(1, Math.round(parameters.memory / 10 / step));
  const bins = { width, side: Math.ceil((3 * parameters.memory) / width), grid: 0 };
  return [
    { ...map, remark: `The search by ${name} finds the solid links too, and not the dashed ones.` },
    ...raster,
    ...switchingCharts(input),
    ...stays,
    ...pairCorrelogram(edges, slice, focus, bins),
    matrix,
  ];
}
