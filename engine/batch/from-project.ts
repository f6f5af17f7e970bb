/** A recipe from a project's results and figures. */
import { isDeepStrictEqual } from 'node:util';
import { panelLetter } from '../../analysis/charts/figure.ts';
import { subjectOf } from '../../analysis/checks/from-result.ts';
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
import { RECIPE_FORMAT } from './recipe.ts';
import type { Recipe, Step } from './recipe.ts';

type Warn = (message: string) => void;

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

/**
 * The results that can be made again, each with those that it compares. A comparison gives them by number or, in a
 * batch's own project, by name.
 */
function repeatable(all: readonly ResultEntry[]): Map<ResultEntry, ResultEntry[]> {
  const inputs = new Map<ResultEntry, ResultEntry[]>();
  for (const entry of all) {
    const [{ results }, earlier] = [entry.parameters, [...inputs.keys()]];
    const found = (Array.isArray(results) ? results : []).map(
      (wanted) =>
        earlier.find(({ id }) => String(id) === wanted) ?? earlier.find(({ name }) => name === wanted),
    );
    if (found.every((input) => input !== undefined)) inputs.set(entry, found);
  }
  return inputs;
}

/** With what was left to the data left so again. A check has taken its settings from the result that it checks. */
function askedParameters(entry: ResultEntry, all: readonly ResultEntry[]): Step['parameters'] {
  const { analysis, settings } = entry.parameters;
  const checked = all.findLast(
    (other) =>
      other.id < entry.id &&
      isDeepStrictEqual([subjectOf(other), other.selection], [{ analysis, settings }, entry.selection]),
  );
  return {
    ...entry.parameters,
    ...entry.asked,
    ...(checked && subjectOf({ ...checked, parameters: askedParameters(checked, all) })),
  };
}

/** Its selection, less what belongs to one recording. */
function generalSelection(
  project: Project,
  entry: ResultEntry,
  warn: Warn,
): Pick<Step, 'selection' | 'needsTrials'> {
  const { sessions, units, channels, within, ...timing } = entry.selection;
  const tables = within?.filter((item) => !spanIn(item));
  const used = project.sessions().filter(({ name }) => sessions?.includes(name));
  const withTrials =
    timing.trials === NO_TRIALS ? [] : used.filter(({ trialTables }) => trialTables.length > 0);
  const isOfRecording = timing.window && timing.align === undefined && withTrials.length === 0;
  if (isOfRecording) warn(`"${entry.name}" takes only ${timing.window?.join(' s to ')} s of each recording.`);
  const lost = [
    units && 'choice of units',
    channels && 'choice of channels',
    tables?.length !== within?.length && 'intervals of time',
    used.some(({ edits }) => edits?.length) && 'changes to the session',
  ].filter((text) => typeof text === 'string');
  if (lost.length > 0) warn(`"${entry.name}" goes in without its ${listed(lost)}.`);
  const isOfTrials = used.length > 0 && withTrials.length === used.length && !('results' in entry.parameters);
  return {
    selection: {
      ...timing,
      ...(isOfRecording && { trials: NO_TRIALS }),
      ...(tables?.length && { within: tables }),
    },
    ...(isOfTrials && { needsTrials: true }),
  };
}

type ShownPanel = Omit<Recipe['figures'][number]['panels'][number], 'result'> & { entry: ResultEntry };

function panelsOf(
  project: Project,
  { figure }: FigureEntry,
  all: readonly ResultEntry[],
  warn: Warn,
): ShownPanel[] {
  return figure.panels.flatMap((panel, place) => {
    const stored = project.figureChart(panel.chart);
    const [{ chart, origin }, entry] = [stored, resultBehind(stored, all)];
    if (entry)
      return { ...panel, chart: chart.id, ...('layout' in chart && { layout: chart.layout }), entry };
    warn(
      `Panel ${panelLetter(figure, place) || place + 1} of ${figure.name} is left out: it is from ${origin}, which is no saved result that can be made again.`,
    );
    return [];
  });
}

/** The results that the figures show or that are compared come along. What belongs to one recording is left out, and named. */
export function recipeFrom(
  project: Project,
  wanted: { results: readonly ResultEntry[]; figures: readonly FigureEntry[] },
  reading: ReadOptions = {},
): { recipe: Recipe; warnings: string[] } {
  const warnings: string[] = [];
  const warn: Warn = (message) => void warnings.push(message);
  const inputs = repeatable(project.results());
  const all = [...inputs.keys()];
  for (const { id, name } of wanted.results)
    if (!all.some((entry) => entry.id === id))
      warn(`"${name}" is left out: a result that it compares has been deleted.`);
  const shown = wanted.figures
    .map((entry) => ({ figure: entry.figure, panels: panelsOf(project, entry, all, warn) }))
    .filter(({ panels }) => panels.length > 0);

  const chosen = new Set([
    ...all.filter((entry) => wanted.results.some(({ id }) => id === entry.id)),
    ...shown.flatMap(({ panels }) => panels.map(({ entry }) => entry)),
  ]);
  for (const entry of chosen) for (const input of inputs.get(entry) ?? []) chosen.add(input);
  if (chosen.size === 0)
    throw new UsageError(
      [...warnings, 'A recipe needs a saved result, or a figure that shows one.'].join(' '),
    );

  const taken = new Set<string>();
  const takeName = (usual: string): string => {
    const name = uniqueName(usual, taken);
    taken.add(name);
    return name;
  };
  const names = new Map(
    all.filter((entry) => chosen.has(entry)).map((entry) => [entry, takeName(generalName(entry))]),
  );
  const nameOf = (entry: ResultEntry): string => String(names.get(entry));

  const analyses = [...names].map(([entry, name]) => {
    const compared = inputs.get(entry) ?? [];
    if (new Set(compared.map(({ selection }) => String(selection.sessions))).size > 1)
      warn(`"${entry.name}" compares different sessions. In a recipe, its results are all of the same data.`);
    return {
      name,
      analysis: entry.analysis,
      parameters: {
        ...askedParameters(entry, all),
        ...(compared.length > 0 && { results: compared.map(nameOf) }),
      },
      ...generalSelection(project, entry, warn),
      seed: entry.seed,
    };
  });
  const figures = shown.map(({ figure, panels }) => ({
    ...figure,
    name: takeName(figure.name.trim() || 'Figure'),
    panels: panels.map(({ entry, ...panel }) => ({ result: nameOf(entry), ...panel })),
  }));
  return { recipe: { recipe: RECIPE_FORMAT, reading, analyses, figures }, warnings };
}
