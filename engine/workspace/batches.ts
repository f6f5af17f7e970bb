/** Recipes and batches started from the window. */
import { join } from 'node:path';
import { counted } from '../../analysis/wording.ts';
import { UsageError } from '../../analysis/errors.ts';
import type { BatchRequest } from '../api/schemas.ts';
import type { Download } from '../api/types.ts';
import { newBatch } from '../batch/folder.ts';
import { recipeFrom } from '../batch/from-project.ts';
import { readRecipe, recipeText } from '../batch/recipe.ts';
import { tally } from '../batch/report.ts';
import { claimFiles } from '../batch/shared-files.ts';
import { download } from './downloads.ts';
import type { Workspace } from './workspace.ts';

type Parts = Exclude<BatchRequest['recipe'], string>;

function recipeOf(workspace: Workspace, { results, figures }: Parts): ReturnType<typeof recipeFrom> {
  const { project } = workspace.current();
  return recipeFrom(project, {
    results: project.results().filter(({ id }) => results.includes(id)),
    figures: project.figures().filter(({ id }) => figures.includes(id)),
  });
}

export function recipeDownload(workspace: Workspace, parts: Parts): Download & { warnings: string[] } {
  const { recipe, warnings } = recipeOf(workspace, parts);
  return { ...download(['recipe'], 'json', recipeText(recipe)), warnings };
}

/** Questions about the files get the answers that were given when files of their sort were last imported. */
export async function startBatch(
  workspace: Workspace,
  { paths, out, merge, ...request }: BatchRequest,
): Promise<{ summary: string; warnings: string[] }> {
  if (paths.length === 0) throw new UsageError('Add some recordings to run it on.');
  const { path } = workspace.current().project;
  const { recipe, warnings } =
    typeof request.recipe === 'string'
      ? { recipe: readRecipe(request.recipe), warnings: [] }
      : recipeOf(workspace, request.recipe);
  const batch = newBatch(recipe, paths, out, ['svg', 'csv']);
  batch.answers = Object.fromEntries(batch.paths.map((own) => [own, workspace.home.answersFor([own])]));
  claimFiles(batch);
  const lines = await workspace.jobs.run('batch', `Batch of ${counted(batch.paths.length, 'recording')}`, {
    batch,
    threads: workspace.threads,
  });
  if (merge) {
    const merging = workspace.whileWriting(
      workspace.jobs.run('merge', 'Adding the results', { batch, path }),
    );
    warnings.push(...(await merging.finally(() => workspace.announce())).warnings);
  }
  return { summary: `${tally(lines)} The report is ${join(batch.out, 'report.html')}`, warnings };
}
