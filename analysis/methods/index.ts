/** The list of analyses, in the order in which the window offers them. */
import type { Analysis } from '../contract/analysis.ts';
import { UsageError } from '../errors.ts';
import { listed } from '../wording.ts';

export const ANALYSES: readonly Analysis[] = [];

export function findAnalysis(id: string): Analysis {
  const analysis = ANALYSES.find((candidate) => candidate.id === id);
  if (analysis) return analysis;
  const ids = ANALYSES.map((candidate) => candidate.id);
  throw new UsageError(`There is no analysis named "${id}". Choose from ${listed(ids, ids.length)}.`);
}
