import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  countWithin,
  gapsIn,
  holdingInterval,
  intersectIntervals,
  mergeIntervals,
  spansOf,
  totalLength,
} from './intervals.ts';
import type { Span } from './intervals.ts';
import { binCounts, timesIn } from './times.ts';

const times = (...values: number[]) => Float64Array.from(values);

describe('bins', () => {
  it('put a spike on an edge in the later bin in spite of rounding', () => {
    expect([
      ...binCounts(times(61528 / 30000, 61529 / 30000), 61528 / 30000, 61530 / 30000, 1 / 30000),
    ]).toEqual([1, 1]);
    expect([...binCounts(times(0.3), 0, 0.5, 0.1)]).toEqual([0, 0, 0, 1, 0]);
  });

  it('leave out a partial last bin', () => {
    expect([...binCounts(times(2.5), 0, 3, 2)]).toEqual([0]);
  });

  it('agree with integer arithmetic on samples, a day into a recording', () => {
    const first = 86_400 * 30_000;
    fc.assert(
      fc.property(fc.array(fc.nat(599)), fc.constantFrom(1, 3, 30, 150), (samples, width) => {
        const expected = new Array(600 / width).fill(0);
        for (const sample of samples) expected[Math.floor(sample / width)]++;
        const spikes = times(...samples.map((sample) => (first + sample) / 30_000)).sort();
        expect([...binCounts(spikes, 86_400, 86_400.02, width / 30_000)]).toEqual(expected);
      }),
      { seed: 1 },
    );
  });

  it('are half-open', () => {
    expect([...timesIn(times(1, 1, 2, 3), 1, 3)]).toEqual([1, 1, 2]);
  });
});

describe('intervals', () => {
  const spans = fc.array(fc.tuple(fc.nat(30), fc.nat(30)), { maxLength: 6 });
  const cells = Array.from({ length: 30 }, (_, cell) => cell + 0.5);
  const covers = (some: Span[], time: number) => some.some(([start, stop]) => start <= time && time < stop);

  it('merge, intersect and leave gaps as sets of points do', () => {
    fc.assert(
      fc.property(spans, spans, (a, b) => {
        const both = intersectIntervals(mergeIntervals(a), mergeIntervals(b));
        const shared = cells.filter((time) => covers(a, time) && covers(b, time));
        expect(cells.filter((time) => covers(spansOf(both), time))).toEqual(shared);
        expect(totalLength(both)).toBe(shared.length);
        expect(countWithin(times(...cells), both)).toBe(shared.length);
        const gaps = gapsIn(both, 5, 25);
        expect(cells.filter((time) => covers(gaps, time))).toEqual(
          cells.slice(5, 25).filter((time) => !shared.includes(time)),
        );
      }),
      { seed: 1 },
    );
  });

  it('hold a span only if no gap cuts it', () => {
    const observed = mergeIntervals([
      [0, 2],
      [2, 4],
      [5, 9],
    ]);
    const asked: Span[] = [
      [1, 4],
      [3, 6],
      [5, 9],
      [8, 10],
    ];
    expect(asked.map((span) => holdingInterval(observed, ...span))).toEqual([0, -1, 1, -1]);
  });
});
