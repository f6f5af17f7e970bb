import type { SessionSummary } from '../../analysis/data/summary.ts';
import { counted, duration, listed, rounded } from '../../analysis/wording.ts';

export function describeSession({ units, signals, trialTables, observedSeconds }: SessionSummary): string {
  const spikes = units.reduce((sum, unit) => sum + unit.spikes, 0);
  const areas = [...new Set(units.flatMap(({ area }) => area ?? []))];
  const where = areas.length > 0 ? ` in ${listed(areas, 4)}` : '';
  const trials = trialTables.length > 0 ? counted(trialTables[0].trials, 'trial') : 'no trials';
  const recorded = listed(
    signals.map(
      ({ name, channels, rate }) =>
        `${counted(channels.length, 'channel')} of ${name} at ${rounded(rate, 6)} Hz`,
    ),
  );
  if (units.length === 0)
    return `${recorded}, with no units, in ${duration(observedSeconds)} of recording and ${trials}.`;
  return `${counted(units.length, 'unit')}${where}, with ${counted(spikes, 'spike')} in ${duration(observedSeconds)} of recording and ${trials}.${recorded && ` Also ${recorded}.`}`;
}
