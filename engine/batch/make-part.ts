/** One analysis or figure of a recipe, made in a recording's own project and written to its folder. */
import { basename } from 'node:path';
import { NO_TRIALS, selectData } from '../../analysis/data/select.ts';
import { DataError } from '../../analysis/errors.ts';
import type { Project } from '../../db/project.ts';
import { FIGURE_FORMATS } from '../../figures/export/figure.ts';
import { analyse } from '../analyse.ts';
import type { AnalyseOptions } from '../analyse.ts';
import { withProject } from '../project-files.ts';
import { readSessions } from '../read-sessions.ts';
import { resultFiles } from '../results/files.ts';
import { originOfResult } from '../results/naming.ts';
import { provenanceText } from '../results/provenance.ts';
import { loadFigure } from '../results/saved-figure.ts';
import { earlierResults, loadSaved } from '../results/saved.ts';
import type { SavedResult } from '../results/saved.ts';
import { writeAll } from '../write-files.ts';
import { formatsOf } from './folder.ts';
import type { Batch } from './folder.ts';
import { inputsOf } from './recipe.ts';
import type { Recipe, Step } from './recipe.ts';
import type { Done } from './state.ts';

function idOf(project: Project, name: string): number {
  const entry = project.results().find((own) => own.name === name);
  if (!entry) throw new DataError(`It needs "${name}", which failed.`);
  return entry.id;
}

function saved(project: Project, id: number): SavedResult {
  return loadSaved(project, id, basename(project.path), (revisions) =>
    revisions.map(({ session }) => project.loadSession(session)),
  );
}

export async function runStep(
  batch: Batch,
  path: string,
  step: Step,
  folder: string,
  options: Pick<AnalyseOptions, 'threads' | 'onProgress'>,
): Promise<Omit<Done, 'key'>> {
  const { name, selection, parameters, seed, needsTrials } = step;
  const earlier = withProject(path, false, (project) => {
    for (const old of project.results().filter((entry) => entry.name === name)) project.deleteResult(old.id);
    project.forgetDeleted();
    return earlierResults(
      project,
      inputsOf(step).map((input) => idOf(project, input)),
    );
  });
  const sessions = await readSessions([path]);
  if (
    needsTrials &&
    selection.trials !== NO_TRIALS &&
    selectData(sessions, selection).slices.some(({ window }) => !window)
  )
    throw new DataError('The recipe analyses trials, and this recording has none.', 'trials');
  const result = await analyse(step.analysis, sessions, { ...options, selection, parameters, seed, earlier });
  const { entry, view, command } = withProject(path, false, (project) =>
    saved(project, project.addResult({ name, selection, sessions, result }).id),
  );
  await writeAll(folder, resultFiles(view, command, formatsOf(batch), { dpi: batch.dpi }));
  const { summary, warnings, tables } = result;
  return {
    summary,
    warnings,
    result: entry.id,
    edges: ((tables.edges?.survives ?? tables.edges?.significant) as boolean[] | undefined)?.filter(Boolean)
      .length,
  };
}

/** Each panel shows the first group and unit, and the strongest pair. */
export async function drawFigure(
  batch: Batch,
  path: string,
  figure: Recipe['figures'][number],
  folder: string,
): Promise<Omit<Done, 'key'>> {
  const warnings: string[] = [];
  const { legend, render } = withProject(path, false, (project) => {
    for (const old of project.figures().filter((entry) => entry.figure.name === figure.name))
      project.deleteFigure(old.id);
    const found = figure.panels.flatMap(({ result, chart: id, layout, ...panel }) => {
      const { entry, view, command } = saved(project, idOf(project, result));
      const chart = view.charts({ layout }).find((own) => own.id === id);
      if (!chart) warnings.push(`"${result}" has no chart "${id}" here, so that panel is left out.`);
      const stored = {
        origin: originOfResult(result),
        provenance: provenanceText(view.result, command),
        revisions: entry.revisions,
      };
      return chart ? { panel, stored: { ...stored, chart } } : [];
    });
    if (found.length === 0) throw new DataError('None of its charts is in these results.');
    const id = project.addToFigure({ ...figure, panels: [] }, found[0].stored);
    for (const { stored } of found.slice(1)) project.addToFigure(id, stored);
    const [entry] = project.figures().filter((own) => own.id === id);
    const laid = {
      ...figure,
      panels: entry.figure.panels.map(({ chart }, at) => ({ ...found[at].panel, chart })),
    };
    project.saveFigure(id, laid);
    return loadFigure(project, { ...entry, figure: laid });
  });
  const formats = FIGURE_FORMATS.filter((format) => formatsOf(batch).includes(format));
  const files = await Promise.all(
    formats.map(async (format) => ({ name: `figure.${format}`, content: await render(format, batch.dpi) })),
  );
  await writeAll(folder, [...files, { name: 'legend.txt', content: Buffer.from(legend) }]);
  return { warnings };
}
