import type { Goal } from '../analysis/checks/goals.ts';
import { recommend } from '../analysis/checks/recommend.ts';
import type { Recommendation } from '../analysis/checks/recommend.ts';
import { SUITE_SCORES } from '../analysis/checks/suite-scores.ts';
import { selectData } from '../analysis/data/select.ts';
import type { Selection } from '../analysis/data/select.ts';
import type { Session } from '../analysis/data/session.ts';
import { ANALYSES } from '../analysis/methods/index.ts';
import { estimateRun } from './estimate.ts';

export function recommendFor(
  goal: Goal,
  sessions: readonly Session[],
  selection: Selection,
  threads?: number,
): Recommendation {
  const { slices } = selectData(sessions, selection);
  const networks = ANALYSES.filter(({ network }) => network);
  return recommend(
    networks,
    SUITE_SCORES,
    goal,
    slices,
    (analysis) => estimateRun(analysis, slices, {}, threads).seconds,
  );
}
