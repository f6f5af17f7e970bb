import { describe, expect, it } from 'vitest';
import { trialRaster } from '../charts/raster.ts';
import { mergeIntervals } from './intervals.ts';
import type { Span } from './intervals.ts';
import { selectData } from './select.ts';
import { createUnit } from './session.ts';
import type { Session, TrialColumn } from './session.ts';
import { alignedSpikes, observedSegments } from './slice.ts';
import { summariseSession } from './summary.ts';

function session(
  spikes: number[],
  trials: Span[],
  columns: TrialColumn[] = [],
  more: Partial<Session> = {},
): Session {
  const starts = Float64Array.from(trials, ([start]) => start);
  const stops = Float64Array.from(trials, ([, stop]) => stop);
  return {
    name: 's',
    source: { path: '', format: 'test' },
    clock: 'continuous',
    sampleRate: null,
    observed: mergeIntervals([[0, 30]]),
    units: [createUnit('a', Float64Array.from(spikes))],
    trialTables: trials.length > 0 ? [{ name: 'trials', starts, stops, zeros: starts, columns }] : [],
    events: [],
    notes: [],
    ...more,
  };
}

const alignedOf = ({ units, segments }: ReturnType<typeof selectData>['slices'][number]) =>
  alignedSpikes(units[0].spikes, segments).map((times) => [...times]);

describe('selecting data', () => {
  it('keeps an empty trial as a row', () => {
    const events = [{ name: 'tone', times: Float64Array.of(10, 20) }];
    const { slices } = selectData([session([10.0625], [], [], { events })], {
      align: 'tone',
      window: [0, 0.1],
    });
    expect(alignedOf(slices[0])).toEqual([[0.0625], []]);
    expect(trialRaster(slices, 'a').rowCount).toBe(2);
  });

  it('lets overlapping trials share a spike, and warns', () => {
    const condition = { name: 'condition', isTime: false, values: ['A', 'B'] };
    const { slices, warnings } = selectData(
      [
        session(
          [1.5],
          [
            [0, 2],
            [1, 3],
          ],
          [condition],
        ),
      ],
      { by: 'condition' },
    );
    expect(slices.map((slice) => [slice.group, alignedOf(slice)])).toEqual([
      ['A', [[1.5]]],
      ['B', [[0.5]]],
    ]);
    expect(warnings).toEqual([expect.stringContaining('overlap')]);
  });

  it('reports a trial that lacks the aligning event', () => {
    const cue = { name: 'cue', isTime: true, values: [1, null, 11] };
    const { slices, warnings } = selectData(
      [
        session(
          [1.25, 11.5],
          [
            [0, 2],
            [5, 7],
            [10, 12],
          ],
          [cue],
        ),
      ],
      { align: 'cue' },
    );
    expect(slices[0].window).toEqual([-1, 1]);
    expect(alignedOf(slices[0])).toEqual([[0.25], [0.5]]);
    expect(warnings).toEqual(['Left out 1 trial with no "cue".']);
  });

  it('never counts unobserved time as silence', () => {
    const unit = createUnit('a', Float64Array.of(5.1, 5.2), { observed: mergeIntervals([[0, 10]]) });
    const recorded = session(
      [],
      [
        [5, 6],
        [15, 16],
      ],
      [],
      { units: [unit] },
    );
    const { slices } = selectData([recorded]);
    expect(observedSegments(slices[0], [unit]).map(({ trial }) => trial)).toEqual([0]);
    expect(trialRaster(slices, 'a').gaps).toEqual([{ row: 1, span: [0, 1] }]);
    expect(summariseSession(recorded).units[0].rate).toBe(0.2);
  });

  it('lists a silent unit with a rate of zero', () => {
    const units = [createUnit('a', Float64Array.of(1, 2)), createUnit('b', new Float64Array())];
    const summary = summariseSession(session([], [], [], { units, observed: mergeIntervals([[0, 3]]) }));
    expect(summary.units.map(({ rate, first }) => [rate, first])).toEqual([
      [2 / 3, 1],
      [0, null],
    ]);
  });

  it('names groups by session when there are several', () => {
    const { slices } = selectData([session([1], []), session([2], [], [], { name: 't' })]);
    expect(slices.map((slice) => slice.group)).toEqual(['s', 't']);
  });

  it.each([
    [{ units: ['z'] }, 'There is no unit named "z". Choose from a.'],
    [{ sessions: ['z'] }, 'There is no session named "z"'],
    [{ by: 'z' }, 'There is no trial column in s named "z"'],
    [{ align: 'z' }, 'Choose from start and stop'],
    [{ window: [1, 1] as Span }, 'must end after it starts'],
    [{ window: [50, 60] as Span }, 'outside the recorded time of s in every trial'],
  ])('refuses %j', (selection, message) => {
    expect(() => selectData([session([1], [[0, 2]])], selection)).toThrow(message);
  });
});
