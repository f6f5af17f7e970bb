import { mean, range } from 'd3-array';
import type { Chart, HeatChart, PlotChart } from '../../charts/chart.ts';
import { networkCharts, titleIn } from '../../charts/network.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import type { Span } from '../../data/intervals.ts';
import type { Unit } from '../../data/session.ts';
import type { Slice } from '../../data/slice.ts';
import { drawnEdges, focusedPair, focusedSlice, lagAxis, pairTitle, unitPhrase } from '../../pairs/focus.ts';
import { reachOf } from '../../pairs/lag-bins.ts';
import { repeatAxisLabel, repeatedTrials, tidyTime } from '../../pairs/repeated-trials.ts';
import type { JointTables, Parameters } from './declaration.ts';
import { binUnit, jointPsthOf } from './joint.ts';

function pairCharts(slice: Slice, pair: Unit[], parameters: Parameters): Chart[] {
  const width = Number(parameters.bin);
  const repeats = repeatedTrials(slice, width, undefined, Number(parameters.driftBlocks));
  const [source, target] = pair.map(({ spikes }) => binUnit(spikes, repeats, width));
  const { bins } = source;
  const { raw, predictor, normalised } = jointPsthOf(source, target);
  const edges = range(bins + 1).map((edge) => tidyTime(repeats.from + edge * width));
  const domain: Span = [edges[0], edges[bins]];
  const titled = (
    id: string,
    what: string,
    caption: string,
  ): Pick<Chart, 'id' | 'scope' | 'title' | 'caption'> => ({
    id,
    scope: 'pair',
    title: titleIn(`${pairTitle(pair)}: ${what}`, slice.group),
    caption,
  });
  const [x, y] = pair.map(({ name }) => ({
    label: repeatAxisLabel(slice).replace(/ \(s\)$/, () => `, ${unitPhrase(name)} (s)`),
    domain,
  }));
  const heat = (values: Float64Array, valueLabel: string): Omit<HeatChart, 'id' | 'scope' | 'title'> => ({
    kind: 'heat',
    x,
    y,
    columns: bins,
    values: Array.from(values, (value) => (Number.isFinite(value) ? value : null)),
    valueLabel,
  });
  const diagonal = (values: Float64Array, lag: number): number[] =>
    range(Math.max(0, -lag), bins - Math.max(0, lag)).map((bin) => values[(bin + lag) * bins + bin]);
  const lags = { width, side: bins >> 1, grid: 0 };
  const overTime: PlotChart = {
    ...titled(
      'coincidences',
      'coincidences',
      'The diagonal of the joint PSTH, beside what the two mean responses would give.',
    ),
    kind: 'plot',
    x: { label: repeatAxisLabel(slice), domain },
    y: { label: `Coincidences per ${repeats.noun} and bin`, fromZero: true },
    layers: [
      { mark: 'bars', tone: 'muted', label: 'observed', edges, y: diagonal(raw, 0) },
      { mark: 'steps', tone: 'ink', label: 'predicted', edges, y: diagonal(predictor, 0) },
    ],
  };
  const overLag: PlotChart = {
    ...titled(
      'lags',
      'correlation by lag',
      'The mean along each diagonal. A broad hump means that the two rates vary together between trials.',
    ),
    kind: 'plot',
    x: lagAxis(pair, reachOf(lags), 's'),
    y: { label: 'Mean correlation', fromZero: true },
    layers: [
      {
        mark: 'bars',
        tone: 'muted',
        edges: drawnEdges(lags).map((edge) => edge / 1000),
        y: range(-lags.side, lags.side + 1).map((lag) => mean(diagonal(normalised, lag)) ?? NaN),
      },
    ],
  };
  return [
    {
      ...titled(
        'normalised',
        'normalised joint PSTH',
        'Correlation across trials, with the mean responses taken out. Above the diagonal, the unit on the vertical axis fires later.',
      ),
      ...heat(normalised, 'Correlation'),
      signed: true,
    },
    overTime,
    overLag,
    {
      ...titled('raw', 'raw joint PSTH', 'It includes what the two mean responses give by chance.'),
      ...heat(raw, `Spike pairs per ${repeats.noun}`),
    },
  ];
}

export function jointCharts({
  tables,
  slices,
  focus,
  parameters,
}: ChartInput<Parameters, JointTables>): Chart[] {
  const slice = focusedSlice(slices, focus);
  const pair = focusedPair(tables.edges, slice, focus)?.pair;
  const network = networkCharts(tables.edges, slice.units, focus, {
    weightLabel: 'Correlation in the same bin',
    signs: ['more coincidences', 'fewer coincidences'],
  });
  return [...(pair ? pairCharts(slice, pair, parameters) : []), ...(slice.units.length > 2 ? network : [])];
}
