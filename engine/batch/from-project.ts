/** A recipe from a project's results and figures. */
import { panelLetter } from '../../analysis/charts/figure.ts';
import { NO_TRIALS } from '../../analysis/data/select.ts';
import { spanIn } from '../../analysis/data/within.ts';
import { UsageError } from '../../analysis/errors.ts';
import { listed } from '../../analysis/wording.ts';
import type { FigureChart, FigureEntry } from '../../db/figure-store.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import type { Project } from '../../db/project.ts';
import type { ResultEntry } from '../../db/result-entry.ts';
import { uniqueName } from '../../db/unique-name.ts';
import { originOfResult } from '../results/naming.ts';
import { commandFor } from '../results/provenance.ts';
import { findResult } from '../results/saved.ts';
import { RECIPE_FORMAT } from './recipe.ts';
import type { Recipe } from './recipe.ts';

/** Names can be changed and used twice, so the command that the panel records has to fit. */
function resultBehind(
  { origin, provenance }: FigureChart,
  all: readonly ResultEntry[],
): ResultEntry | undefined {
  const fitting = all.filter((entry) => {
    const start = `spikeweave run ${entry.analysis} `;
    const flags = commandFor({ ...entry, tables: {} }, entry.selection, []).slice(start.length);
    return provenance.includes(`\n${start}`) && provenance.endsWith(` ${flags}\n`);
  });
  return fitting.find(({ name }) => originOfResult(name) === origin) ?? fitting[0];
}

/** Without the name of its session, which a result has until it is renamed. */
function generalName({ name, selection: { sessions = [] } }: ResultEntry): string {
  const ending = [`, ${sessions[0]}`, `, ${sessions.length} sessions`].find((own) => name.includes(own));
  return (ending && name.replace(ending, '').trim()) || name;
}

/** The results that the figures show or that are compared come along. What belongs to one recording is left out, and named. */
export function recipeFrom(
  project: Project,
  wanted: { results: readonly ResultEntry[]; figures: readonly FigureEntry[] },
  reading: ReadOptions = {},
): { recipe: Recipe; warnings: string[] } {
  const [all, warnings] = [project.results(), [] as string[]];
  const figures = wanted.figures.map(({ figure }) => ({
    ...figure,
    panels: figure.panels.flatMap((panel, place) => {
      const stored = project.figureChart(panel.chart);
      const [{ chart, origin }, entry] = [stored, resultBehind(stored, all)];
      if (!entry)
        warnings.push(
          `Panel ${panelLetter(figure, place) || place + 1} of ${figure.name} is left out: it is from ${origin}, which is no saved result.`,
        );
      return entry
        ? { ...panel, chart: chart.id, ...('layout' in chart && { layout: chart.layout }), entry }
        : [];
    }),
  }));
  const inputs = ({ parameters: { results } }: ResultEntry): ResultEntry[] =>
    Array.isArray(results) ? results.map((name) => findResult(all, name)) : [];
  const chosen = [...wanted.results, ...figures.flatMap(({ panels }) => panels.map(({ entry }) => entry))];
  const ids = new Set([...chosen, ...chosen.flatMap(inputs)].map(({ id }) => id));
  const entries = all.filter(({ id }) => ids.has(id));
  if (entries.length === 0)
    throw new UsageError('A recipe needs a saved result, or a figure that shows one.');
  const names = new Map<number, string>();
  for (const entry of entries) names.set(entry.id, uniqueName(generalName(entry), new Set(names.values())));
  const nameOf = ({ id }: ResultEntry): string => String(names.get(id));

  const analyses = entries.map((entry) => {
    const { analysis, parameters, seed } = entry;
    const { sessions, units, channels, within, ...timing } = entry.selection;
    const tables = within?.filter((item) => !spanIn(item));
    const used = project.sessions().filter(({ name }) => sessions?.includes(name));
    const edited = used.some(({ edits }) => edits?.length);
    const withTrials =
      timing.trials === NO_TRIALS ? [] : used.filter(({ trialTables }) => trialTables.length > 0);
    const isOfRecording = timing.window && timing.align === undefined && withTrials.length === 0;
    if (isOfRecording)
      warnings.push(`"${entry.name}" takes only ${timing.window?.join(' s to ')} s of each recording.`);
    if (new Set(inputs(entry).map(({ selection }) => String(selection.sessions))).size > 1)
      warnings.push(
        `"${entry.name}" compares different sessions. In a recipe, its results are all of the same data.`,
      );
    const lost = [
      units && 'choice of units',
      channels && 'choice of channels',
      tables?.length !== within?.length && 'intervals of time',
      edited && 'changes to the session',
    ];
    if (lost.some(Boolean))
      warnings.push(
        `"${entry.name}" goes in without its ${listed(lost.filter((text) => typeof text === 'string'))}.`,
      );
    return {
      name: nameOf(entry),
      analysis,
      parameters:
        'results' in parameters ? { ...parameters, results: inputs(entry).map(nameOf) } : parameters,
      selection: {
        ...timing,
        ...(isOfRecording && { trials: NO_TRIALS }),
        ...(tables?.length && { within: tables }),
      },
      ...(withTrials.length === used.length &&
        used.length > 0 &&
        !('results' in parameters) && { needsTrials: true }),
      seed,
    };
  });
  const drawn = figures
    .filter(({ panels }) => panels.length > 0)
    .map((figure) => ({
      ...figure,
      panels: figure.panels.map(({ entry, ...panel }) => ({ result: nameOf(entry), ...panel })),
    }));
  return { recipe: { recipe: RECIPE_FORMAT, reading, analyses, figures: drawn }, warnings };
}
