import type { SessionSummary } from '../../analysis/data/summary.ts';
import { holdsOnlyCounts } from '../../analysis/contract/binned-data.ts';
import { counted } from '../../analysis/wording.ts';
import type { AnalysisInfo } from '../../engine/api/types.ts';

/** What an analysis needs and no choice among this session's data could give it. */
export function lackOf({ needs }: AnalysisInfo, session: SessionSummary): string | undefined {
  const { units, signals, trialTables, events } = session;
  const channels = needs.orChannels ? Math.max(0, ...signals.map((signal) => signal.channels.length)) : 0;
  if (Math.max(units.length, channels) < needs.units)
    return units.length === 0 && !needs.orChannels
      ? 'spikes'
      : `${counted(needs.units, 'unit')}${needs.orChannels ? ' or channels' : ''}`;
  if (needs.exactTimes && holdsOnlyCounts(session)) return 'exact spike times';
  if (needs.signal && signals.length === 0) return 'a continuous signal';
  return needs.trials && trialTables.length + events.length === 0 ? 'trials' : undefined;
}
