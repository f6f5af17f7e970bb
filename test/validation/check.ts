/** One row of docs/validation.md. A file in `analyses/` yields these from its `checks`, and explains them in `method`. */
import { runAnalysis } from '../../analysis/contract/run.ts';
import type { Analysis, Result } from '../../analysis/contract/analysis.ts';
import { selectData } from '../../analysis/data/select.ts';
import type { Selection } from '../../analysis/data/select.ts';
import type { Session } from '../../analysis/data/session.ts';

export interface Check {
  what: string;
  /** What the paper reports, if it does. */
  paper?: string;
  ours: string;
  accepted: string;
  /** Null where it could not be run here. */
  met: boolean | null;
  /** Shown if it is missed or was not run. */
  reason?: string;
}

export interface Validation {
  method: string;
  checks(): AsyncIterable<Check>;
}

/** A section that is one wide table, with a row for each analysis, in place of a list of checks. */
export interface Comparison {
  method: string;
  header: string[];
  /** @param only The analyses to run; the rest keep their `saved` rows. All by default. */
  rows(saved: string[][], only?: string[]): Promise<string[][]>;
  /** Follows the table. */
  notes: string;
}

export const asPercent = (share: number) => `${(100 * share).toFixed(1)}%`;

/** The columns of a check that a figure lies in a range. An infinite end is left unsaid. */
export function within(
  value: number,
  low: number,
  high: number,
  shown = (figure: number) => figure.toFixed(2),
) {
  const accepted =
    low === -Infinity
      ? `at most ${shown(high)}`
      : high === Infinity
        ? `at least ${shown(low)}`
        : `${shown(low)} to ${shown(high)}`;
  return { ours: shown(value), accepted, met: value >= low && value <= high };
}

/** The share of p-values at or under 5%, among the tests that were made. */
export function rejectionRate(pValues: ArrayLike<number>): number {
  const made = Array.from(pValues).filter((p) => !Number.isNaN(p));
  return made.filter((p) => p <= 0.05).length / made.length;
}

/** Runs an analysis as the command line would. */
export function analyse(
  analysis: Analysis,
  session: Session,
  parameters = {},
  selection: Selection = {},
  seed = 1,
): Promise<Result> {
  return runAnalysis(analysis, selectData([session], selection), { parameters, seed });
}
