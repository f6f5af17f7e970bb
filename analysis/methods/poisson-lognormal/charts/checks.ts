/** Whether the model fits the counts, and whether the chains agree. */
import { extent } from 'd3-array';
import type { Layer, PlotChart } from '../../../charts/chart.ts';
import { titleIn } from '../../../charts/network.ts';
import { rowCount, where } from '../../../contract/table.ts';
import type { Fitted } from './graph.ts';

function predictiveChart(
  { count, variance, varianceLow, varianceHigh }: Fitted['units'],
  group: string | null,
): PlotChart {
  const outside = variance.filter(
    (value, unit) => value < varianceLow[unit] || value > varianceHigh[unit],
  ).length;
  const ends = extent(count) as number[];
  const x = [...count];
  return {
    kind: 'plot',
    id: 'mean-variance',
    scope: 'group',
    title: titleIn('Does the model fit the counts?', group),
    caption: `One point a unit; ${outside} of ${count.length} lie outside the range of data simulated from the posterior.`,
    x: { label: 'Mean count', log: true },
    y: { label: 'Variance of the count', log: true },
    layers: [
      { mark: 'line', x: ends, y: ends, dashed: true, tone: 'muted', label: 'Poisson' },
      {
        mark: 'points',
        x,
        y: x.map(() => NaN),
        low: [...varianceLow],
        high: [...varianceHigh],
        tone: 'muted',
        label: 'model, 95% range',
      },
      { mark: 'points', x, y: [...variance], tone: 0, label: 'observed' },
    ],
  };
}

export function checkCharts(
  units: Fitted['units'],
  traces: Fitted['traces'],
  group: string | null,
): PlotChart[] {
  if (rowCount(traces) === 0) return [];
  const layers = [...new Set(traces.chain)].map((chain, tone): Layer => {
    const { sweep, meanSize } = where(traces, { chain });
    return { mark: 'line', x: [...sweep], y: [...meanSize], tone, label: `chain ${chain}` };
  });
  const traced: PlotChart = {
    kind: 'plot',
    id: 'traces',
    scope: 'group',
    title: titleIn('Do the chains agree?', group),
    caption: 'Converged chains overlap and show no trend.',
    x: { label: 'Sweep' },
    y: { label: 'Mean absolute partial correlation' },
    layers,
  };
  return [...(units.varianceLow.some(Number.isFinite) ? [predictiveChart(units, group)] : []), traced];
}
