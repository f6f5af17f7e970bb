import { greatestIndex, max } from 'd3-array';
import type { Chart, HeatChart, Layer, PlotChart } from '../../charts/chart.ts';
import { RATE_AXIS } from '../../charts/histogram.ts';
import { titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { unitPoints } from '../../firing/unit-points.ts';
import { probability } from '../../wording.ts';
import type { Results, Settings } from './declaration.ts';
import { describeSpan, windowsOf } from './windows.ts';

function curveChart(
  { units, curves }: Results,
  unit: string,
  group: string | null,
  settings: Settings,
): PlotChart[] {
  const [curve, own] = [where(curves, { unit }), where(units, { unit })];
  if (curve.rate.length === 0) return [];
  // Two numbers are more often codes than amounts.
  const isNumeric = curve.value.length > 2 && curve.value.every(Number.isFinite);
  const [x, y] = [[...(isNumeric ? curve.value : curve.value.keys())], [...curve.rate]];
  const margin = (x[x.length - 1] - x[0]) / 25;
  const tests = Object.entries({ Tuning: own.q[0], 'Response against baseline': own.responseQ[0] })
    .filter(([, q]) => q >= 0)
    .map(([name, q]) => ` ${name}: ${probability(q, 'q')}.`);
  const baseline: Layer[] =
    own.baseline[0] >= 0
      ? [{ mark: 'rule', tone: 'muted', axis: 'y', at: own.baseline[0], label: 'baseline, over all levels' }]
      : [];
  const line: Layer[] = isNumeric ? [{ mark: 'line', tone: 'ink', x, y }] : [];
  return [
    {
      kind: 'plot',
      id: 'curve',
      scope: 'unit-and-group',
      title: titleIn(`${unitTitle(unit)}: tuning`, group),
      caption: `Mean rate from ${describeSpan(windowsOf(settings).response)}, with 95% intervals.${tests.join('')}`,
      x: {
        label: settings.column,
        ...(isNumeric
          ? { domain: [x[0] - margin, x[x.length - 1] + margin], whole: x.every(Number.isInteger) }
          : { categories: curve.level.map(String) }),
      },
      y: RATE_AXIS,
      layers: [
        ...baseline,
        ...line,
        { mark: 'points', tone: 'ink', x, y, low: [...curve.low], high: [...curve.high] },
      ],
    },
  ];
}

/** Only tuned units, since noise sorted by its own peaks looks like tuning. */
function populationChart({ units, curves }: Results, group: string | null, column: string): HeatChart[] {
  const byUnit = Map.groupBy(curves.unit.keys(), (row) => curves.unit[row]);
  const fullest = [...byUnit.values()].reduce((most, rows) => (rows.length > most.length ? rows : most), []);
  const levels = [...new Set([...fullest.map((row) => curves.level[row]), ...curves.level])].map(String);
  const rows = where(units, { tuned: true })
    .unit.map((unit) => {
      const rates = new Map(byUnit.get(unit)?.map((row) => [curves.level[row], curves.rate[row]]));
      const top = Number(max(rates.values()));
      const shares = levels.map((level) =>
        rates.has(level) ? Number((Number(rates.get(level)) / top).toPrecision(3)) : null,
      );
      return { unit: String(unit), shares, peak: greatestIndex(shares, (share) => share ?? 0) ?? 0 };
    })
    .sort((a, b) => a.peak - b.peak);
  if (rows.length < 2) return [];
  return [
    {
      kind: 'heat',
      id: 'population',
      scope: 'group',
      title: titleIn('Tuned units', group),
      caption: 'Ordered by the preferred level.',
      x: { label: column, categories: levels, domain: [-0.5, levels.length - 0.5] },
      y: { label: 'Unit', units: rows.map(({ unit }) => unit) },
      columns: levels.length,
      values: rows.flatMap(({ shares }) => shares),
      valueLabel: 'Rate over own peak',
    },
  ];
}

function responseChart(units: Results['units'], group: string | null): PlotChart[] {
  if (!units.baseline.some((rate) => rate >= 0)) return [];
  const top = Number(max([...units.baseline, ...units.response]));
  const points = (responsive: boolean, label: string): Layer => {
    const { baseline, response } = where(units, { responsive });
    return unitPoints(baseline, response, responsive ? 0 : 'muted', label);
  };
  return [
    {
      kind: 'plot',
      id: 'responses',
      scope: 'group',
      title: titleIn('Response against baseline', group),
      caption: 'One point a unit, over all levels.',
      x: { label: 'Baseline (spikes/s)', fromZero: true },
      y: { label: 'Response (spikes/s)', fromZero: true },
      square: true,
      layers: [
        { mark: 'line', tone: 'muted', x: [0, top], y: [0, top], dashed: true },
        points(false, 'Not shown to respond'),
        points(true, 'Responsive'),
      ],
    },
  ];
}

export function tuningCharts({
  tables,
  parameters,
  focus: { unit, group },
}: ChartInput<Settings, Results>): Chart[] {
  const shown = { units: where(tables.units, { group }), curves: where(tables.curves, { group }) };
  return [
    ...curveChart(shown, unit, group, parameters),
    ...populationChart(shown, group, parameters.column),
    ...responseChart(shown.units, group),
  ];
}
