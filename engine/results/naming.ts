import type { Selection } from '../../analysis/data/select.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { counted } from '../../analysis/wording.ts';

/** What a result is called until the user renames it. */
export function resultName(
  analysis: string,
  { sessions = [], by }: Selection,
  parameters: Record<string, unknown> = {},
): string {
  const data = sessions.length === 1 ? sessions[0] : counted(sessions.length, 'session');
  const { title, parameters: schema } = findAnalysis(analysis);
  const subject = 'analysis' in schema ? `: ${String(parameters.analysis ?? schema.analysis.default)}` : '';
  return `${title}${subject}${by === undefined ? '' : ` by ${by}`}, ${data}`;
}

/** How a figure's panel says where it came from. */
export const originOfResult = (name: string): string => `the result "${name}"`;
