/** A recipe: analyses and figures without their data. Users keep these files, so add optional keys and never alter what one means. */
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { MOST_FIGURE_PANELS } from '../../analysis/charts/figure.ts';
import { resolveParameters } from '../../analysis/contract/parameters.ts';
import { DataError, UserError } from '../../analysis/errors.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { figure, LAYOUTS, readOptions, runRequest, selection } from '../api/schemas.ts';

export const RECIPE_FORMAT = 1;

const name = z.string().trim().min(1);

const step = z.strictObject({
  name,
  analysis: z.string(),
  parameters: runRequest.shape.parameters.default({}),
  selection: selection.partial().default({}),
  /** A recording without trials then fails, and is not analysed as a whole. */
  needsTrials: z.boolean().optional(),
  seed: runRequest.shape.seed.optional(),
});

const cells = figure.shape.columns;

const panel = figure.shape.panels.element.extend({
  result: name,
  chart: z.string(),
  layout: z.enum(LAYOUTS).optional(),
  across: cells.default(1),
  down: cells.default(1),
});

/** These defaults are the format's own, and stay if the window's change. */
const drawing = figure.extend({
  name,
  width: figure.shape.width.default(183),
  rowHeight: figure.shape.rowHeight.default(64),
  columns: cells.default(2),
  font: figure.shape.font.default('arimo'),
  fontSize: figure.shape.fontSize.default(7),
  letters: figure.shape.letters.default('lower'),
  panels: z.array(panel).min(1).max(MOST_FIGURE_PANELS),
});

const recipe = z.strictObject({
  recipe: z.literal(RECIPE_FORMAT, 'It is no recipe, or one of a later Spikeweave'),
  reading: readOptions.default({}),
  analyses: z.array(step).min(1),
  figures: z.array(drawing).default([]),
});

export type Recipe = z.infer<typeof recipe>;
export type Step = Recipe['analyses'][number];

/** The earlier steps that a comparison takes. */
export function inputsOf({ analysis, parameters }: Step): string[] {
  const { results } = resolveParameters(findAnalysis(analysis).parameters, parameters);
  return Array.isArray(results) ? results : [];
}

/** The first fault, by its place; null if there is none. */
function faultIn({ analyses, figures }: Recipe): string | null {
  const names = analyses.map(({ name }) => name);
  for (const [at, own] of analyses.entries()) {
    const place = `analyses[${at}]`;
    if (names.indexOf(own.name) < at) return `${place}: the name "${own.name}" is used twice.`;
    try {
      const unknown = inputsOf(own).find((name) => !names.slice(0, at).includes(name));
      if (unknown !== undefined) return `${place}: no analysis before it is named "${unknown}".`;
    } catch (error) {
      if (error instanceof UserError) return `${place}: ${error.message}`;
      throw error;
    }
  }
  for (const [at, { name, panels }] of figures.entries()) {
    if (names.includes(name) || figures.findIndex((other) => other.name === name) < at)
      return `figures[${at}]: the name "${name}" is used twice.`;
    const unknown = panels.find(({ result }) => !names.includes(result));
    if (unknown) return `figures[${at}]: no analysis is named "${unknown.result}".`;
  }
  return null;
}

function describeIssue({ code, path, message }: z.core.$ZodIssue): string {
  const cause = code === 'unrecognized_keys' ? ' It is misspelt, or needs a later Spikeweave.' : '';
  return `${z.core.toDotPath(path) || 'its top'}: ${message}.${cause}`;
}

export function readRecipe(path: string): Recipe {
  let given: unknown;
  try {
    given = JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, ''));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new DataError(
      `Can't read the recipe ${path}: ${code === 'ENOENT' ? 'there is no such file' : code ? message : `it is not JSON in UTF-8 (${message})`}.`,
    );
  }
  const { data, error } = recipe.safeParse(given);
  const fault = data ? faultIn(data) : describeIssue(error.issues[0]);
  if (!data || fault) throw new DataError(`The recipe ${path} has a fault at ${fault}`);
  return data;
}

export const recipeText = (own: Recipe): string => `${JSON.stringify(own, null, 2)}\n`;
