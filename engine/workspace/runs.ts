/** Analyses started from the window. */
import { resolveParameters } from '../../analysis/contract/parameters.ts';
import { selectData } from '../../analysis/data/select.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { uniqueName } from '../../db/unique-name.ts';
import type { Plan, RunRequest } from '../api/types.ts';
import { estimateRun } from '../estimate.ts';
import { resultName } from '../results/naming.ts';
import { earlierResults } from '../results/saved.ts';
import type { Workspace } from './workspace.ts';

/** Checks a request as a run would, without running it. */
export function planRun(workspace: Workspace, { analysis: id, selection, parameters }: RunRequest): Plan {
  const analysis = findAnalysis(id);
  const values = resolveParameters(analysis.parameters, parameters);
  const { slices, warnings } = selectData(workspace.current().sessions(selection.sessions), selection);
  return {
    ...estimateRun(analysis, slices, values, workspace.threads),
    window: slices[0].window,
    match: analysis.match?.(slices, values),
    warnings,
  };
}

/** Resolves to the id of the saved result. */
export async function startRun(workspace: Workspace, request: RunRequest): Promise<number> {
  planRun(workspace, request);
  const { analysis, selection, parameters, seed } = request;
  const title = resultName(analysis, selection, parameters);
  const sessions = workspace.current().sessions(selection.sessions);
  const earlier = earlierResults(workspace.current().project, parameters.results);
  const options = { selection, parameters, seed, earlier, threads: workspace.threads };
  const result = await workspace.jobs.run('analyse', title, { analysis, sessions, options });
  return workspace.whenWritten(() =>
    workspace.change(({ project }) => {
      const name = uniqueName(title, new Set(project.results().map((entry) => entry.name)));
      return project.addResult({ name, selection, sessions, result }).id;
    }),
  );
}
