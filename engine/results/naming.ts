import type { Selection } from '../../analysis/data/select.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { counted } from '../../analysis/wording.ts';

/** What a result is called until the user renames it. */
export function resultName(analysis: string, { sessions = [], by }: Selection): string {
  const data = sessions.length === 1 ? sessions[0] : counted(sessions.length, 'session');
  return `${findAnalysis(analysis).title}${by === undefined ? '' : ` by ${by}`}, ${data}`;
}
