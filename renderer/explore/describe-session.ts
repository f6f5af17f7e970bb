import type { SessionSummary } from '../../analysis/data/summary.ts';
import { counted, duration, listed } from '../../analysis/wording.ts';

export function describeSession({ units, trialTables, observedSeconds }: SessionSummary): string {
  const spikes = units.reduce((sum, unit) => sum + unit.spikes, 0);
  const areas = [...new Set(units.flatMap(({ area }) => area ?? []))];
  const where = areas.length > 0 ? ` in ${listed(areas, 4)}` : '';
  const trials = trialTables.length > 0 ? counted(trialTables[0].trials, 'trial') : 'no trials';
  return `${counted(units.length, 'unit')}${where}, with ${counted(spikes, 'spike')} in ${duration(observedSeconds)} of recording and ${trials}.`;
}
