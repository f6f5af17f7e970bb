import type { Chart, Layer, PlotChart } from '../../charts/chart.ts';
import { networkCharts, titleIn } from '../../charts/network.ts';
import type { ChartInput, Tables } from '../../contract/analysis.ts';
import { rowCount, where } from '../../contract/table.ts';
import { rounded } from '../../wording.ts';
import { BETWEEN_AREAS } from './steps.ts';
import type { TABLES } from './tables.ts';

type Fitted = Tables<typeof TABLES>;

const SIGNS: [string, string] = ['Rates rise together', 'Rates move oppositely'];

function signedPoints(x: Float64Array, y: Float64Array, weights: Float64Array): Layer[] {
  return [1, -1].flatMap((sign, index): Layer[] => {
    const pick = (values: Float64Array): number[] => [...values.filter((_, row) => sign * weights[row] > 0)];
    const tone = sign > 0 ? 'excitation' : 'inhibition';
    return pick(x).length > 0 ? [{ mark: 'points', x: pick(x), y: pick(y), tone, label: SIGNS[index] }] : [];
  });
}

function stepChart(steps: Fitted['steps'], group: string | null): PlotChart {
  const shortLabel = (step: string | null, at: number): string =>
    Number.isFinite(steps.upTo[at])
      ? `≤ ${rounded(steps.upTo[at])}`
      : step === BETWEEN_AREAS
        ? 'Two areas'
        : 'Unknown';
  return {
    kind: 'plot',
    id: 'steps',
    scope: 'group',
    title: titleIn('Where the edges are', group),
    caption: 'The penalty is learnt from these shares: it is lower where edges are commoner.',
    x: steps.upTo.some(Number.isFinite)
      ? { label: 'Distance (µm)', categories: steps.step.map(shortLabel) }
      : { label: 'Pairs of units', categories: steps.step.map(String) },
    y: { label: 'Pairs that are edges (%)', fromZero: true },
    layers: Array.from(steps.edges, (found, step) => ({
      mark: 'bars',
      edges: [step - 0.3, step + 0.3],
      y: [(100 * found) / steps.pairs[step]],
      tone: 0,
    })),
  };
}

function distanceChart(pairs: Fitted['edges'], group: string | null): PlotChart {
  const { distance, weight } = where(pairs, { significant: true });
  const farthest = pairs.distance.reduce((most, apart) => (apart > most ? apart : most), 1);
  return {
    kind: 'plot',
    id: 'distance',
    scope: 'group',
    title: titleIn('Strength against distance', group),
    caption: 'One point an edge. The axis spans all the pairs.',
    x: { label: 'Distance (µm)', domain: [0, 1.03 * farthest] },
    y: { label: 'Absolute partial correlation', domain: [0, 1] },
    layers: signedPoints(distance, weight.map(Math.abs), weight),
  };
}

function attenuationChart(edges: Fitted['edges'], group: string | null): PlotChart {
  const from = [...edges.countCorrelation, ...edges.rateCorrelation].some((value) => value < 0) ? -1 : 0;
  return {
    kind: 'plot',
    id: 'attenuation',
    scope: 'group',
    title: titleIn('Rate against count correlation', group),
    caption: 'One point an edge. Poisson noise makes counts less correlated than the rates behind them.',
    x: { label: 'Correlation of spike counts', domain: [from, 1] },
    y: { label: 'Correlation of log rates', domain: [from, 1] },
    square: true,
    layers: [
      { mark: 'line', x: [from, 1], y: [from, 1], dashed: true, tone: 'muted' },
      ...signedPoints(edges.countCorrelation, edges.rateCorrelation, edges.weight),
    ],
  };
}

export function charts({ tables, slices, focus }: ChartInput<unknown, Fitted>): Chart[] {
  const { group } = focus;
  const steps = where(tables.steps, { group });
  if (rowCount(steps) === 0) return [];
  const units = slices.find((slice) => slice.group === group)?.units ?? [];
  const edges = where(tables.edges, { group, significant: true });
  const found = rowCount(edges) > 0;
  return [
    ...networkCharts(tables.edges, units, focus, { weightLabel: 'Partial correlation', signs: SIGNS }),
    ...(found && rowCount(steps) > 1 ? [stepChart(steps, group)] : []),
    ...(edges.distance.some(Number.isFinite) ? [distanceChart(where(tables.edges, { group }), group)] : []),
    ...(found ? [attenuationChart(edges, group)] : []),
  ];
}
