/** From slices to each unit's windows and limits. */
import { median } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { ditherSlice, gridStep } from '../../data/sampling-grid.ts';
import type { Unit } from '../../data/session.ts';
import { observedSegments, observedTime } from '../../data/slice.ts';
import type { Segment, Slice } from '../../data/slice.ts';
import { inTimeOrder } from '../../data/strata.ts';
import { UsageError } from '../../errors.ts';
import { MOST_BRANCHING } from '../../exponential/fit.ts';
import { cutWindows, fittedCount } from '../../exponential/windows.ts';
import { FEWEST_SPIKES, TOO_FEW_SPIKES } from '../../point-process/joint-units.ts';
import { allNamed, duration } from '../../wording.ts';
import type { Parameters } from './declaration.ts';
import type { Recording } from './estimate.ts';
import type { Subject } from './tasks.ts';

/** A window, and the history before it, hold this many of the longest time constants. */
const TIME_CONSTANTS = 5;

/** A repeated time is one spike counted twice. It would ask for an infinitely fast kernel. */
function withoutRepeats(unit: Unit): Unit {
  return { ...unit, spikes: unit.spikes.filter((time, spike, all) => time !== all[spike - 1]) };
}

const segmentsOf = (slice: Slice, unit: Unit): Segment[] => inTimeOrder(observedSegments(slice, [unit]));

export function recordingOf(slice: Slice, unit: Unit, { fastest, slowest }: Parameters): Recording {
  const segments = segmentsOf(slice, unit);
  const usual = median(segments, ({ start, stop }) => stop - start) ?? 0;
  const limits = {
    fastest,
    slowest: slowest ?? Math.max(2 * fastest, usual / TIME_CONSTANTS),
    branching: MOST_BRANCHING,
  };
  const reach = TIME_CONSTANTS * limits.slowest;
  const { lengths, trains } = cutWindows([unit.spikes], segments, observedTime(slice, [unit]), reach);
  return { train: trains[0], lengths, limits };
}

export function prepareSubjects(
  slices: readonly Slice[],
  parameters: Parameters,
  context: RunContext,
): Subject[] {
  if (parameters.slowest !== null && parameters.slowest <= parameters.fastest)
    throw new UsageError('The longest time constant must exceed the shortest.', 'slowest');
  const repeating = new Set<string>();
  const subjects = slices.flatMap((recorded) => {
    // Two spikes may well share a bin.
    const units = recorded.binWidth ? recorded.units : recorded.units.map(withoutRepeats);
    for (const [place, { name, spikes }] of units.entries())
      if (spikes.length < recorded.units[place].spikes.length) repeating.add(name);
    const slice = ditherSlice({ ...recorded, units }, gridStep(recorded), context.random);
    return slice.units.flatMap((unit) => {
      const recording = recordingOf(slice, unit, parameters);
      const { fastest, slowest } = recording.limits;
      if (parameters.nullTime !== null && (parameters.nullTime < fastest || parameters.nullTime > slowest))
        throw new UsageError(
          `The time constant to test must lie within the fit’s limits, ${duration(fastest)} to ${duration(slowest)}.`,
          'nullTime',
        );
      if (fittedCount(recording.train) >= FEWEST_SPIKES)
        return {
          unit: unit.name,
          group: slice.group,
          strata: slice.window && segmentsOf(slice, unit).map(({ stratum }) => stratum),
          recording,
        };
      context.exclude(unit.name, slice.group, TOO_FEW_SPIKES);
      return [];
    });
  });
  if (repeating.size > 0)
    context.warn(`Repeated spike times of ${allNamed('unit', [...repeating])} were counted once.`);
  return subjects;
}
