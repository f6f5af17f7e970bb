import { extent, range } from 'd3-array';
import type { Chart, Layer, PlotChart, Tone } from '../../charts/chart.ts';
import { titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { residualCharts } from '../../point-process/residual-charts.ts';
import { percent, rounded } from '../../wording.ts';
import { percentileInterval } from './bootstrap.ts';
import { METHOD_NAMES, QUANTITIES } from './declaration.ts';
import type { BootstrapTables, Method, Parameters } from './declaration.ts';
import { countDrawing, intensityDrawing } from './fit-charts.ts';
import type { Drawing } from './fit-charts.ts';
import { recordingOf } from './prepare.ts';
import { MODEL } from './tabulate.ts';

type Input = ChartInput<Parameters, BootstrapTables>;

const BINS = 20;
const NAMES = { spontaneous: 'rate μ', branching: 'branching η', decay: 'decay β', jump: 'jump α' };

const toneOf = (method: Method): Tone =>
  method === 'wald' ? 'muted' : Object.keys(METHOD_NAMES).indexOf(method) - 1;
/** Sets several series side by side within a category. */
const offset = (place: number, count: number): number => (0.7 * (place - (count - 1) / 2)) / count;

function overview({ tables, parameters }: Input): PlotChart {
  const names = [...new Set(tables.units.unit.map(String))];
  const groups = [...new Set(tables.units.group)];
  return {
    kind: 'plot',
    id: 'branching',
    scope: 'result',
    title: 'Spikes added by each spike',
    caption: `With ${percent(parameters.level)} percentile intervals (${METHOD_NAMES[parameters.schemes[0]].toLowerCase()}).`,
    x: { label: 'Unit', categories: names },
    y: { label: 'Branching ratio η', fromZero: true },
    layers: groups.map((group, place): Layer => {
      const { unit, branching, low, high } = where(tables.units, { group });
      return {
        mark: 'points',
        ...(groups.length > 1 ? { tone: place, label: String(group) } : { tone: 'ink' }),
        x: unit.map((name) => names.indexOf(String(name)) + offset(place, groups.length)),
        y: [...branching],
        low: [...low],
        high: [...high],
      };
    }),
  };
}

function forest(intervals: BootstrapTables['intervals'], { schemes, level }: Parameters): Drawing {
  const methods: Method[] = ['wald', ...schemes];
  const { estimate } = where(intervals, { method: 'wald' });
  const relative = (ends: Float64Array): number[] => Array.from(ends, (end, place) => end / estimate[place]);
  return {
    caption: `${percent(level)} intervals for the spontaneous rate, branching ratio, decay and jump. The bootstrap’s are percentiles.`,
    x: {
      label: 'Parameter and its estimate',
      categories: QUANTITIES.map((name, place) => `${NAMES[name]} = ${rounded(estimate[place], 2)}`),
    },
    y: { label: 'Relative to the estimate' },
    layers: methods.map((method, place): Layer => {
      const { low, high } = where(intervals, { method });
      return {
        mark: 'points',
        tone: toneOf(method),
        label: METHOD_NAMES[method],
        x: QUANTITIES.map((_, at) => at + offset(place, methods.length)),
        y: QUANTITIES.map(() => 1),
        low: relative(low),
        high: relative(high),
      };
    }),
  };
}

function kernel(
  { jump, decay }: BootstrapTables['replicates'],
  fitted: { jump: number; decay: number },
  level: number,
): Drawing {
  const lags = range(61).map((step) => step / 15 / fitted.decay);
  const bands = lags.map((lag) =>
    percentileInterval(
      jump.map((height, row) => height && height * Math.exp(-decay[row] * lag)),
      level,
    ),
  );
  const x = lags.map((lag) => 1000 * lag);
  return {
    x: { label: 'Time since the spike (ms)', domain: [0, x[x.length - 1]] },
    y: { label: 'Added rate (spikes/s)', fromZero: true },
    layers: [
      {
        mark: 'band',
        tone: 'hawkes',
        label: `${percent(level)} band at each time`,
        x,
        low: bands.map(([low]) => low),
        high: bands.map(([, high]) => high),
      },
      {
        mark: 'line',
        tone: 'hawkes',
        label: 'fitted kernel',
        x,
        y: lags.map((lag) => fitted.jump * Math.exp(-fitted.decay * lag)),
      },
    ],
  };
}

/** Values that span more than a factor of ten get a log axis, if they may. */
function histograms(
  byScheme: [Method, number[]][],
  estimate: number,
  label: string,
  mayBeLog: boolean,
): Drawing {
  const [least = 0, most = 1] = extent([...byScheme.flatMap(([, values]) => values), estimate]);
  const log = mayBeLog && most > 10 * least;
  const [forth, back] = log ? [Math.log, Math.exp] : [Number, Number];
  const width = (forth(most) - forth(least) || 0.01) / BINS;
  const edges = range(BINS + 1).map((edge) => back(forth(least) + edge * width));
  const steps = byScheme.map(([method, values]): Layer => {
    const y: number[] = Array(BINS).fill(0);
    for (const value of values) y[Math.min(BINS - 1, Math.floor((forth(value) - forth(least)) / width))]++;
    return { mark: 'steps', tone: toneOf(method), label: METHOD_NAMES[method], edges, y };
  });
  return {
    x: { label, log },
    y: { label: 'Replicates', whole: true, fromZero: true },
    layers: [...steps, { mark: 'rule', tone: 'ink', label: 'estimate', axis: 'x', at: estimate }],
  };
}

export function bootstrapCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const key = { unit: focus.unit, group: focus.group };
  const fit = where(tables.units, key);
  const slice = slices.find(({ group }) => group === focus.group);
  const unit = slice?.units.find(({ name }) => name === focus.unit);
  if (fit.unit.length === 0 || !slice || !unit) return [overview(input)];
  const chart = (id: string, title: string, drawing: Drawing): PlotChart => ({
    kind: 'plot',
    id,
    scope: 'unit-and-group',
    title: titleIn(`${unitTitle(focus.unit)}: ${title}`, focus.group),
    ...drawing,
  });
  const [spontaneous, branching, decay, jump] = QUANTITIES.map((name) => fit[name][0]);
  const model = { spontaneous, branching: [branching], decay: [decay || 1] };
  const recording = recordingOf(slice, unit, parameters);
  const drawn = parameters.schemes.map(
    (method) => [method, where(tables.replicates, { ...key, method })] as const,
  );
  const times = drawn.map(([method, own]): [Method, number[]] => [
    method,
    [...own.decay].filter(Boolean).map((speed) => 1000 / speed),
  ]);
  const ratios = drawn.map(([method, own]): [Method, number[]] => [method, [...own.branching]]);
  const curves = [
    { model: MODEL, tone: 'hawkes' as const, label: 'Self-exciting', note: fit.caution[0] ?? undefined },
  ];
  const remark = 'A fitted one tends to stay well inside it.';
  const [ks, ...residuals] = residualCharts(tables, focus, { curves, spikes: fit.spikes[0], remark });
  const ifExcited = (charts: () => PlotChart[]): PlotChart[] => (branching > 0 ? charts() : []);
  return [
    overview(input),
    ...ifExcited(() => [
      chart('intervals', 'intervals', forest(where(tables.intervals, key), parameters)),
      chart('kernel', 'kernel', kernel(drawn[0][1], { jump, decay }, parameters.level)),
    ]),
    ks,
    chart('intensity', 'fitted rate', intensityDrawing(recording, model)),
    chart('count', 'cumulative count', countDrawing(recording, model)),
    ...ifExcited(() => [
      chart(
        'branching-replicates',
        'replicates of η',
        histograms(ratios, branching, 'Branching ratio η', false),
      ),
      chart(
        'time-replicates',
        'replicates of 1/β',
        histograms(times, 1000 / decay, 'Time constant 1/β (ms)', true),
      ),
    ]),
    ...residuals,
  ];
}
