import type { Layer, Chart, PlotChart, Tone } from '../../charts/chart.ts';
import { titleIn } from '../../charts/network.ts';
import { sliceTone, trialRaster, unitTitle } from '../../charts/raster.ts';
import type { ChartInput, Tables } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { gapsIn } from '../../data/intervals.ts';
import { observedTime, timeAxisLabel } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { PARAMETERS } from './declaration.ts';
import type { Parameters, TABLES } from './declaration.ts';

type Rates = Tables<typeof TABLES>['rates'];

const RATE_AXIS = { label: 'Rate (spikes/s)', fromZero: true };

/** The band and the line of one curve, broken where the unit was not observed. Bins are drawn with flat tops. */
function curveLayers(rates: Rates, slice: Slice, tone: Tone, label?: string): [band: Layer, line: Layer] {
  const unit = slice.units.filter(({ name }) => name === rates.unit[0]);
  const observed = observedTime(slice, unit);
  const sides = rates.estimator[0] === 'histogram' ? [-0.5, 0.5] : [0];
  const x: number[] = [];
  const rows: number[] = [];
  for (const [row, time] of rates.time.entries()) {
    if (!slice.window && row > 0 && gapsIn(observed, rates.time[row - 1], time).length > 0) {
      x.push(time);
      rows.push(-1);
    }
    x.push(...sides.map((side) => time + side * rates.width[row]));
    rows.push(...sides.map(() => row));
  }
  const [y, low, high] = [rates.rate, rates.low, rates.high].map((values) =>
    rows.map((row) => values[row] ?? NaN),
  );
  return [
    { mark: 'band', tone, x, low, high },
    { mark: 'line', tone, x, y, ...(label === undefined ? {} : { label }) },
  ];
}

export function intensityCharts({
  tables,
  parameters,
  slices,
  focus,
}: ChartInput<Parameters, Tables<typeof TABLES>>): Chart[] {
  const own = where(tables.rates, { unit: focus.unit });
  const [first] = parameters.estimator;
  const curves = slices.map((slice) =>
    curveLayers(
      where(own, { group: slice.group, estimator: first }),
      slice,
      sliceTone(slices, slice),
      slice.group ?? undefined,
    ),
  );
  const layers = [...curves.map(([band]) => band), ...curves.map(([, line]) => line)];
  const raster = trialRaster(slices, focus.unit);
  const caption = `${PARAMETERS.estimator.options[first]} rate, with its pointwise 95% band.`;
  const plot = { kind: 'plot', x: raster.x, y: RATE_AXIS } satisfies Partial<PlotChart>;
  const charts: Chart[] = [
    { ...raster, caption, below: { y: RATE_AXIS, layers } },
    { ...plot, id: 'rate', scope: 'unit', title: `${unitTitle(focus.unit)}: firing rate`, caption, layers },
  ];
  const slice = slices.find(({ group }) => group === focus.group);
  if (!slice || parameters.estimator.length < 2) return charts;
  const compared = parameters.estimator.map(
    (estimator, tone) =>
      curveLayers(
        where(own, { group: slice.group, estimator }),
        slice,
        tone,
        PARAMETERS.estimator.options[estimator],
      )[1],
  );
  return charts.toSpliced(1, 0, {
    ...plot,
    x: { ...raster.x, label: timeAxisLabel(slice) },
    id: 'estimators',
    scope: 'unit-and-group',
    title: titleIn(`${unitTitle(focus.unit)}: estimators compared`, focus.group),
    layers: compared.toReversed(),
  });
}
