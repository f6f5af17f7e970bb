/** The stretches of time over which one rate is estimated: the trials' window, or parts of a long recording. */
import type { Segment } from '../../data/slice.ts';
import { binOf, firstFrom, timesIn } from '../../data/times.ts';
import { poolTrials } from '../../rates/repeats.ts';
import type { Repeats } from '../../rates/repeats.ts';

/** A gap is closed up when it is shorter than this share of the segments on both sides. */
const BRIEF_GAP = 0.05;

/** Where the parts of a stretch begin, on its own axis and on the axis that the user sees. */
export interface TimeAxis {
  own: Float64Array;
  shown: Float64Array;
}

export interface Stretch {
  repeats: Repeats;
  axis: TimeAxis;
}

export function shownTime({ own, shown }: TimeAxis, time: number): number {
  const part = Math.max(0, firstFrom(own, time) - 1);
  return shown[part] + time - own[part];
}

const lengthOf = ({ start, stop }: Segment): number => stop - start;

function sinceStart(spikes: Float64Array, segments: readonly Segment[]): Float64Array[] {
  return segments.map(({ start, stop }) => {
    const times = new Float64Array(timesIn(spikes, start, stop));
    for (let spike = 0; spike < times.length; spike++) times[spike] = Math.max(0, times[spike] - start);
    return times;
  });
}

export function trialStretch(
  spikes: Float64Array,
  segments: readonly Segment[],
  [from, to]: readonly number[],
): Stretch {
  return {
    repeats: poolTrials(sinceStart(spikes, segments), to - from),
    axis: { own: Float64Array.of(0), shown: Float64Array.of(from) },
  };
}

/** Segments laid end to end as one trial, so that the gaps between them count neither as silence nor as time. */
function joined(spikes: Float64Array, segments: readonly Segment[]): Stretch {
  let length = 0;
  const own = Float64Array.from(segments, (segment) => (length += lengthOf(segment)) - lengthOf(segment));
  const times = sinceStart(spikes, segments).flatMap((train, part) =>
    Array.from(train, (time) => time + own[part]),
  );
  return {
    repeats: poolTrials([Float64Array.from(times)], length),
    axis: { own, shown: Float64Array.from(segments, ({ start }) => start) },
  };
}

/** One stretch for each run of segments. With `bridge`, a run continues over brief gaps. */
export function untimedStretches(
  spikes: Float64Array,
  segments: readonly Segment[],
  bridge: boolean,
): Stretch[] {
  const runs: Segment[][] = [];
  for (const [index, segment] of segments.entries()) {
    const last = segments[index - 1];
    const brief =
      index > 0 && segment.start - last.stop < BRIEF_GAP * Math.min(lengthOf(last), lengthOf(segment));
    if (bridge && brief) runs[runs.length - 1].push(segment);
    else runs.push([segment]);
  }
  return runs.map((run) => joined(spikes, run));
}

/** The part of a stretch that whole bins cover. */
export function inWholeBins({ repeats, axis }: Stretch, bin: number): Stretch {
  const length = binOf(repeats.length, bin) * bin;
  const kept = firstFrom(repeats.times, length);
  const { trials, times, labels } = repeats;
  return {
    axis,
    repeats: { length, trials, times: times.subarray(0, kept), labels: labels.subarray(0, kept) },
  };
}
