/** The joint fit to surrogates, at the penalties that were tuned on the data. */
import type { RunContext } from '../../contract/analysis.ts';
import type { Slice } from '../../data/slice.ts';
import { identity } from '../../numerics/inverse.ts';
import { largestLink } from '../../selection/chance.ts';
import { prepareFolds } from '../../series/folds.ts';
import type { Folded } from '../../series/folds.ts';
import { standardFolds } from '../../series/moments.ts';
import type { Parameters } from './declaration.ts';
import { wholeEntities } from './estimate.ts';
import type { Estimate } from './estimate.ts';
import { fusedSolver, isOwn } from './fit.ts';

/** A surrogate's noises are independent, so each keeps only its own precision. */
export async function largestByChance(
  surrogates: Slice[],
  { members }: Folded,
  { entities, joint }: Estimate,
  parameters: Parameters,
  context: RunContext,
): Promise<number> {
  const { lags } = parameters;
  const groups = await prepareFolds(surrogates, parameters, { lags, roots: true }, context);
  if (groups.length === 0) return 0;
  const places = groups[0].members.map(({ name }) => members.findIndex((member) => member.name === name));
  const series = places.length;
  const folds = await standardFolds(
    groups.map((group) => group.folds),
    lags,
    context,
  );
  const own = wholeEntities(folds, series).map((entity, condition) => {
    const precision = identity(series);
    for (const [at, place] of places.entries())
      if (place >= 0)
        precision[at * (series + 1)] = entities[condition].precision[place * (members.length + 1)];
    return { ...entity, precision };
  });
  const { coefficients } = fusedSolver(own)(joint, undefined, 1e-5);
  return largestLink(coefficients, (cell) => isOwn(cell % own[0].cross.length, own[0]));
}
