/** A recipe: analyses and figures without their data. Users keep these files, so add optional keys and never alter what one means. */
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { resolveParameters } from '../../analysis/contract/parameters.ts';
import { DataError, UserError } from '../../analysis/errors.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { figure, LAYOUTS, readOptions, runRequest, selection } from '../api/schemas.ts';

export const RECIPE_FORMAT = 1;

const step = z.strictObject({
  name: z.string().trim().min(1),
  analysis: z.string(),
  parameters: runRequest.shape.parameters.default({}),
  selection: selection.partial().default({}),
  /** A recording without trials then fails, and is not analysed as a whole. */
  needsTrials: z.boolean().optional(),
  seed: runRequest.shape.seed.optional(),
});

const panel = figure.shape.panels.element.extend({
  result: z.string(),
  chart: z.string(),
  layout: z.enum(LAYOUTS).optional(),
});

const recipe = z.strictObject({
  recipe: z.literal(RECIPE_FORMAT, 'It is no recipe, or one of a later Spikeweave'),
  reading: readOptions.default({}),
  analyses: z.array(step).min(1),
  figures: z.array(figure.extend({ panels: z.array(panel).min(1) })).default([]),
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
    if (figures.findIndex((other) => other.name === name) < at)
      return `figures[${at}]: the name "${name}" is used twice.`;
    const unknown = panels.find(({ result }) => !names.includes(result));
    if (unknown) return `figures[${at}]: no analysis is named "${unknown.result}".`;
  }
  return null;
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
  const fault = data
    ? faultIn(data)
    : `${z.core.toDotPath(error.issues[0].path) || 'its top'}: ${error.issues[0].message}.`;
  if (!data || fault) throw new DataError(`The recipe ${path} has a fault at ${fault}`);
  return data;
}

export const recipeText = (own: Recipe): string => `${JSON.stringify(own, null, 2)}\n`;
