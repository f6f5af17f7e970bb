import { least, max } from 'd3-array';
import { changingCharts } from '../../changing/charts.ts';
import type { Chart, Layer, MatrixChart, NetworkChart, PlotChart } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import type { ChartInput, Focus } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import type { Slice } from '../../data/slice.ts';
import { focusedSlice } from '../../pairs/focus.ts';
import { seriesMembers } from '../../series/parameters.ts';
import { rounded } from '../../wording.ts';
import type { OnlineTables, Parameters } from './declaration.ts';
import { METHODS } from './models.ts';
import type { Method } from './models.ts';
import { BURN_IN } from './tabulate.ts';

type Input = ChartInput<Parameters, OnlineTables>;

const TONES: Record<Method, Layer['tone']> = {
  driftingLasso: 'ink',
  driftingRidge: 4,
  steadyLasso: 1,
  steadyRidge: 3,
};
const NAMES = Object.keys(METHODS) as Method[];

const labelsOf = ({ source }: Parameters): Pick<NetworkChart, 'weightLabel' | 'signs'> => ({
  weightLabel: source === 'signal' ? 'Weight (SD per SD)' : 'Weight (spikes per spike)',
  signs: ['raises', 'lowers'],
});

/** The picked pair if it has a course, or else the clearest change, or else the clearest edge. */
function shownPair({ tables: { edges, courses }, focus }: Input): Focus['pair'] {
  const own = where(edges, { group: focus.group });
  const changing = least(
    [...own.changes.keys()].filter((row) => own.changes[row]),
    (row) => own.changeP[row],
  );
  const candidates = [
    focus.pair ? focusedEdge(own, focus) : -1,
    changing ?? -1,
    focusedEdge(own, { ...focus, pair: null }),
  ];
  const row = candidates.find((at) =>
    courses.source.some(
      (source, place) =>
        source === own.source[at] &&
        courses.target[place] === own.target[at] &&
        courses.group[place] === focus.group,
    ),
  );
  return row === undefined ? null : [String(own.source[row]), String(own.target[row])];
}

/** The shared chart of a course with its epochs and burn-in, and the same course beside the baselines'. */
function courseCharts(course: PlotChart, { tables, focus }: Input): PlotChart[] {
  const [source, target] = focus.pair ?? [];
  const edge = where(tables.edges, { source, target, group: focus.group });
  const own = where(tables.courses, { source, target, group: focus.group, lag: edge.lag[0] });
  const x = [...own.time];
  const [low, high] = [
    Math.min(0, ...own.low.filter(Number.isFinite)),
    Math.max(0, ...own.high.filter(Number.isFinite)),
  ];
  const early = [x[0], x[Math.floor(BURN_IN * x.length)]];
  const burnIn: Layer = {
    mark: 'band',
    tone: 4,
    label: 'burn-in',
    x: early,
    low: [low, low],
    high: [high, high],
  };
  const epochs: Layer = { mark: 'line', tone: 5, dashed: true, label: 'by epoch', x, y: [...own.epoch] };
  const caption = edge.withRate[0]
    ? course.caption?.replace(
        'It shows no change beyond chance.',
        'It varies, but not clearly beyond what the target’s rate would explain.',
      )
    : course.caption;
  const first = { ...course, caption, layers: [burnIn, ...course.layers, epochs] };
  if (!own.steadyRidge.some(Number.isFinite)) return [first];
  const lines = NAMES.toReversed().map((method): Layer => ({
    mark: 'line',
    tone: TONES[method],
    label: METHODS[method],
    x,
    y: [...own[method === 'driftingLasso' ? 'weight' : method]],
  }));
  return [
    first,
    {
      ...course,
      id: 'methods',
      title: `${course.title}, by each filter`,
      caption: 'A steady filter averages all that came before. The batch lasso uses all of the data at once.',
      layers: [{ mark: 'rule', axis: 'y', at: edge.lasso[0], tone: 'muted', label: 'batch lasso' }, ...lines],
    },
  ];
}

function partCharts({ tables, parameters, slices, focus }: Input): MatrixChart[] {
  const members = seriesMembers(focusedSlice(slices, focus), parameters);
  const labels = labelsOf(parameters);
  const matrix = (weight: Float64Array): MatrixChart =>
    networkCharts(
      { ...tables.edges, weight, significant: Array.from(weight, Number.isFinite) },
      members,
      focus,
      labels,
    )[1];
  const blank = parameters.follow === 'linked' ? ' Blank pairs were not followed.' : '';
  return [
    {
      ...matrix(tables.edges.constant),
      id: 'constant',
      title: titleIn('Constant part of each weight', focus.group),
      caption: `Where each walk began, which the data tell apart from the drift only roughly.${blank}`,
    },
    {
      ...matrix(tables.edges.drift),
      id: 'drift',
      title: titleIn('How fast each weight drifts', focus.group),
      caption: `The SD of each walk over a minute. It is never zero, even for a constant edge.${blank}`,
      weightLabel: 'Drift of the weight in a minute',
      unsigned: true,
    },
  ];
}

function filterCharts({ tables, parameters, focus }: Input): PlotChart[] {
  const { group } = focus;
  const lines = (valuesOf: (own: OnlineTables['forecasts']) => Float64Array): Layer[] =>
    NAMES.toReversed().flatMap((method): Layer[] => {
      const own = where(tables.forecasts, { group, method: METHODS[method] });
      const y = [...valuesOf(own)];
      return y.some(Number.isFinite)
        ? [{ mark: 'line', tone: TONES[method], label: METHODS[method], x: [...own.time], y }]
        : [];
    });
  const reference = where(tables.forecasts, { group, method: METHODS.steadyRidge }).error;
  const shared = { kind: 'plot', scope: 'group', x: { label: 'Time (s)' } } as const;
  const charts: PlotChart[] = [
    {
      ...shared,
      id: 'forecasts',
      title: titleIn('Forecasts one bin ahead', group),
      caption:
        'Of the targets that were followed. A drifting filter does better than a steady one only where weights change.',
      y: { label: `Squared error over ${parameters.compare ? 'the steady ridge’s' : 'the variance'}` },
      layers: lines(({ error }) => error.map((own, at) => own / (reference.at(at) ?? 1))),
    },
    {
      ...shared,
      id: 'particles',
      title: titleIn('Effective particles', group),
      caption:
        'The fewest in each span of a course, averaged. After a fall to a few, the band is too narrow for a while.',
      y: { label: 'Particles', domain: [0, parameters.particles] },
      layers: lines(({ effective }) => effective),
    },
  ];
  return charts.filter(({ layers }) => layers.length > 0);
}

function tuningChart({ tables, focus }: Input): PlotChart[] {
  const own = where(tables.penalties, { group: focus.group, method: METHODS.driftingLasso });
  if (!(Number(max(own.drift)) > own.drift[0])) return [];
  const chosen = where(own, { chosen: true });
  const curves = [...new Set(own.constant)].map((constant, tone): Layer => {
    const { drift, error } = where(own, { constant });
    return { mark: 'line', tone, label: `λ₁ = ${rounded(constant, 2)}`, x: [...drift], y: [...error] };
  });
  return [
    {
      kind: 'plot',
      id: 'tuning',
      scope: 'group',
      title: titleIn('Choice of penalties', focus.group),
      x: { label: 'λ₂', log: true },
      y: { label: 'Squared error over the variance' },
      layers: [
        ...curves,
        { mark: 'points', tone: 'ink', label: 'chosen', x: [...chosen.drift], y: [...chosen.error] },
      ],
    },
  ];
}

export function onlineCharts(given: Input): Chart[] {
  const input = { ...given, focus: { ...given.focus, pair: shownPair(given) } };
  const { tables, parameters, slices, focus } = input;
  const shared = changingCharts({
    edges: tables.edges,
    courses: tables.courses,
    members: seriesMembers(focusedSlice(slices, focus), parameters),
    slices,
    focus,
    labels: {
      ...labelsOf(parameters),
      band: 'The filter lags behind a change, and its band of 95% of the particles is descriptive.',
    },
    clock: 'session',
  });
  return [
    ...shared.flatMap((chart): Chart[] => (chart.kind === 'plot' ? courseCharts(chart, input) : [chart])),
    ...partCharts(input),
    ...filterCharts(input),
    ...tuningChart(input),
  ];
}

/** The courses of the targets that have finished. */
export function previewCharts(
  tables: OnlineTables,
  parameters: Parameters,
  slices: Slice[],
  group: string | null,
): Chart[] {
  const focus = { group, unit: String(tables.edges.source[0]), pair: null };
  return onlineCharts({ tables, parameters, slices, focus }).filter(({ id }) =>
    ['map', 'course', 'courses'].includes(id),
  );
}
