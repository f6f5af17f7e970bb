/** Each method's penalties: the usual ones, or those that forecast best on an early stretch (Zeng et al., 2016, §V-A). */
import { cross, least, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import type { Random } from '../../numerics/random.ts';
import { candidateModels, METHODS, usualModel } from './models.ts';
import type { Method, ModelSettings } from './models.ts';
import type { Model } from './particles.ts';
import { spannedBins } from './rows.ts';
import type { Design } from './rows.ts';
import { trackTarget } from './track.ts';
import type { Assignment, Inputs } from './track.ts';

export interface Tuned {
  method: Method;
  model: Model;
  /** Null if there was no search. */
  error: number | null;
  chosen: boolean;
}

export const MOST_TUNING_TARGETS = 6;

export function scoreModel(design: Design, assignment: Assignment, random: Random): number {
  const { error, squares } = trackTarget(design, assignment, random);
  return sum(error) / sum(squares) || 1;
}

/**
 * A filter has not seen what it forecasts, so no data need be held out.
 * @param size See `Expected`.
 */
export async function tuneModels(
  design: Design,
  inputs: readonly Inputs[],
  size: number,
  settings: ModelSettings & { tune: number | null; compare: boolean },
  context: Pick<RunContext, 'map'>,
): Promise<Tuned[]> {
  const expected = { size, bins: spannedBins(design.series) };
  const methods = (Object.keys(METHODS) as Method[]).slice(0, settings.compare ? undefined : 1);
  if (settings.tune === null || inputs.length === 0)
    return methods.map((method) => ({
      method,
      model: usualModel(method, expected, settings),
      error: null,
      chosen: true,
    }));
  const early = { ...design, grid: { ...design.grid, cells: Math.ceil(settings.tune * design.grid.cells) } };
  const targets = inputs.slice(0, MOST_TUNING_TARGETS);
  const candidates = methods.flatMap((method) =>
    candidateModels(method, expected, settings).map((model) => ({ method, model })),
  );
  const errors = await context.map(
    scoreModel,
    early,
    cross(candidates, targets, ({ model }, own) => ({ ...own, model })),
  );
  const scored = candidates.map((candidate, at) => ({
    ...candidate,
    error: sum(errors.slice(at * targets.length, (at + 1) * targets.length)) / targets.length,
  }));
  const best = [...Map.groupBy(scored, ({ method }) => method).values()].map((own) =>
    least(own, ({ error }) => error),
  );
  return scored.map((own) => ({ ...own, chosen: best.includes(own) }));
}
