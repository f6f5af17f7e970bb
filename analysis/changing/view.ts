/** A time-varying network's courses, set on their clock and at the moment in focus. */
import type { Axis, MatrixChart, NetworkChart, NetworkNode } from '../charts/chart.ts';
import { networkCharts } from '../charts/network.ts';
import type { Focus } from '../contract/analysis.ts';
import type { TableOf } from '../contract/table.ts';
import type { Span } from '../data/intervals.ts';
import { timeAxisLabel } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { linkKey } from '../pairs/edges.ts';
import { focusedSlice } from '../pairs/focus.ts';
import { rounded } from '../wording.ts';
import { coursesIn, momentOf } from './courses.ts';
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
export interface View extends Courses {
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

export function viewOf(input: ChangingInput): View {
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
export function timeText({ times, x }: View, at: number): string {
  const decimals = Math.max(0, Math.ceil(Math.log10((10 * times.length) / (x.domain[1] - x.domain[0]))));
  return `${rounded(Number(times[at].toFixed(decimals)), 10)} s`;
}
