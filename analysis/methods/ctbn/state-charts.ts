/** The conversion from spikes to states, made again from the spikes and the stored cuts. */
import { range } from 'd3-array';
import type { Layer, PlotChart, RasterChart } from '../../charts/chart.ts';
import { rasterSpikes } from '../../charts/density.ts';
import { titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import type { Span } from '../../data/intervals.ts';
import type { Unit } from '../../data/session.ts';
import { timeAxisLabel } from '../../data/slice.ts';
import { timesIn } from '../../data/times.ts';
import { focusedSlice, unitsNamed } from '../../pairs/focus.ts';
import type { Axis } from '../../switching/axis.ts';
import type { Path } from '../../switching/overlay.ts';
import { stateAxis, stateNames, statePath, staysIn } from './conversion.ts';
import type { CtbnTables, Parameters } from './declaration.ts';

/** In time constants. */
const LONGEST_SHOWN = 100;
const MOST_ROWS = 30;
const CURVE_POINTS = 80;

function survivalLayers(stays: number[], mean: number, tone: number, label: string): Layer[] {
  if (stays.length < 2) return [];
  stays.sort((a, b) => b - a);
  const ranks = [
    ...new Set(range(CURVE_POINTS + 1).map((point) => Math.round(stays.length ** (point / CURVE_POINTS)))),
  ].reverse();
  const end = Math.min(stays[0], mean * Math.log(stays.length));
  return [
    {
      mark: 'line',
      tone,
      label,
      x: ranks.map((rank) => stays[rank - 1]),
      y: ranks.map((rank) => rank / stays.length),
    },
    { mark: 'line', tone, dashed: true, x: [0, end], y: [1, Math.exp(-end / mean)] },
  ];
}

export function stateCharts({
  tables,
  slices,
  parameters,
  focus,
}: ChartInput<Parameters, CtbnTables>): [RasterChart[], PlotChart[]] {
  const slice = focusedSlice(slices, focus);
  const states = where(tables.states, { group: focus.group });
  const units = unitsNamed(slice, new Set(states.unit));
  const axis = stateAxis(slice, units, parameters);
  if (units.length === 0 || axis.segments.length === 0) return [[], []];
  const names = stateNames(parameters.states);
  const pathOf = (unit: Unit, over: Axis): Path =>
    statePath(
      unit,
      over,
      [...where(states, { unit: unit.name }).cut.subarray(1)].map((cut) => cut * parameters.memory),
      parameters,
    );

  const [laid] = axis.segments;
  const { zero } = laid.segment;
  const start = laid.from - laid.shift - zero;
  const domain: Span = [start, start + Math.min(laid.to - laid.from, LONGEST_SHOWN * parameters.memory)];
  const opening = {
    ...laid,
    to: laid.from + domain[1] - start,
    last: laid.first + Math.floor((domain[1] - start) / axis.tick),
  };
  const timeOf = (tick: number): number => Math.max(start, start + (tick - laid.first - 1) * axis.tick);
  const shown = units.slice(0, MOST_ROWS);
  const spans = shown.flatMap((unit, row) => {
    const { times, states: entered } = pathOf(unit, { ...axis, segments: [opening] });
    return Array.from(entered, (state, at) => ({
      state,
      row,
      span: [timeOf(times[at]), timeOf(times[at + 1] ?? opening.last + 1)] as Span,
    }));
  });
  const raster: RasterChart = {
    kind: 'raster',
    id: 'states',
    scope: 'group',
    title: titleIn('From spikes to states', focus.group),
    caption: `The start of the analysed time. Unshaded is ${names[0]}. A unit rises at a spike, and falls as its recent rate decays.`,
    x: { label: timeAxisLabel(slice), domain },
    rowLabel: 'Unit',
    rowCount: shown.length,
    units: shown.map(({ name }) => name),
    blocks: [],
    gaps: [],
    spikes: rasterSpikes(
      shown.map(({ spikes }) => ({ times: timesIn(spikes, zero + domain[0], zero + domain[1]), zero })),
      domain,
    ),
    ribbons: range(1, names.length).map((state) => ({
      label: names[state],
      tone: state,
      spans: spans
        .filter((one) => one.state === state && one.span[1] > one.span[0])
        .map(({ row, span }) => ({ row, span })),
    })),
  };

  const stays = units
    .filter(({ name }) => name === focus.unit)
    .map((unit): PlotChart => {
      const [path, { stay }] = [pathOf(unit, axis), where(states, { unit: unit.name })];
      return {
        kind: 'plot',
        id: 'stays',
        scope: 'unit-and-group',
        title: titleIn(`${unitTitle(unit.name)}: length of stays`, focus.group),
        caption: `Dashed lines are the exponential stays that the paper assumes.${slice.window ? ' Stays that a trial’s ends cut off are not drawn.' : ''}`,
        x: { label: 'Length (s)', fromZero: true },
        y: { label: 'Share at least this long', log: true },
        layers: names.flatMap((name, state) =>
          survivalLayers(
            staysIn(path, state, axis).map((ticks) => ticks * axis.tick),
            stay[state],
            state,
            name,
          ),
        ),
      };
    });
  return [[raster], stays];
}
