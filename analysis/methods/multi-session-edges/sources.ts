/** From a session's slice to the trials of one stage, as counts or as samples. */
import { designFilter } from '../../data/filtered-signal.ts';
import { holdingInterval, intersectIntervals } from '../../data/intervals.ts';
import type { Span } from '../../data/intervals.ts';
import { driftWarning, repeatConditions, repeatsOf } from '../../data/repeats.ts';
import type { Repeats } from '../../data/repeats.ts';
import type { Unit } from '../../data/session.ts';
import { sampledTime, sampleFrom } from '../../data/signal.ts';
import type { Signal } from '../../data/signal.ts';
import { observedSegments } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { binOf, EDGE_TOLERANCE } from '../../data/times.ts';
import { UsageError } from '../../errors.ts';
import { counted, duration } from '../../wording.ts';
import type { Settings } from './parameters.ts';
import type { Stage } from './stages.ts';
import { TooLittleData } from './too-little-data.ts';
import type { Source } from './trials.ts';

const FEWEST_FREE_TRIALS = 3;
const MOST_BINS = 50_000;

type Warn = (message: string) => void;

/** When the stage starts in each trial, and how many bins of this width it holds. */
function timing(
  slice: Slice,
  { segments, strata, length: whole, noun, warnings }: Repeats,
  stage: Stage | null,
  { bin, option }: { bin: number; option: string },
  warn: Warn,
): Pick<Source, 'bins' | 'strata'> & { starts: number[] } {
  const length = stage ? stage.span[1] - stage.span[0] : whole;
  const bins = binOf(length, bin);
  const what = stage ? `the stage "${stage.name}"` : `each ${noun}`;
  if (bins < 1 || bins > MOST_BINS) {
    throw new UsageError(
      `In ${slice.session}, ${what} lasts ${duration(length)}. It must hold from 1 to ${counted(MOST_BINS, 'step')} of ${duration(bin)}.`,
      option,
    );
  }
  if (segments.length - strata < FEWEST_FREE_TRIALS) {
    const needed = FEWEST_FREE_TRIALS + Math.max(1, strata);
    throw new TooLittleData(
      `${slice.session} has ${counted(segments.length, noun)} that can be compared, and at least ${needed} are needed`,
    );
  }
  warnings.forEach((message) => warn(message));
  if (length - bins * bin > Math.max(2 * EDGE_TOLERANCE, length / 100))
    warn(`The last ${duration(length - bins * bin)} of ${what} does not fill a bin, and was left out.`);
  return {
    bins,
    strata: segments.map(({ stratum }) => stratum),
    starts: segments.map(({ start, zero }) => (stage ? zero + stage.span[0] : start)),
  };
}

export function spikeSource(
  slice: Slice,
  units: readonly Unit[],
  stage: Stage | null,
  settings: Settings,
  warn: Warn,
): Source {
  const { bin } = settings;
  const repeats = repeatsOf(slice, units, { ...settings, driftBlocks: settings.driftBlocks ?? 1 }, bin);
  const timed = timing(slice, repeats, stage, { bin, option: 'bin' }, warn);
  for (const message of driftWarning(units, repeats))
    warn(slice.group === null ? message : `${slice.group}: ${message}`);
  return {
    ...timed,
    trains: units.map((unit) => unit.spikes),
    bin,
    conditions: repeatConditions(slice, repeats),
  };
}

export function signalSource(
  slice: Slice,
  signal: Signal,
  stage: Stage | null,
  settings: Settings,
  warn: Warn,
): Source {
  const { rate, runs } = signal;
  const filter = designFilter(signal, { ...settings, rate: settings.downsample });
  const bin = filter.step / rate;
  const observed = intersectIntervals(slice.observed, sampledTime(signal));
  const sampled = { ...slice, observed };
  const lost = observedSegments(slice, []).length - observedSegments(sampled, []).length;
  if (slice.window && lost > 0)
    warn(`Left out ${counted(lost, 'trial')} of ${slice.session} that ${signal.name} does not cover.`);
  const repeats = repeatsOf(sampled, [], { ...settings, driftBlocks: settings.driftBlocks ?? 1 }, bin);
  const { starts, ...shape } = timing(slice, repeats, stage, { bin, option: 'downsample' }, warn);
  const places = starts.map((start, trial) => {
    const { start: from, stop: to } = repeats.segments[trial];
    const run = runs.findLast((candidate) => candidate.start <= start + 0.5 / rate) ?? runs[0];
    const held = holdingInterval(observed, from, to);
    const usable = [observed.starts[held], observed.stops[held]].map((time) =>
      sampleFrom(run, rate, time),
    ) as Span;
    // Rounding up to a sample must not carry the last bin past the end.
    const latest = usable[1] - 1 - (shape.bins - 1) * filter.step;
    return { first: Math.min(sampleFrom(run, rate, start), latest), usable };
  });
  if (stage && filter.taps.length / rate / 4 > stage.span[1] - stage.span[0]) {
    warn(
      `The filter spans ${duration(filter.taps.length / rate)}, so the stage "${stage.name}" also reflects the time around it.`,
    );
  }
  return { ...shape, signal, filter, places };
}
