/** The steps of Liu et al. (2024, Algorithm 1) in order, each spread over threads. */
import type { RunContext } from '../../contract/analysis.ts';
import type { Pair } from '../../numerics/covariance.ts';
import { drawMaxima, nullModel } from './bootstrap.ts';
import { testEdges } from './edge-test.ts';
import type { Calibration, SetTest } from './edge-test.ts';
import { regressChannel, regressionsOf, residualFilter } from './partial-correlations.ts';
import { fitSession } from './session-fit.ts';
import type { SessionFit } from './session-fit.ts';
import { binnedTrials, spatialMoments } from './trials.ts';
import type { Moments, SpikeSource } from './trials.ts';

const DRAWS_A_TASK = 100;

export function measureSession(_: null, source: SpikeSource): Moments {
  return spatialMoments(binnedTrials(source));
}

function fitSource(
  _: null,
  item: { source: SpikeSource; moments: Moments; filter: Float64Array },
): SessionFit {
  return fitSession(binnedTrials(item.source), item.moments, item.filter);
}

export const TASKS = { measureSession, regressChannel, fitSource, drawMaxima };

export interface TestSettings {
  alpha: number;
  calibration: Calibration;
  penalty: number;
  draws: number;
}

export interface Outcome extends SetTest {
  fits: SessionFit[];
  /** Ascending. */
  maxima: Float64Array;
  converged: boolean;
}

/** @param stage Starts a step that ends when this share of the test is done. */
export async function runTest(
  { sources, moments, pairs }: { sources: SpikeSource[]; moments: Moments[]; pairs: Pair[] },
  settings: TestSettings,
  { map, stage }: Pick<RunContext, 'map' | 'stage'>,
): Promise<Outcome> {
  const regressions = regressionsOf(moments, settings.penalty);
  stage('Regressing each unit on the others', 0.3);
  const regressed = await map(regressChannel, regressions, [...moments[0].scales.keys()]);
  stage('Measuring dependence in time', 0.5);
  const items = sources.map((source, session) => ({
    source,
    moments: moments[session],
    filter: residualFilter(regressed, session),
  }));
  const fits = await map(fitSource, null, items);
  stage('Drawing the bootstrap', 1);
  const batches = Array.from({ length: Math.ceil(settings.draws / DRAWS_A_TASK) }, (_, batch) =>
    Math.min(DRAWS_A_TASK, settings.draws - batch * DRAWS_A_TASK),
  );
  const drawn = await map(drawMaxima, nullModel(fits, regressions.channels, pairs), batches);
  const maxima = Float64Array.from(drawn.flatMap((batch) => [...batch])).sort();
  return {
    ...testEdges(fits, pairs, maxima, settings),
    fits,
    maxima,
    converged: regressed.every((fit) => fit.converged),
  };
}
