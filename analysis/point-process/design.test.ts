import { range, sum } from 'd3-array';
import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { mergeIntervals } from '../data/intervals.ts';
import { Random } from '../numerics/random.ts';
import { buildBaseline, driftLayer, stimulusLayer } from './baseline.ts';
import { correlogram } from './correlogram.ts';
import { buildDesign, gramEntry, sumUnit } from './design.ts';
import { buildTimeline, laySegments } from './timeline.ts';

const trial = (start: number, stop: number) => ({ start, stop, zero: start, trial: 0, stratum: 0 });

test('G and b of two spikes, by hand', () => {
  // The source's two bins cover (1, 1.1] and (1.1, 1.2]; the target's first covers (1.15, 1.25].
  const lags = { bins: 2, width: 0.1, wideBins: 2 };
  const laid = laySegments([trial(0.5, 1.3)], mergeIntervals([[0, 2]]), 0.2);
  const timeline = buildTimeline([Float64Array.of(1), Float64Array.of(1.15)], laid, 0.2);
  const sums = [0, 1].map((unit) =>
    sumUnit({ timeline, lags, baseline: buildBaseline(laid, [driftLayer(laid, 1)]) }, unit),
  );
  expect(gramEntry(sums, 2, 0, 1, 1, 0)).toBeCloseTo(0.05, 12);
  expect(gramEntry(sums, 2, 0, 0, 1, 0)).toBeCloseTo(0, 12);
  expect(gramEntry(sums, 2, 1, 1, 1, 1)).toBeCloseTo(0.05, 12);
  expect([...sums[1].counts.subarray(0, 2)]).toEqual([0, 1]);
});

describe('against integration on the grid that all times lie on', () => {
  // Ties, lags on bin edges, overlapping trials, a trial shorter than the history, and one whose history was not observed.
  const STEP = 0.001;
  const [UNITS, BINS, STEPS_PER_BIN, WIDE] = [3, 4, 3, 9];
  const random = new Random(1);
  const ticks = range(UNITS).map(() =>
    range(260)
      .map(() => random.integer(2000))
      .sort((a, b) => a - b),
  );
  const fitted = [
    [27, 400],
    [350, 750],
    [800, 810],
    [1500, 1900],
  ];
  const lags = { bins: BINS, width: STEPS_PER_BIN * STEP, wideBins: WIDE };
  const reach = WIDE * lags.width;
  const laid = laySegments(
    [trial(1.5, 1.9), trial(0, 0.4), trial(0.35, 0.75), trial(0.8, 0.81)],
    mergeIntervals([[0, 2]]),
    reach,
  );
  const timeline = buildTimeline(
    ticks.map((own) => Float64Array.from(own, (tick) => tick * STEP)),
    laid,
    reach,
  );
  const sweep = {
    timeline,
    lags,
    baseline: buildBaseline(laid, [driftLayer(laid, 1), stimulusLayer(laid, [[]], () => 0, 4)]),
  };
  const sums = range(UNITS).map((unit) => sumUnit(sweep, unit));

  /** Every unit's K narrow columns and its wide one, at a time counted in steps. */
  const rowAt = (tick: number) =>
    ticks.flatMap((own) =>
      [...range(BINS).map((bin) => [bin, bin + 1]), [0, WIDE]].map(
        ([from, to]) =>
          own.filter((spike) => tick - spike > from * STEPS_PER_BIN && tick - spike <= to * STEPS_PER_BIN)
            .length,
      ),
    );
  const starts = [0, 350, 800, 1500];
  const withBaseline = (tick: number, segment: number) => [
    ...rowAt(tick),
    ...range(4).map((step) => Number(Math.floor((tick - starts[segment]) / 100) === step)),
  ];
  const design = new Matrix(
    fitted.flatMap(([from, to], segment) => range(from, to).map((tick) => withBaseline(tick + 0.5, segment))),
  );
  const gram = design.transpose().mmul(design).mul(STEP);
  const rowsAtSpikes = (unit: number) =>
    fitted.flatMap(([from, to], segment) =>
      ticks[unit].filter((tick) => tick >= from && tick < to).map((tick) => withBaseline(tick, segment)),
    );
  const all = range(UNITS * (BINS + 1));
  const narrow = all.filter((column) => column % (BINS + 1) < BINS);
  const close = (values: number[]) => values.map((value) => expect.closeTo(value, 8));

  test('G', () => {
    const split = (column: number) => [Math.floor(column / (BINS + 1)), column % (BINS + 1)] as const;
    const ours = all.flatMap((row) =>
      all.map((column) => gramEntry(sums, BINS, ...split(row), ...split(column))),
    );
    expect(ours).toEqual(close(gram.selection(all, all).to1DArray()));
  });

  test.each(range(UNITS))('b, V and B of unit %i', (unit) => {
    const rows = rowsAtSpikes(unit);
    expect([...sums[unit].counts]).toEqual(all.map((column) => sum(rows, (row) => row[column])));
    expect([
      ...buildDesign(sweep, sums).squares.subarray(unit * narrow.length, (unit + 1) * narrow.length),
    ]).toEqual(narrow.map((column) => sum(rows, (row) => row[column] ** 2)));
    expect(sums[unit].mostInBin).toBe(
      Math.max(...range(BINS).map((bin) => design.maxColumn(unit * (BINS + 1) + bin))),
    );
    expect(sums[unit].spikes).toBe(rows.length);
  });

  test('the design gives the kernels of eq 27 solved with all columns at once', () => {
    const moments = Matrix.columnVector(new Matrix(rowsAtSpikes(1)).sum('column'));
    const expected = solve(gram, moments).selection(narrow, [0]).to1DArray();
    const built = buildDesign(sweep, sums);
    const size = narrow.length;
    const ours = solve(
      Matrix.from1DArray(size, size, [...built.gram]),
      Matrix.columnVector([...built.moments.subarray(size, 2 * size)]),
    );
    expect(ours.to1DArray()).toEqual(expected.map((value) => expect.closeTo(value, 5)));
  });
});

test('swapping the units reverses a correlogram, and a positive lag means that the target is later', () => {
  const [a, b] = [Float64Array.of(3000 / 30000, 0.2), Float64Array.of(3015 / 30000, 0.202)];
  const countsOf = (source: Float64Array, target: Float64Array) => [
    ...correlogram(source, target, [trial(0, 1)], 0.001, 3).counts,
  ];
  expect(countsOf(a, b)).toEqual([0, 0, 0, 1, 1, 0]);
  expect(countsOf(b, a)).toEqual([0, 1, 1, 0, 0, 0]);
});
