import { mean } from 'd3-array';
import type { Chart, Layer, PlotChart } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { observedSegments } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { correlogram } from '../../point-process/correlogram.ts';
import { probability, rounded } from '../../wording.ts';
import type { Parameters } from './declaration.ts';
import type { HawkesTables } from './tabulate.ts';

type Input = ChartInput<Parameters, HawkesTables>;

/** The most kernels drawn over one another. */
const MOST_KERNELS = 40;

function lagEdges({ maxLag, lagBins }: Parameters, from: number): number[] {
  return Array.from({ length: lagBins - from + 1 }, (_, edge) => (1000 * maxLag * (from + edge)) / lagBins);
}

/** The target's rate around the source's spikes, with the kernel drawn up from the rate that it leaves unexplained. */
function pairChart(
  { tables, parameters }: Input,
  slice: Slice,
  names: [string, string],
  style: Pick<Layer, 'tone' | 'note'>,
): Pick<PlotChart, 'kind' | 'x' | 'y' | 'layers'> {
  const { maxLag, lagBins } = parameters;
  const units = names.flatMap((name) => slice.units.filter((unit) => unit.name === name));
  const { counts, exposures } = correlogram(
    units[0].spikes,
    units[1].spikes,
    observedSegments(slice, units),
    maxLag / lagBins,
    lagBins,
  );
  const rates = Array.from(counts, (count, bin) => count / exposures[bin] || 0);
  const { estimate } = where(tables.kernels, { group: slice.group, source: names[0], target: names[1] });
  const kernel = estimate.length > 0 ? [...estimate] : rates.slice(lagBins).fill(0);
  const level = mean(kernel, (value, bin) => rates[lagBins + bin] - value) ?? 0;
  return {
    kind: 'plot',
    x: {
      label: names[0] === names[1] ? 'Lag (ms)' : `Lag of ${names[1]} after ${names[0]} (ms)`,
      domain: [-1000 * maxLag, 1000 * maxLag],
    },
    y: { label: `Rate of ${names[1]} (spikes/s)`, fromZero: true },
    layers: [
      { mark: 'bars', tone: 'muted', label: 'correlogram', edges: lagEdges(parameters, -lagBins), y: rates },
      {
        mark: 'steps',
        ...style,
        label: 'fitted kernel',
        edges: lagEdges(parameters, 0),
        y: kernel.map((value) => Math.max(level + value, 0)),
      },
    ],
  };
}

function connectionChart(input: Input, slice: Slice): PlotChart[] {
  const { edges } = input.tables;
  const row = focusedEdge(edges, input.focus);
  const [source, target] = [edges.source[row], edges.target[row]];
  if (row < 0 || source === null || target === null) return [];
  const verdict = edges.significant[row] ? `${rounded(edges.weight[row], 2)} per spike` : 'not reported';
  const note = Number.isNaN(edges.q[row])
    ? `not tested: ${edges.caution[row] ?? 'too few spikes'}`
    : `${verdict}, ${probability(edges.q[row], 'q')}`;
  const tone = edges.significant[row] ? (edges.weight[row] > 0 ? 'excitation' : 'inhibition') : 'ink';
  return [
    {
      ...pairChart(input, slice, [source, target], { tone, note }),
      id: 'pair',
      scope: 'pair',
      title: titleIn(`${unitTitle(source)} to ${target}`, slice.group),
      caption:
        'A peak in the correlogram that the kernel does not follow is explained by other units or by the baseline.',
    },
  ];
}

function historyChart(input: Input, slice: Slice): PlotChart[] {
  const { unit, group } = input.focus;
  if (where(input.tables.units, { unit, group }).unit.length === 0) return [];
  return [
    {
      ...pairChart(input, slice, [unit, unit], { tone: 'ink' }),
      id: 'history',
      scope: 'unit-and-group',
      title: titleIn(`${unitTitle(unit)} on itself`, group),
      caption: 'A dip at the shortest lags is the refractory period, and a peak is bursting.',
    },
  ];
}

function kernelsChart({ tables, parameters, focus }: Input): PlotChart[] {
  const reported = where(tables.edges, { group: focus.group, significant: true });
  const kernels = where(tables.kernels, { group: focus.group });
  const rows = [...reported.score.keys()]
    .sort((a, b) => reported.score[b] - reported.score[a])
    .slice(0, MOST_KERNELS);
  if (rows.length === 0) return [];
  const signs = rows.map((row) => reported.weight[row] > 0);
  const layers = rows.map((row, rank): Layer => {
    const { lag, estimate } = where(kernels, { source: reported.source[row], target: reported.target[row] });
    const label = signs.indexOf(signs[rank]) === rank ? { label: signs[rank] ? 'excites' : 'inhibits' } : {};
    return {
      mark: 'line',
      tone: signs[rank] ? 'excitation' : 'inhibition',
      ...label,
      x: Array.from(lag, (seconds) => 1000 * seconds),
      y: [...estimate],
    };
  });
  return [
    {
      kind: 'plot',
      id: 'kernels',
      scope: 'group',
      title: titleIn(
        rows.length < reported.score.length ? `The ${rows.length} clearest kernels` : 'Reported kernels',
        focus.group,
      ),
      x: { label: 'Lag (ms)', domain: [0, 1000 * parameters.maxLag] },
      y: { label: 'Change in the target’s rate (spikes/s)', fromZero: true },
      layers: [{ mark: 'rule', tone: 'muted', axis: 'y', at: 0 }, ...layers],
    },
  ];
}

export function hawkesCharts(input: Input): Chart[] {
  const { tables, slices, focus } = input;
  const slice = slices.find(({ group }) => group === focus.group) ?? slices[0];
  const [map, matrix] = networkCharts(tables.edges, slice.units, focus, {
    weightLabel: 'Spikes per source spike',
    signs: ['excites', 'inhibits'],
  });
  return [
    map,
    ...connectionChart(input, slice),
    matrix,
    ...kernelsChart(input),
    ...historyChart(input, slice),
  ];
}
