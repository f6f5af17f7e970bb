/** Runs a recipe on recordings. Each part is noted once its files are whole, so a kill loses only the part under way. */
import { existsSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { DataError } from '../../analysis/errors.ts';
import type { Project } from '../../db/project.ts';
import { FIGURE_FORMATS } from '../../figures/export/figure.ts';
import { analyse } from '../analyse.ts';
import { flagOf } from '../cli/flags.ts';
import { toFailure } from '../jobs/failure.ts';
import { looksLikeProject, withProject } from '../project-files.ts';
import { readSessions } from '../read-sessions.ts';
import { resultFiles } from '../results/files.ts';
import { originOfResult } from '../results/naming.ts';
import { provenanceText } from '../results/provenance.ts';
import { loadFigure } from '../results/saved-figure.ts';
import { earlierResults, loadSaved } from '../results/saved.ts';
import type { SavedResult } from '../results/saved.ts';
import { saveSessions } from '../save-sessions.ts';
import { makeFolder, writeAll } from '../write-files.ts';
import { outcomeOf, partsOf, projectOf, readState, sourceKey, writeState } from './folder.ts';
import type { Batch, Done, State } from './folder.ts';
import { inputsOf } from './recipe.ts';
import type { Recipe, Step } from './recipe.ts';

export interface BatchOptions {
  threads?: number;
  /** May throw `Cancelled`. */
  onProgress?(share: number, stage: string): void;
  onPart?(path: string, name: string, outcome: Done): void;
}

/** The report shows SVG, whatever else is asked for. */
const formatsOf = ({ formats }: Batch): Batch['formats'] => [...new Set(['svg' as const, ...formats])];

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

async function runStep(
  batch: Batch,
  path: string,
  step: Step,
  folder: string,
  options: BatchOptions,
): Promise<Omit<Done, 'key'>> {
  const { name, selection, parameters, seed } = step;
  const earlier = withProject(path, false, (project) => {
    for (const old of project.results().filter((entry) => entry.name === name)) project.deleteResult(old.id);
    project.forgetDeleted();
    return earlierResults(
      project,
      inputsOf(step).map((input) => idOf(project, input)),
    );
  });
  const sessions = await readSessions([path]);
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
async function drawFigure(
  batch: Batch,
  path: string,
  figure: Recipe['figures'][number],
  folder: string,
): Promise<Omit<Done, 'key'>> {
  const warnings: string[] = [];
  const { legend, render } = withProject(path, false, (project) => {
    for (const old of project.figures().filter((entry) => entry.figure.name === figure.name))
      project.deleteFigure(old.id);
    const found = figure.panels.flatMap(({ result, chart: id, ...panel }) => {
      const { entry, view, command } = saved(project, idOf(project, result));
      const chart = view.charts().find((own) => own.id === id);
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

/** A fault of one recording must not end the others. */
async function orError<Outcome>(work: () => Promise<Outcome>): Promise<Outcome | { error: string }> {
  try {
    return await work();
  } catch (error) {
    const { kind, message, option } = toFailure(error);
    if (kind === 'cancelled') throw error;
    return {
      error:
        kind === 'fault'
          ? `Spikeweave failed through a fault of its own: ${message}`
          : `${message}${option ? ` (See ${flagOf(option)}.)` : ''}`,
    };
  }
}

async function imported(batch: Batch, path: string): Promise<State> {
  const [project, known] = [projectOf(batch, path), readState(batch, path)];
  if (known && known.error === undefined && existsSync(project)) return known;
  rmSync(dirname(project), { recursive: true, force: true });
  makeFolder(dirname(project));
  const state: State = { key: '', parts: {} };
  const outcome = await orError(async () => {
    state.key = sourceKey(batch, path);
    await saveSessions(
      project,
      await readSessions([path], looksLikeProject(path) ? {} : batch.recipe.reading),
    );
  });
  writeState(batch, path, { ...state, ...outcome });
  return { ...state, ...outcome };
}

/** What failed before is tried again. */
async function runRecording(
  batch: Batch,
  path: string,
  { threads, onProgress, onPart }: BatchOptions,
): Promise<void> {
  onProgress?.(0, 'Reading');
  const [state, project] = [await imported(batch, path), projectOf(batch, path)];
  if (state.error !== undefined) return onPart?.(path, 'Reading', { key: state.key, error: state.error });
  const { steps, figures } = partsOf(batch);
  const parts = [...steps, ...figures];
  for (const [at, part] of parts.entries()) {
    const known = outcomeOf(state, part);
    if (known && known.error === undefined) continue;
    const folder = join(dirname(project), part.stem);
    const report = (share: number): void => onProgress?.((at + share) / parts.length, part.name);
    report(0);
    const others = Object.fromEntries(Object.entries(state.parts).filter(([stem]) => stem !== part.stem));
    writeState(batch, path, { ...state, parts: others });
    rmSync(folder, { recursive: true, force: true });
    const outcome = await orError(() =>
      at < steps.length
        ? runStep(batch, project, batch.recipe.analyses[at], folder, { threads, onProgress: report })
        : drawFigure(batch, project, batch.recipe.figures[at - steps.length], folder),
    );
    state.parts = { ...others, [part.stem]: { ...outcome, key: part.key } };
    writeState(batch, path, state);
    onPart?.(path, part.name, state.parts[part.stem]);
  }
}

export async function runBatch(batch: Batch, options: BatchOptions = {}): Promise<void> {
  for (const [at, path] of batch.paths.entries())
    await runRecording(batch, path, {
      ...options,
      onProgress: (share, stage) =>
        options.onProgress?.((at + share) / batch.paths.length, `${basename(path)}: ${stage}`),
    });
}
