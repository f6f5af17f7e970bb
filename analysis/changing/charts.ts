/** The charts that all methods of time-varying networks share. */
import { mean, quantile, range } from 'd3-array';
import { CURSOR_TONE } from '../charts/chart.ts';
import type {
  HeatChart,
  Layer,
  MatrixChart,
  NetworkChart,
  PlotChart,
  RasterChart,
  StripChart,
} from '../charts/chart.ts';
import { focusedEdge, titleIn } from '../charts/network.ts';
import { unitTitle } from '../charts/raster.ts';
import { linkKey } from '../pairs/edges.ts';
import { unitPhrase } from '../pairs/focus.ts';
import { duration } from '../wording.ts';
import { sessionActivity, trialActivity, trialEvents } from './activity.ts';
import { nearest } from './courses.ts';
import type { Course } from './courses.ts';
import { momentMaps, snapshots } from './maps.ts';
import { timeText, viewOf } from './view.ts';
import type { ChangingInput, View } from './view.ts';

const MOST_ROWS = 20;
const MOST_COLUMNS = 400;
/** The map and the matrix of any courses at the moment in focus. */
export function momentCharts(
  input: ChangingInput,
  { id, title }: { id: string; title: string },
): [NetworkChart, MatrixChart] {
  const [map, matrix] = momentMaps(viewOf(input), title);
  return [
    { ...map, id, moments: undefined },
    { ...matrix, id: `${id}-matrix` },
  ];
}

function lagText({ lag }: Course): string {
  return lag === 0 ? 'same bin' : duration(lag);
}

/** Some courses, in the order in which they peak. */
function heatChart(view: View): HeatChart[] {
  const { drawn, times, x, input } = view;
  if (drawn.length === 0) return [];
  const { edges } = input;
  const changing = new Set(
    edges.source.flatMap((source, row) =>
      edges.changes[row] && edges.group[row] === input.focus.group ? linkKey(source, edges.target[row]) : [],
    ),
  );
  const changes = ({ source, target }: Course): number => Number(changing.has(linkKey(source, target)));
  const usualSize = ({ weight }: Course): number => mean(weight, (value) => Math.abs(value)) ?? 0;
  const rows = drawn
    .toSorted((a, b) => changes(b) - changes(a) || usualSize(b) - usualSize(a))
    .slice(0, MOST_ROWS)
    .sort((a, b) => a.peak - b.peak);
  const hasLags = new Set(rows.map(({ lag }) => lag)).size > 1;
  // The times need not be even: a cell far from any is in a gap.
  const [length, steps] = [x.domain[1] - x.domain[0], times.slice(1).map((time, at) => time - times[at])];
  const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1] ?? length;
  const columns = Math.min(MOST_COLUMNS, Math.round(length / Math.min(length, ...steps)));
  const places = range(columns).map((column) => {
    const time = x.domain[0] + ((column + 0.5) * length) / columns;
    const at = nearest(times, time);
    return Math.abs(times[at] - time) <= usual ? at : -1;
  });
  return [
    {
      kind: 'heat',
      id: 'courses',
      scope: 'group',
      title: titleIn('Edges over time', input.focus.group),
      caption: `${drawn.length > MOST_ROWS ? `${MOST_ROWS} of ${drawn.length} edges, those that change and then the strongest` : 'Every edge that is ever on the map'}, in the order of their peaks. Grey: no estimate.`,
      x,
      y: {
        label: 'Edge',
        units: rows.map(
          (row) =>
            `${row.source} ${row.directed ? 'to' : 'and'} ${row.target}${hasLags ? `, ${lagText(row)}` : ''}`,
        ),
      },
      pairs: rows.map(({ source, target }) => [source, target]),
      columns,
      values: rows.flatMap(({ weight }) =>
        places.map((at) => (Number.isFinite(weight[at]) ? weight[at] : null)),
      ),
      valueLabel: input.labels.weightLabel,
      signed: true,
      // The ends of a course are noisy, and would otherwise set the scale.
      most:
        quantile(
          rows.flatMap(({ weight }) => [...weight]),
          0.98,
          (value) => Math.abs(value),
        ) || undefined,
      cursor: times[view.at],
    },
  ];
}

/** The picked pair's courses or, if it has none, those of the pair with most evidence. */
function focusedCourses({ all, input: { edges, focus } }: View): { own: Course[]; row: number } {
  for (const pair of [focus.pair, null]) {
    const row = focusedEdge(edges, { ...focus, pair });
    const own = all.filter(
      ({ source, target }) => source === edges.source[row] && target === edges.target[row],
    );
    if (own.length > 0) return { own, row };
  }
  return { own: [], row: -1 };
}

function courseChart(view: View): PlotChart[] {
  const { times, x, input, slice } = view;
  const { own, row } = focusedCourses(view);
  if (own.length === 0) return [];
  const [{ source, target, directed }, { changes, changeTime, significant }] = [own[0], input.edges];
  const verdict = !significant[row]
    ? 'It is not reported.'
    : changes[row] === null
      ? ''
      : changes[row]
        ? `It changes, most at ${timeText(view, nearest(times, changeTime[row]))}.`
        : 'It shows no change beyond chance.';
  const toneOf = (place: number): Layer['tone'] => (own.length > 1 ? [0, 1, 3, 4, 5][place % 5] : 'ink');
  const isUnit = input.members.some((member) => 'spikes' in member);
  const events = view.inTrial ? trialEvents(slice) : [];
  return [
    {
      kind: 'plot',
      id: 'course',
      scope: 'pair',
      title: titleIn(
        `${isUnit ? unitTitle(source) : source} ${directed ? 'to' : 'and'} ${isUnit ? unitPhrase(target) : target}`,
        input.focus.group,
      ),
      caption: [verdict, input.labels.band].filter(Boolean).join(' '),
      x,
      y: { label: input.labels.weightLabel, fromZero: true },
      layers: [
        { mark: 'rule', axis: 'y', at: 0, tone: 'muted' },
        ...events.map(({ label, time }, place): Layer => ({
          mark: 'rule',
          axis: 'x',
          at: time,
          tone: 7 - place,
          label,
        })),
        ...own.map(({ low, high }, place): Layer => ({
          mark: 'band',
          tone: toneOf(place),
          x: times,
          low: [...low],
          high: [...high],
        })),
        ...own.map((course, place): Layer => ({
          mark: 'line',
          tone: toneOf(place),
          ...(own.length > 1 && { label: lagText(course) }),
          x: times,
          y: [...course.weight],
        })),
        { mark: 'rule', axis: 'x', at: times[view.at], tone: CURSOR_TONE, label: 'on the map' },
      ],
    },
  ];
}

function activityChart(view: View): RasterChart[] {
  const { slice, input, times, frames } = view;
  if (times.length === 0) return [];
  const fitted = new Set(frames[0].nodes.map(({ name }) => name));
  const members = input.members.filter(({ name }) => fitted.has(name));
  const target = focusedCourses(view).own.at(0)?.target ?? input.focus.unit;
  const charts = view.inTrial
    ? trialActivity({ ...slice, units: slice.units.filter((unit) => members.includes(unit)) }, target)
    : [sessionActivity(slice, members, view.x.domain)];
  return charts.map((chart) => ({ ...chart, cursor: times[view.at] }));
}

/** By id: `map`, `raster`, `course`, `courses`, `snapshots` and `matrix`. Those with nothing to show are left out. */
export function changingCharts(
  input: ChangingInput,
): (NetworkChart | RasterChart | PlotChart | HeatChart | StripChart | MatrixChart)[] {
  const view = viewOf(input);
  const [map, matrix] = momentMaps(view, 'Connections');
  return [map, ...activityChart(view), ...courseChart(view), ...heatChart(view), ...snapshots(view), matrix];
}
