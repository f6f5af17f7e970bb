import { EDGE_TOLERANCE, firstFrom, timesIn } from './times.ts';

/** Observed time: sorted, disjoint, half-open intervals in seconds. Trials, which may overlap, are another type. */
export interface Intervals {
  starts: Float64Array;
  stops: Float64Array;
}

export type Span = [start: number, stop: number];

/** The union of any spans. Empty ones vanish and touching ones join. */
export function mergeIntervals(spans: Iterable<Span>): Intervals {
  const starts: number[] = [];
  const stops: number[] = [];
  for (const [start, stop] of [...spans].filter(([a, b]) => b > a).sort((a, b) => a[0] - b[0])) {
    const last = stops.length - 1;
    if (last >= 0 && start <= stops[last] + EDGE_TOLERANCE) {
      stops[last] = Math.max(stops[last], stop);
    } else {
      starts.push(start);
      stops.push(stop);
    }
  }
  return { starts: Float64Array.from(starts), stops: Float64Array.from(stops) };
}

export function spansOf({ starts, stops }: Intervals): Span[] {
  return Array.from(starts, (start, index) => [start, stops[index]]);
}

export function intersectIntervals(a: Intervals, b: Intervals): Intervals {
  const shared: Span[] = [];
  for (let i = 0, j = 0; i < a.starts.length && j < b.starts.length;) {
    shared.push([Math.max(a.starts[i], b.starts[j]), Math.min(a.stops[i], b.stops[j])]);
    if (a.stops[i] < b.stops[j]) i++;
    else j++;
  }
  return mergeIntervals(shared);
}

/** The parts of [start, stop) that the intervals leave uncovered. */
export function gapsIn({ starts, stops }: Intervals, start: number, stop: number): Span[] {
  const gaps: Span[] = [];
  let from = start;
  for (let index = firstFrom(stops, start); index < starts.length && starts[index] < stop; index++) {
    gaps.push([from, starts[index]]);
    from = Math.max(from, stops[index]);
  }
  gaps.push([from, stop]);
  return gaps.filter(([a, b]) => b - a > EDGE_TOLERANCE);
}

export function totalLength({ starts, stops }: Intervals): number {
  return starts.reduce((sum, start, index) => sum + stops[index] - start, 0);
}

export function countWithin(times: Float64Array, { starts, stops }: Intervals): number {
  return starts.reduce((sum, start, index) => sum + timesIn(times, start, stops[index]).length, 0);
}

/** Index of the one interval that holds all of [start, stop), or −1. */
export function holdingInterval({ starts, stops }: Intervals, start: number, stop: number): number {
  const index = firstFrom(stops, stop);
  return index < starts.length && starts[index] <= start + EDGE_TOLERANCE ? index : -1;
}
