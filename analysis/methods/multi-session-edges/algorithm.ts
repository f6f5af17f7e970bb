/** The steps of Liu et al. (2024, Algorithm 1) in order, each spread over threads. */
import { cross, least, range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import type { Random } from '../../numerics/random.ts';
import { counted } from '../../wording.ts';
import { gaussianDraws, maximaOf, multiplierDraws, nullModel } from './bootstrap.ts';
import type { EdgeSet, MultiplierModel, NullModel } from './bootstrap.ts';
import { criticalValue, statisticScale, testEdges } from './edge-test.ts';
import type { SetTest } from './edge-test.ts';
import { meanWeight } from './mean-weight.ts';
import type { MeanWeight } from './mean-weight.ts';
import { spatialMoments } from './moments.ts';
import type { Moments } from './moments.ts';
import type { Settings } from './parameters.ts';
import { FOLDS, heldOutError, PENALTY_GRID, regress } from './partial-correlations.ts';
import { fitSession } from './session-fit.ts';
import type { SessionFit } from './session-fit.ts';
import { coefficientCost } from './temporal.ts';
import { TooLittleData } from './too-little-data.ts';
import { trialsOf } from './trials.ts';
import type { Source } from './trials.ts';

const DRAWS_A_TASK = 50;
const INDEPENDENT_SAMPLES_A_CHANNEL = 3;
/** Fewer blocks of trials than this, over all sessions, say too little about the spread of the estimates. */
const FEWEST_MULTIPLIED = 30;

export function measureSession(_: null, source: Source): Moments {
  return spatialMoments(trialsOf(source));
}

function fitSource(
  cells: Int32Array,
  item: { source: Source; moments: Moments; filter: Float64Array },
): SessionFit {
  return fitSession(trialsOf(item.source), item.moments, item.filter, cells);
}

function drawMaxima(
  models: { gaussian: NullModel; multiplier: MultiplierModel },
  count: number,
  random: Random,
): Record<'gaussian' | 'multiplier', Float64Array> {
  const pairs = models.gaussian.cells.length;
  return {
    gaussian: maximaOf(gaussianDraws(models.gaussian, count, random), pairs),
    multiplier: maximaOf(multiplierDraws(models.multiplier, count, random), pairs),
  };
}

export const TASKS = { measureSession, heldOutError, fitSource, drawMaxima };

export interface Outcome extends SetTest {
  sessions: Pick<SessionFit, 'band' | 'temporalFactor'>[];
  /** Between all channels, flat by rows: the partial correlations averaged over sessions, with no sign reversed. */
  weights: Float64Array;
  mean: MeanWeight;
  /** The multiple of the theoretical rate that was used. */
  penalty: number;
  converged: boolean;
  /** The critical values of the two bootstraps; NaN for the multiplier's if there are too few trials. */
  separableCritical: number;
  multiplierCritical: number;
}

async function crossValidate(moments: Moments[], map: RunContext['map']): Promise<number> {
  const items = cross(PENALTY_GRID, range(FOLDS), (scale, fold) => ({ scale, fold }));
  const errors = await map(heldOutError, moments, items);
  return Number(least(PENALTY_GRID, (scale) => sum(errors.filter((_, item) => items[item].scale === scale))));
}

/** @param stage Starts a step that ends when this share of the test is done. */
export async function runTest(
  { names, sources, moments, set }: { names: string[]; sources: Source[]; moments: Moments[]; set: EdgeSet },
  settings: Settings,
  { map, stage }: Pick<RunContext, 'map' | 'stage'>,
): Promise<Outcome> {
  const { alpha, draws, calibration } = settings;
  const channels = moments[0].scales.length;
  const blocks = sum(moments, (session) => session.blocks.length);
  if (calibration === 'multiplier' && blocks < FEWEST_MULTIPLIED)
    throw new TooLittleData(
      `the multiplier bootstrap needs ${FEWEST_MULTIPLIED} trials to compare, and has ${blocks}`,
    );
  stage('Regressing each channel on the others', 0.55);
  const penalty = settings.tuning === 'rate' ? settings.penalty : await crossValidate(moments, map);
  const { filters, converged } = regress(moments, penalty);

  stage('Measuring dependence in time', 0.6);
  const items = sources.map((source, at) => ({ source, moments: moments[at], filter: filters[at] }));
  const fits = await map(fitSource, set.cells, items);
  for (const [at, fit] of fits.entries()) {
    const independent = Math.floor(moments[at].samples / coefficientCost(fit));
    if (independent >= INDEPENDENT_SAMPLES_A_CHANNEL * channels) continue;
    throw new TooLittleData(
      `${names[at]} is worth ${counted(independent, 'independent sample')}, and ${channels} channels need ` +
        `${INDEPENDENT_SAMPLES_A_CHANNEL} each (use a wider band, a longer window or fewer channels)`,
    );
  }

  stage('Drawing the bootstrap', 1);
  const models = {
    gaussian: nullModel(fits, set),
    multiplier: { signs: set.signs, influences: fits.map((fit) => fit.influence) },
  };
  const drawn = await map(
    drawMaxima,
    models,
    range(0, draws, DRAWS_A_TASK).map((done) => Math.min(DRAWS_A_TASK, draws - done)),
  );
  const [gaussian, multiplier] = (['gaussian', 'multiplier'] as const).map((kind) =>
    Float64Array.from(drawn.flatMap((batch) => [...batch[kind]])).sort(),
  );
  const test = testEdges(fits, set, calibration === 'multiplier' ? multiplier : gaussian, settings);
  const shares = fits.map(({ samples }) => Math.sqrt(samples / fits.length) / statisticScale(fits));
  return {
    ...test,
    sessions: fits.map(({ band, temporalFactor }) => ({ band, temporalFactor })),
    weights: fits[0].correlation.map(
      (_, cell) => -sum(fits, (fit, at) => shares[at] * fit.correlation[cell]),
    ),
    mean: meanWeight(moments, fits, set),
    penalty,
    converged,
    separableCritical: criticalValue(gaussian, alpha),
    multiplierCritical: blocks < FEWEST_MULTIPLIED ? NaN : criticalValue(multiplier, alpha),
  };
}
