import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { gridStep } from '../../data/sampling-grid.ts';
import { observedSegments, segmentSeconds, spikeCount, untimedSegments } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { UsageError } from '../../errors.ts';
import { bySession } from '../../firing/sessions.ts';
import { counted, duration } from '../../wording.ts';
import { TABLES } from './declaration.ts';
import type { Results, Settings } from './declaration.ts';
import { lagWidth, violationsOf } from './refractory.ts';
import { driftOf, presenceRatio } from './stability.ts';

/** One slice a session, over all of its observed time: a unit's quality does not depend on the trials. */
export function wholeSessions(slices: readonly Slice[]): Slice[] {
  return bySession(slices).map(({ group, parts: [slice] }) => ({
    ...slice,
    group,
    ...(slice.window && { window: null, alignedTo: null, segments: untimedSegments(slice.observed) }),
  }));
}

function summarise({ verdict, isolated, present, stable }: Results['units']): string {
  const count = <T>(cells: readonly T[], value: T): number => cells.filter((cell) => cell === value).length;
  const failing = count(verdict, 'fail');
  const causes = ` (${count(isolated, false)} on contamination, ${count(present, false)} on presence, ${count(stable, false)} on drift)`;
  return `Of ${counted(verdict.length, 'unit')}, ${count(verdict, 'pass')} passed every check, ${failing} failed${failing > 0 ? causes : ''} and ${count(verdict, 'unsure')} could not be decided.`;
}

export async function runQuality(
  slices: Slice[],
  settings: Settings,
  context: RunContext,
): Promise<{ summary: string; tables: Results }> {
  const { censored, refractory, maxContamination: limit } = settings;
  if (censored >= refractory)
    throw new UsageError('The censored period must be shorter than the refractory period.', 'censored');
  const table = new TableBuilder(TABLES.units);
  const sessions = wholeSessions(slices);
  for (const [at, slice] of sessions.entries()) {
    const { group, session, sampleRate } = slice;
    const step = gridStep(slice) || (sampleRate ? 1 / sampleRate : 0);
    const isTimed = step < refractory && lagWidth([censored, refractory], step) > 0;
    if (!isTimed)
      context.warn(
        `The spike times of ${session} are in steps of ${duration(step)}, too coarse to show refractory violations. Contamination is left empty.`,
      );
    else if (step > refractory / 4 && censored === 0)
      context.warn(
        `The spike times of ${session} are in steps of ${duration(step)}. If a step can hold only one spike, contamination is understated: set the censored period to one step.`,
      );
    if (slice.clock === 'trials')
      context.warn(
        `${session} does not say when its trials took place, so drift is measured in the order of the file. If that lists them by condition, tuning will look like drift.`,
      );
    for (const [place, unit] of slice.units.entries()) {
      context.progress((at + place / slice.units.length) / sessions.length);
      const segments = observedSegments(slice, [unit]);
      if (segments.length === 0) {
        context.exclude(unit.name, group, 'it was not observed in the selected time');
        continue;
      }
      const spikes = spikeCount(unit.spikes, segments);
      const found = isTimed ? violationsOf(unit.spikes, segments, [censored, refractory], step) : undefined;
      const presence = presenceRatio(unit.spikes, segments, Number(settings.block));
      const drift = driftOf(unit.spikes, segments, settings.maxChange);
      const isDecided = found && (found.contaminationHigh <= limit || found.contaminationLow > limit);
      const isolated = isDecided ? found.contamination <= limit : null;
      const present = Number.isNaN(presence) ? null : presence >= settings.minPresence;
      const checks = [isolated, present, drift.stable];
      const verdict = checks.includes(false) ? 'fail' : checks.includes(null) ? 'unsure' : 'pass';
      const rate = spikes / segmentSeconds(segments);
      table.addSome({
        unit: unit.name,
        group,
        verdict,
        spikes,
        rate,
        ...found,
        presence,
        ...drift,
        isolated,
        present,
      });
    }
  }
  const units = table.finish();
  const open = units.isolated.filter((flag, row) => flag === null && units.contamination[row] >= 0).length;
  if (open > 0)
    context.warn(
      `Contamination could not be decided for ${counted(open, 'unit')}. A slow unit has few close pairs of spikes even if it is a mixture, so judge it by its waveforms.`,
    );
  return { summary: summarise(units), tables: { units } };
}
