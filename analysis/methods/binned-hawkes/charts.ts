import { max, range, rollup } from 'd3-array';
import type { Chart, HeatChart, Layer, PlotChart, Tone } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import type { Slice } from '../../data/slice.ts';
import { binCounts } from '../../data/times.ts';
import { focusedSlice } from '../../pairs/focus.ts';
import { residualCharts } from '../../point-process/residual-charts.ts';
import { duration, rounded } from '../../wording.ts';
import { METHODS } from './declaration.ts';
import type { BinnedTables, Method, Parameters } from './declaration.ts';
import { kernelCharts, methodTone } from './kernel-charts.ts';
import { binnedSegments } from './prepare.ts';

type Input = ChartInput<Parameters, BinnedTables>;

const MOST_BINS = 200;
const MOST_TRACES = 8;

function branchingChart({ tables, focus: { group } }: Input, names: string[]): HeatChart {
  const { branching } = where(tables.estimates, { group, method: 'mcem' });
  const count = names.length;
  return {
    kind: 'heat',
    id: 'branching',
    scope: 'group',
    title: titleIn('Branching matrix', group),
    caption: 'Every estimate, reported or not. The diagonal is self-excitation.',
    x: { label: 'Target', categories: names, domain: [-0.5, count - 0.5] },
    y: { label: 'Source', units: names },
    columns: count,
    values: range(count ** 2).map((cell) => branching[(cell % count) * count + Math.floor(cell / count)]),
    valueLabel: 'Spikes per source spike',
  };
}

/** The first bins, with windows laid end to end. */
function countsChart({ parameters, focus }: Input, slice: Slice, names: string[]): HeatChart {
  const bin = Number(parameters.bin);
  const units = slice.units.filter(({ name }) => names.includes(name));
  const segments = binnedSegments(slice, units, bin).slice(0, MOST_BINS);
  const rows = units.map(({ spikes }) =>
    segments
      .flatMap(({ start, stop }) => [
        ...binCounts(spikes, start, Math.min(stop, start + MOST_BINS * bin), bin),
      ])
      .slice(0, MOST_BINS),
  );
  return {
    kind: 'heat',
    id: 'counts',
    scope: 'group',
    title: titleIn(`The first ${rows[0].length} bins`, focus.group),
    x: {
      label: segments.length > 1 ? 'Fitted time, windows end to end (s)' : 'Fitted time (s)',
      domain: [0, rows[0].length * bin],
    },
    y: { label: 'Unit', units: names },
    columns: rows[0].length,
    values: rows.flat(),
    valueLabel: `Spikes in ${duration(bin)}`,
  };
}

function traceCharts({ tables, parameters, focus: { group } }: Input): PlotChart[] {
  const traces = where(tables.traces, { group });
  const last = max(traces.iteration) ?? 0;
  const final = where(traces, { iteration: last });
  const shown = [...final.source.keys()]
    .sort((a, b) => final.branching[b] - final.branching[a])
    .slice(0, MOST_TRACES);
  const lines = (column: 'branching' | 'time', scale: number): Layer[] =>
    shown.map((row, tone: Tone) => {
      const [source, target] = [final.source[row], final.target[row]];
      const own = where(traces, { source, target });
      return {
        mark: 'line',
        tone,
        label: `${source} to ${target}`,
        x: [...own.iteration],
        y: Array.from(own[column], (value) => scale * value),
      };
    });
  const chart = (id: string, title: string, y: PlotChart['y'], layers: Layer[]): PlotChart => ({
    kind: 'plot',
    id,
    scope: 'group',
    title: titleIn(title, group),
    x: { label: 'Iteration', whole: true, domain: [0, last] },
    y,
    layers,
  });
  const effective = rollup(
    traces.iteration.keys(),
    ([row]) => traces.effective[row],
    (row) => traces.iteration[row],
  );
  const samples: Layer = { mark: 'line', tone: 'ink', x: [...effective.keys()], y: [...effective.values()] };
  return [
    chart(
      'branching-trace',
      'The largest weights by iteration',
      { label: 'Spikes per source spike', fromZero: true },
      lines('branching', 1),
    ),
    chart(
      'time-trace',
      'Their time constants by iteration',
      { label: 'Time constant (ms)', log: true },
      lines('time', 1000),
    ),
    ...(parameters.sampler === 'importance'
      ? [
          chart(
            'samples-trace',
            'Effective samples by iteration',
            { label: 'Samples', domain: [0, parameters.samples] },
            [samples],
          ),
        ]
      : []),
  ];
}

export function binnedCharts(input: Input): Chart[] {
  const { tables, slices, focus, parameters } = input;
  const slice = focusedSlice(slices, focus);
  const names = where(tables.units, { group: focus.group, method: 'mcem' }).unit.map(String);
  const [map] = networkCharts(tables.edges, slice.units, focus, {
    weightLabel: 'Spikes per source spike',
    signs: ['excites', 'inhibits'],
  });
  if (names.length === 0) return [map];
  const row = focusedEdge(tables.edges, focus);
  const pair =
    row < 0 ? [names[0], names[0]] : [tables.edges.source[row], tables.edges.target[row]].map(String);
  const own = where(tables.units, { unit: focus.unit, group: focus.group });
  const curves = (own.method as Method[]).map((method, place) => ({
    model: method,
    tone: methodTone(method),
    label: METHODS[method],
    note: `distance ${rounded(own.distance[place], 2)}`,
  }));
  const remark = where(tables.fits, { group: focus.group }).imputed[0]
    ? 'These times were drawn from the fit, which flatters it.'
    : 'These are the exact times.';
  return [
    ...kernelCharts(tables, focus.group, { names, pair, bin: Number(parameters.bin) }),
    branchingChart(input, names),
    ...(names.length > 1 ? [map] : []),
    countsChart(input, slice, names),
    ...traceCharts(input),
    ...residualCharts(tables, focus, { curves, spikes: own.spikes[0], remark }),
  ];
}
