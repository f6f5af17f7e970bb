/** How a check of a saved result is asked for. */
import { joinList } from '../contract/parameters.ts';
import type { ParameterValue } from '../contract/parameters.ts';

export const CHECKS = ['surrogates', 'planted-edges', 'split-halves'] as const;

/** With the result's own selection and seed, these repeat it exactly. */
export function subjectOf(result: { analysis: string; parameters: Record<string, ParameterValue> }): {
  analysis: string;
  settings: string[];
} {
  const settings = Object.entries(result.parameters).flatMap(([key, value]) =>
    value === null ? [] : `${key}=${Array.isArray(value) ? joinList(value) : value}`,
  );
  return { analysis: result.analysis, settings };
}
