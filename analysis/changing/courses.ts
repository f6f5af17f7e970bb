/** The table `courses`, read back as one record for each pair and lag. */
import { greatest, leastIndex, range } from 'd3-array';
import type { TableOf } from '../contract/table.ts';
import type { COURSES } from './tables.ts';

export interface Course {
  source: string;
  target: string;
  directed: boolean;
  lag: number;
  /** These four go by time. */
  weight: Float64Array;
  low: Float64Array;
  high: Float64Array;
  active: boolean[];
  /** The place in time at which the weight is largest in size, and that size. */
  peak: number;
  size: number;
}

export interface Courses {
  times: number[];
  all: Course[];
}

export function coursesIn(table: TableOf<typeof COURSES>, group: string | null): Courses {
  const { source, target, lag, directed } = table;
  const all: Course[] = [];
  let times: number[] = [];
  for (let from = 0, to = 0; from < source.length; from = to) {
    const keys = [source, target, lag, directed, table.group];
    while (to < source.length && keys.every((column) => Object.is(column[to], column[from]))) to++;
    if (table.group[from] !== group) continue;
    if (all.length === 0) times = [...table.time.subarray(from, to)];
    const weight = table.weight.subarray(from, to);
    const peak = greatest(range(to - from), (at) => Math.abs(weight[at])) ?? 0;
    all.push({
      source: String(source[from]),
      target: String(target[from]),
      directed: directed[from] === true,
      lag: lag[from],
      weight,
      low: table.low.subarray(from, to),
      high: table.high.subarray(from, to),
      active: table.active.slice(from, to).map(Boolean),
      peak,
      size: Math.abs(weight[peak]) || 0,
    });
  }
  return { times, all };
}

export function nearest(times: readonly number[], time: number): number {
  return Math.max(0, leastIndex(times, (own) => Math.abs(own - time)) ?? 0);
}

/** The place nearest to `time` or, without one, the middle of those with most edges. */
export function momentOf({ times, all }: Courses, time: number | undefined): number {
  if (time !== undefined) return nearest(times, time);
  const counts = times.map((_, at) => all.filter(({ active }) => active[at]).length);
  const fullest = range(times.length).filter((at) => counts[at] === Math.max(...counts));
  return fullest[fullest.length >> 1] ?? 0;
}
