import type { EarlierResult } from '../../analysis/contract/analysis.ts';
import { withoutRejected, withReviews } from '../../analysis/contract/review.ts';
import { withStaleWarning } from '../../analysis/contract/stale.ts';
import type { Session } from '../../analysis/data/session.ts';
import { unknownName, UsageError } from '../../analysis/errors.ts';
import { listed } from '../../analysis/wording.ts';
import type { Project } from '../../db/project.ts';
import type { ResultEntry } from '../../db/result-entry.ts';
import { commandFor } from './provenance.ts';
import { ResultView } from './view.ts';

export interface SavedResult {
  entry: ResultEntry;
  view: ResultView;
  command: string;
}

/** By number, by name, or by analysis if the project holds one result of it. */
export function findResult(entries: ResultEntry[], wanted: string): ResultEntry {
  const described = (some: ResultEntry[]): string[] => some.map(({ id, name }) => `${id} (${name})`);
  for (const key of ['id', 'name', 'analysis'] as const) {
    const found = entries.filter((entry) => String(entry[key]) === wanted);
    if (found.length === 1) return found[0];
    if (found.length > 1)
      throw new UsageError(
        `Several results match "${wanted}". Give the number of one: ${listed(described(found), 12)}.`,
      );
  }
  throw unknownName('result', wanted, described(entries));
}

/** The results that the parameter `results` names, without the edges that were rejected by eye. */
export function earlierResults(
  project: Project,
  wanted: unknown,
): (EarlierResult & { entry: ResultEntry })[] {
  return (Array.isArray(wanted) ? wanted : []).map((name) => {
    const { entry, result } = project.loadResult(findResult(project.results(), String(name)).id);
    const { edges } = withoutRejected(withReviews(result, entry.reviews).tables);
    if (!edges) throw new UsageError(`"${entry.name}" has no edges to compare.`, 'results');
    return { entry, name: entry.name, analysis: entry.analysis, edges };
  });
}

/** @param named What the command calls the project. */
export function loadSaved(
  project: Project,
  id: number,
  named: string,
  sessionsAt: (revisions: ResultEntry['revisions']) => Session[],
): SavedResult {
  const { entry, result } = project.loadResult(id);
  const shown = withStaleWarning(withReviews(result, entry.reviews), entry);
  return {
    entry,
    view: new ResultView(shown, sessionsAt(entry.revisions), entry.selection),
    command: commandFor(result, entry.selection, [named]),
  };
}
