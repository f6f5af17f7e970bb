/** The analyses' declarations without their code, for the window's forms and for `spikeweave list`. */
import type { Analysis } from '../analysis/contract/analysis.ts';
import { ANALYSES } from '../analysis/methods/index.ts';

export type AnalysisInfo = Pick<
  Analysis,
  'id' | 'version' | 'title' | 'question' | 'description' | 'citation' | 'needs' | 'parameters' | 'tables'
>;

export function catalogue(): AnalysisInfo[] {
  return ANALYSES.map(
    ({ id, version, title, question, description, citation, needs, parameters, tables }) => ({
      id,
      version,
      title,
      question,
      description,
      citation,
      needs,
      parameters,
      tables,
    }),
  );
}
