/** A recipe from a project's results and figures. */
import { panelLetter } from '../../analysis/charts/figure.ts';
import { UsageError } from '../../analysis/errors.ts';
import { listed } from '../../analysis/wording.ts';
import type { FigureEntry } from '../../db/figure-store.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import type { Project } from '../../db/project.ts';
import type { ResultEntry } from '../../db/result-entry.ts';
import { uniqueName } from '../../db/unique-name.ts';
import { originOfResult } from '../results/naming.ts';
import { findResult } from '../results/saved.ts';
import { RECIPE_FORMAT } from './recipe.ts';
import type { Recipe } from './recipe.ts';

const SPAN = /^[-+.\de]+\.\.[-+.\de]+$/i;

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
      const { chart, origin } = project.figureChart(panel.chart);
      const entry = all.find(({ name }) => originOfResult(name) === origin);
      if (!entry)
        warnings.push(
          `Panel ${panelLetter(figure, place) || place + 1} of ${figure.name} is left out: it is from ${origin}, and no saved result has that name.`,
        );
      return entry ? { ...panel, chart: chart.id, entry } : [];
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
    const tables = within?.filter((item) => !SPAN.test(item));
    const edited = project.sessions().some(({ name, edits }) => sessions?.includes(name) && edits?.length);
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
      selection: { ...timing, ...(tables?.length && { within: tables }) },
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
