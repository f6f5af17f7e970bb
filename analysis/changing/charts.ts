/** The view that all methods of time-varying networks share. */
import { greatest, max, mean, quantile, range } from 'd3-array';
import { CURSOR_TONE } from '../charts/chart.ts';
import type {
  Axis,
  HeatChart,
  Layer,
  MatrixChart,
  NetworkChart,
  NetworkNode,
  PlotChart,
  RasterChart,
  StripChart,
} from '../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../charts/network.ts';
import { unitTitle } from '../charts/raster.ts';
import type { Focus } from '../contract/analysis.ts';
import type { TableOf } from '../contract/table.ts';
import type { Span } from '../data/intervals.ts';
import { timeAxisLabel } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { linkKey } from '../pairs/edges.ts';
import { focusedSlice, unitPhrase } from '../pairs/focus.ts';
import { duration, rounded } from '../wording.ts';
import { sessionActivity, trialActivity, trialEvents } from './activity.ts';
import { coursesIn, momentOf, nearest } from './courses.ts';
import type { Course, Courses } from './courses.ts';
import type { CHANGING_EDGES, COURSES } from './tables.ts';

export interface ChangingInput {
  edges: TableOf<typeof CHANGING_EDGES>;
  courses: TableOf<typeof COURSES>;
  /** The slice's own units or channels, as `seriesMembers` gives them. */
  members: readonly NetworkNode[];
  slices: readonly Slice[];
  focus: Focus;
  labels: Pick<NetworkChart, 'weightLabel' | 'signs'> & { band?: string };
  /** What the courses' times are counted on. By default the trial, if there are trials. */
  clock?: 'trial' | 'session';
}

/** What every chart of the view is made from. */
interface View extends Courses {
  input: ChangingInput;
  slice: Slice;
  inTrial: boolean;
  x: Axis & { domain: Span };
  /** The place in `times` that is shown. */
  at: number;
  /** The courses that are ever on the map. */
  drawn: Course[];
  /** The whole time's map and matrix, for their nodes and layout. */
  frames: [NetworkChart, MatrixChart];
}

const MOST_ROWS = 20;
const MOST_COLUMNS = 400;
const SNAPSHOTS = 6;

function viewOf(input: ChangingInput): View {
  const { edges, members, focus, labels } = input;
  const slice = focusedSlice(input.slices, focus);
  const courses = coursesIn(input.courses, focus.group);
  const { times } = courses;
  const inTrial = slice.window !== null && input.clock !== 'session';
  const half = times.length > 1 ? Math.min(...times.slice(1).map((time, at) => time - times[at])) / 2 : 0.5;
  // An edge that was rejected by eye is no longer significant, whatever its course says.
  const reported = new Set(
    edges.source.flatMap((source, row) =>
      edges.significant[row] && edges.group[row] === focus.group ? linkKey(source, edges.target[row]) : [],
    ),
  );
  return {
    ...courses,
    input,
    slice,
    inTrial,
    x: {
      label: inTrial ? timeAxisLabel(slice) : 'Time (s)',
      domain: [times[0] - half, times[times.length - 1] + half],
    },
    at: momentOf(courses, focus.time),
    drawn: courses.all.filter(
      ({ source, target, active }) => reported.has(linkKey(source, target)) && active.includes(true),
    ),
    frames: networkCharts(edges, members, focus, { weightLabel: labels.weightLabel, signs: labels.signs }),
  };
}

/** With enough digits to tell it from its neighbours. */
function timeText({ times, x }: View, at: number): string {
  const decimals = Math.max(0, Math.ceil(Math.log10((10 * times.length) / (x.domain[1] - x.domain[0]))));
  return `${rounded(Number(times[at].toFixed(decimals)), 10)} s`;
}

/** A pair with several lags is drawn once, by its strongest. */
function edgesAt(
  { drawn, frames: [{ nodes, directed: isDirected }] }: View,
  at: number,
): NetworkChart['edges'] {
  const places = new Map(nodes.map(({ name }, place) => [name, place]));
  const pairs = Map.groupBy(
    drawn.filter(({ active, weight }) => active[at] && Number.isFinite(weight[at])),
    ({ source, target }) => linkKey(source, target),
  );
  return [...pairs.values()].map((own) => {
    const { source, target, weight, lag, directed } =
      greatest(own, (one) => Math.abs(one.weight[at])) ?? own[0];
    return {
      source: places.get(source) ?? -1,
      target: places.get(target) ?? -1,
      weight: weight[at],
      ...(lag === 0 && isDirected && { dashed: true }),
      ...(!directed && { undirected: true }),
    };
  });
}

function remarkOf({ drawn, frames: [{ directed }] }: View): Pick<NetworkChart, 'remark'> {
  return directed && drawn.some(({ lag }) => lag === 0) ? { remark: 'Dashed: within one bin.' } : {};
}

function momentMaps(view: View, title: string): [NetworkChart, MatrixChart] {
  const [map, matrix] = view.frames;
  if (view.times.length === 0) return [map, matrix];
  const shared = {
    edges: edgesAt(view, view.at),
    title: titleIn(`${title} at ${timeText(view, view.at)}`, view.input.focus.group),
    most: max(view.drawn, ({ size }) => size),
  };
  return [
    {
      ...map,
      ...shared,
      ...remarkOf(view),
      crowd: view.drawn.length,
      moments: { times: view.times, at: view.at, label: view.x.label },
    },
    { ...matrix, ...shared },
  ];
}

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

function snapshots(view: View): StripChart[] {
  const { times, drawn, x, frames } = view;
  if (drawn.length === 0) return [];
  const estimated = range(times.length).filter((at) =>
    drawn.some(({ weight }) => Number.isFinite(weight[at])),
  );
  const places = new Set(
    range(SNAPSHOTS).map((frame) => estimated[Math.floor(((frame + 0.5) * estimated.length) / SNAPSHOTS)]),
  );
  const { nodes, directed, weightLabel, signs, layout } = frames[0];
  return [
    {
      kind: 'strip',
      id: 'snapshots',
      scope: 'group',
      title: titleIn('Snapshots', view.input.focus.group),
      caption: `Evenly spaced, on one scale. Each is headed by its ${x.label.replace(/^T/, 't').replace(' (s)', '')}.`,
      nodes,
      directed,
      weightLabel,
      signs,
      layout,
      ...remarkOf(view),
      frames: [...places].map((at) => ({ label: timeText(view, at), edges: edgesAt(view, at) })),
    },
  ];
}

/** By id: `map`, `raster`, `course`, `courses`, `snapshots` and `matrix`. Those with nothing to show are left out. */
export function changingCharts(
  input: ChangingInput,
): (NetworkChart | RasterChart | PlotChart | HeatChart | StripChart | MatrixChart)[] {
  const view = viewOf(input);
  const [map, matrix] = momentMaps(view, 'Connections');
  return [map, ...activityChart(view), ...courseChart(view), ...heatChart(view), ...snapshots(view), matrix];
}
