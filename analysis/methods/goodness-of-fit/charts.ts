import { min } from 'd3-array';
import type { Chart, GridChart, Layer, PlotChart } from '../../charts/chart.ts';
import { titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { probability } from '../../wording.ts';
import { MODELS, PARAMETERS } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import type { FitTables } from './run.ts';

type Input = ChartInput<Parameters, FitTables>;

const NAMES = PARAMETERS.models.options;
/** The 95% points of Kolmogorov's law and of the normal. */
const KOLMOGOROV_95 = 1.358;
const NORMAL_95 = 1.96;

function verdictGrid({ tables, parameters, focus }: Input): GridChart {
  const verdicts = where(tables.verdicts, { group: focus.group });
  const models = MODELS.filter((model) => parameters.models.includes(model));
  const byUnit = Map.groupBy(verdicts.unit.keys(), (row) => String(verdicts.unit[row]));
  const cellOf = (row: number): GridChart['cells'][number][number] => {
    if (verdicts.rejected[row] === null) return { text: 'no verdict', state: 'none' };
    if (!verdicts.rejected[row]) return { text: probability(verdicts.p[row]), state: 'pass' };
    return { text: String(verdicts.failure[row]).split(', ')[0], state: 'fail' };
  };
  return {
    kind: 'grid',
    id: 'verdicts',
    scope: 'group',
    title: titleIn('Which model describes each unit?', focus.group),
    caption:
      'A rejected model shows the clearest way in which it fails. One that is not rejected is not thereby true.',
    units: [...byUnit.keys()],
    columns: models.map((model) => NAMES[model]),
    cells: [...byUnit.values()].map((rows) => rows.map(cellOf)),
    states: ['not rejected', 'rejected'],
  };
}

function unitCharts({ tables, focus }: Input): PlotChart[] {
  const key = { unit: focus.unit, group: focus.group };
  const verdicts = where(tables.verdicts, key);
  const [quantiles, serial] = [where(tables.quantiles, key), where(tables.serial, key)];
  const models = MODELS.filter((model) => quantiles.model.includes(model));
  if (models.length === 0) return [];
  const root = Math.sqrt(min(verdicts.spikes) ?? 1);
  const margin = KOLMOGOROV_95 / root;
  const expected = [...where(quantiles, { model: models[0] }).expected];

  /** The band and each model's quantiles, with both passed through `shown`. */
  const quantileLayers = (
    xOf: (share: number) => number,
    shown: (value: number, share: number) => number,
    notes: boolean,
  ): Layer[] => [
    {
      mark: 'band',
      tone: 'muted',
      label: '95% band',
      x: expected.map(xOf),
      low: expected.map((share) => shown(Math.max(0, share - margin), share)),
      high: expected.map((share) => shown(Math.min(1, share + margin), share)),
    },
    ...models.map((model): Layer => {
      const row = verdicts.model.indexOf(model);
      const outcome = verdicts.rejected[row] ? 'rejected' : 'not rejected';
      const note =
        verdicts.rejected[row] === null ? 'no verdict' : `${outcome}, ${probability(verdicts.p[row])}`;
      const y = Array.from(where(quantiles, { model }).observed, (value, place) =>
        shown(value, expected[place]),
      );
      return {
        mark: 'line',
        tone: model,
        label: NAMES[model],
        ...(notes ? { note } : {}),
        x: expected.map(xOf),
        y,
      };
    }),
  ];
  const longest = Math.log(root ** 2 / 2);
  const exponential = (share: number): number => Math.min(2 * longest, -Math.log1p(-share));
  const lags = [...where(serial, { model: models[0] }).lag];
  const chart = (id: string, title: string): Pick<PlotChart, 'kind' | 'id' | 'scope' | 'title'> => ({
    kind: 'plot',
    id,
    scope: 'unit-and-group',
    title: titleIn(`${unitTitle(focus.unit)}: ${title}`, focus.group),
  });
  return [
    {
      ...chart('ks', 'KS plot'),
      caption:
        'A true model follows the diagonal. The band is for a model known in advance; the verdict allows for fitting, and also checks counts and drift.',
      square: true,
      x: { label: 'Uniform quantile', domain: [0, 1] },
      y: { label: 'Quantile of rescaled intervals', domain: [0, 1] },
      layers: quantileLayers(
        (share) => share,
        (value) => value,
        true,
      ),
    },
    {
      ...chart('ks-difference', 'distance from the diagonal'),
      caption:
        'Above zero at the left: too few short intervals, as with refractoriness. Below zero: too many, as with bursts.',
      x: { label: 'Uniform quantile', domain: [0, 1] },
      y: { label: 'Observed minus expected quantile' },
      layers: quantileLayers(
        (share) => share,
        (value, share) => value - share,
        false,
      ),
    },
    {
      ...chart('qq', 'Q–Q plot'),
      caption: 'The same intervals against the exponential law, which shows the longest ones.',
      square: true,
      x: {
        label: 'Exponential quantile',
        domain: [0, Math.min(longest, exponential(expected[expected.length - 1]))],
      },
      y: { label: 'Rescaled interval', fromZero: true },
      layers: [
        { mark: 'line', tone: 'muted', dashed: true, x: [0, longest], y: [0, longest] },
        ...quantileLayers(
          exponential,
          (value, share) => (exponential(share) <= longest ? exponential(value) : NaN),
          false,
        ).slice(1),
      ],
    },
    {
      ...chart('serial', 'serial correlation'),
      caption: 'Under a true model the rescaled intervals are independent.',
      x: { label: 'Intervals apart', domain: [lags[0], lags[lags.length - 1]] },
      y: { label: 'Correlation' },
      layers: [
        {
          mark: 'band',
          tone: 'muted',
          label: '95% band',
          x: lags,
          low: lags.map(() => -NORMAL_95 / root),
          high: lags.map(() => NORMAL_95 / root),
        },
        ...models.map((model): Layer => ({
          mark: 'line',
          tone: model,
          label: NAMES[model],
          x: lags,
          y: [...where(serial, { model }).correlation],
        })),
      ],
    },
  ];
}

export function goodnessOfFitCharts(input: Input): Chart[] {
  const [ks, ...others] = unitCharts(input);
  return ks ? [ks, verdictGrid(input), ...others] : [verdictGrid(input)];
}
