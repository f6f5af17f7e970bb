/** The whole estimator: each condition's noise, then the joint fit at tuned penalties, and refits to parts of the data. */
import { least, range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { diagonalOf } from '../../numerics/covariance.ts';
import { identity } from '../../numerics/inverse.ts';
import { summed } from '../../selection/stability.ts';
import type { FoldSums } from '../../series/moments.ts';
import { entityOf, fusedSolver, partOf, residualProducts } from './fit.ts';
import type { Entity, Fit, Penalty } from './fit.ts';
import { fitAlone } from './noise.ts';
import type { Settings } from './noise.ts';
import { fusionGrid, sparsityGrid, walkPath } from './tuning.ts';
import type { Path, Scored, Walk } from './tuning.ts';

export interface Estimate {
  entities: Entity[];
  alone: ReturnType<typeof fitAlone>[];
  joint: Path['best'];
  points: Scored[];
}

/** @param folds By condition, then fold. */
export function wholeEntities(folds: readonly FoldSums[][], series: number): Entity[] {
  return folds.map((own) =>
    entityOf(
      summed(own.map(({ gram }) => gram)),
      series,
      sum(own, ({ rows }) => rows),
      identity(series),
    ),
  );
}

export async function estimate(
  given: Entity[],
  settings: Settings,
  { map, stage }: Pick<RunContext, 'map' | 'stage'>,
): Promise<Estimate> {
  stage('Fitting each condition and its noise', 0.3);
  const alone = await map(fitAlone, settings, given);
  const entities = given.map((entity, place) => ({ ...entity, precision: alone[place].precision }));
  const sparsities = settings.sparsity === null ? sparsityGrid(entities) : [settings.sparsity];
  const fusions = settings.fusion === null ? fusionGrid(entities) : [settings.fusion];
  const shrinksOwn = settings.tuning === 'published';
  const along = (fusion: number, by: Walk['by']): Walk => ({
    by,
    penalties: sparsities.map((sparsity) => ({ sparsity, fusion, shrinksOwn })),
  });
  stage('Tuning the joint fit', 0.7);
  const paths = await map(
    walkPath,
    entities,
    shrinksOwn ? [along(0, 'aicc')] : fusions.map((fusion) => along(fusion, 'bic')),
  );
  if (shrinksOwn) {
    const { sparsity } = paths[0].best;
    paths.push(
      walkPath(entities, {
        by: 'bic',
        penalties: fusions.map((fusion) => ({ sparsity, fusion, shrinksOwn })),
      }),
    );
  }
  const { best } = shrinksOwn ? paths[1] : (least(paths, (path) => path.best.bic) ?? paths[0]);
  return {
    entities,
    alone,
    joint: { ...best, ...fusedSolver(entities)(best, best.coefficients) },
    points: paths.flatMap(({ points }) => points),
  };
}

export interface Refitting extends Estimate {
  /** By condition, then fold. */
  folds: FoldSums[][];
}

function entitiesIn({ entities, folds }: Refitting, chosen: readonly number[]): Entity[] {
  return entities.map(({ series, precision }, place) => {
    const own = chosen.map((fold) => folds[place][fold]);
    return entityOf(
      summed(own.map(({ gram }) => gram)),
      series,
      sum(own, ({ rows }) => rows),
      precision,
    );
  });
}

/** The loss is a sum, so the penalties shrink with the rows. The noise stays as it was estimated on all of them. */
function refitPart(whole: readonly Entity[], part: readonly Entity[], fit: Penalty & Fit): Fit {
  const share = sum(part, ({ rows }) => rows) / sum(whole, ({ rows }) => rows);
  return fusedSolver(part)(
    { ...fit, sparsity: share * fit.sparsity, fusion: share * fit.fusion },
    fit.coefficients,
    1e-5,
  );
}

export function refit(problem: Refitting, chosen: number[]): Float32Array {
  return Float32Array.from(
    refitPart(problem.entities, entitiesIn(problem, chosen), problem.joint).coefficients,
  );
}

/** By condition: the held-out squared errors of the joint fit, the separate one, each series' AR(1), and no prediction. */
export function forecast(problem: Refitting, heldOut: number[]): number[][] {
  const { entities, alone, joint, folds } = problem;
  const [train, test] = [range(folds[0].length).filter((fold) => !heldOut.includes(fold)), heldOut].map(
    (own) => entitiesIn(problem, own),
  );
  const together = refitPart(entities, train, joint).coefficients;
  return train.map((entity, place) => {
    const { series, cross, past } = entity;
    const width = cross.length / series;
    const ownPast = cross.map((product, cell) =>
      cell % (width + 1) === 0 ? product / past[(cell % width) * (width + 1)] || 0 : 0,
    );
    const fits = [
      partOf(together, entity, place),
      refitPart([entities[place]], [entity], alone[place].separate).coefficients,
      ownPast,
      cross.map(() => 0),
    ];
    return fits.map((fit) => sum(diagonalOf(residualProducts(test[place], fit), series)));
  });
}
