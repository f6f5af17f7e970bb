/** The analyses' declarations without their code, for the window's forms and for `spikeweave list`. */
import type { Analysis, NetworkFacts } from '../analysis/contract/analysis.ts';
import { ANALYSES } from '../analysis/methods/index.ts';

export type AnalysisInfo = Pick<
  Analysis,
  'id' | 'version' | 'title' | 'question' | 'description' | 'citation' | 'needs' | 'parameters' | 'tables'
> & {
  /** For a network that can be checked and compared. */
  coupling: NetworkFacts<never>['coupling'] | null;
};

export function catalogue(): AnalysisInfo[] {
  return ANALYSES.map(
    ({ id, version, title, question, description, citation, needs, parameters, tables, network }) => ({
      id,
      version,
      title,
      question,
      description,
      citation,
      needs,
      parameters,
      tables,
      coupling: network?.coupling ?? null,
    }),
  );
}
