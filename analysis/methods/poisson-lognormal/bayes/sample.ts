/** Runs several chains until they agree. */
import { quantile } from 'd3-array';
import type { RunContext } from '../../../contract/analysis.ts';
import { convergenceOf } from '../../../numerics/convergence.ts';
import type { Convergence } from '../../../numerics/convergence.ts';
import { advanceChain, startChain } from './chain.ts';
import type { Draw, Progress, Start, Stretch } from './chain.ts';
import { maximiseCoefficients } from './coefficient-step.ts';
import type { Model, State } from './model.ts';

export interface SamplerSettings {
  chains: number;
  /** The most sweeps a chain; null to choose from the size of the data. */
  sweeps: number | null;
  /** Given for empirical Bayes: see `maximiseCoefficients`. */
  kernel?: number[][];
}

export interface Posterior {
  /** One chain's after another's. */
  draws: Draw[];
  sweeps: number;
  /** Sweeps from one draw to the next. */
  thinning: number;
  /** The mean of Ω⁻¹. */
  covariance: Float64Array;
  byPair: Convergence[];
  byStep: Record<keyof typeof STEP_MEASURES, Convergence>[];
  /** That of all but the worst hundredth of the pairs: among thousands, a few look bad by chance. */
  ofPairs: Convergence;
}

type Threads = Pick<RunContext, 'map' | 'stage' | 'random'>;

export const DRAWS = 250;
export const FEWEST_SWEEPS = 3 * DRAWS;
const WARM_UP = DRAWS;
const STRETCHES = 10;
const EM_SWEEPS = 500;
/** The usual bounds (Gelman et al., 2013, section 11.5), tightened for the pairs since the graph rests on them. */
const GOOD = { pairRHat: 1.05, pairDraws: 100, stepRHat: 1.1 };

export const STEP_MEASURES = {
  size: (draw: Draw, step: number) => draw.sizes[step],
  g: (draw: Draw, step: number) => draw.coefficients[step].rate,
  eta: (draw: Draw, step: number) => draw.coefficients[step].weight,
  f: (draw: Draw, step: number) => draw.coefficients[step].location,
};

/** g and η are not judged apart: weak data fix only the size of ρ that they make together, and their own R-hats are reported. */
export function converged({ ofPairs, byStep }: Posterior): boolean {
  return (
    ofPairs.rHat <= GOOD.pairRHat &&
    ofPairs.effectiveDraws >= GOOD.pairDraws &&
    byStep.every(({ size }) => size.rHat <= GOOD.stepRHat)
  );
}

/** Rough seconds on one core. */
export function sweepCost(units: number, trials: number): number {
  return (
    1e-4 + 5e-8 * trials * units + 2.5e-10 * trials * units ** 2 + 3e-7 * units ** 2 + 1.5e-9 * units ** 3
  );
}

/** About a minute and a half of one core for each chain. It depends on the data's size alone, never on the clock. */
export function usualSweeps(units: number, trials: number): number {
  return Math.max(FEWEST_SWEEPS, Math.min(16_000, 100 / sweepCost(units, trials)));
}

function summarise(byChain: readonly Progress[], sweeps: number, thinning: number): Posterior {
  const draws = byChain.flatMap((chain) => chain.draws);
  const series = new Float64Array(draws.length);
  const of = (read: (draw: Draw) => number): Convergence => {
    for (let at = 0; at < draws.length; at++) series[at] = read(draws[at]);
    return convergenceOf(series, byChain.length);
  };
  const byPair = Array.from(draws[0].partials, (_, pair) => of((draw) => draw.partials[pair]));
  const byStep = draws[0].coefficients.map((_, step) => {
    const entries = Object.entries(STEP_MEASURES).map(([name, read]) => [
      name,
      of((draw) => read(draw, step)),
    ]);
    return Object.fromEntries(entries);
  });
  const ofPairs = {
    rHat: quantile(byPair, 0.99, ({ rHat }) => rHat) ?? 1,
    effectiveDraws: quantile(byPair, 0.01, ({ effectiveDraws }) => effectiveDraws) ?? 0,
  };
  const covariance = byChain[0].covariance.map(
    (_, cell) => byChain.reduce((sum, chain) => sum + chain.covariance[cell], 0) / draws.length,
  );
  return { draws, sweeps, thinning, covariance, byPair, byStep, ofPairs };
}

/**
 * Each round is twice as long as the last and replaces its draws, so at least the first third of every chain is warm-up.
 * Progress counts towards the most sweeps allowed.
 */
export async function samplePosterior(
  model: Model,
  start: Start,
  { chains, sweeps, kernel }: SamplerSettings,
  { map, stage, random }: Threads,
): Promise<Posterior> {
  const most = sweeps ?? usualSweeps(model.data.units, model.data.strata.length);
  const thinnings = [2];
  while (WARM_UP + DRAWS * (4 * thinnings[thinnings.length - 1] - 2) <= most)
    thinnings.push(2 * thinnings[thinnings.length - 1]);
  const planned =
    WARM_UP + (kernel ? EM_SWEEPS : 0) + DRAWS * thinnings.reduce((sum, thinning) => sum + thinning);
  let states: State[] = Array.from({ length: chains }, () => startChain(model, start, random));
  let done = 0;

  async function advance(
    label: string,
    draws: number,
    thinning: number,
    coefficients: Stretch['coefficients'],
  ): Promise<Progress[]> {
    const whole = states.map((state): Progress => ({
      state,
      draws: [],
      covariance: new Float64Array(state.precision.length),
    }));
    for (let part = 0; part < STRETCHES; part++) {
      stage(label, (done += (draws * thinning) / STRETCHES) / planned);
      const parts = await map(
        advanceChain,
        { model, draws: draws / STRETCHES, thinning, coefficients },
        states,
      );
      states = parts.map(({ state }) => state);
      for (const [chain, { draws, covariance }] of parts.entries()) {
        whole[chain].draws.push(...draws);
        for (let cell = 0; cell < covariance.length; cell++)
          whole[chain].covariance[cell] += covariance[cell];
      }
    }
    return whole;
  }

  await advance('Warming up the chains', STRETCHES, WARM_UP / STRETCHES, 'draw');
  if (kernel) {
    // Stochastic EM (Celeux and Diebolt, 1985): an M step after every sweep, and a last one on the later sweeps' mean.
    const later = (await advance('Fitting the prior', 50, EM_SWEEPS / 50, { kernel })).flatMap(({ draws }) =>
      draws.slice(25),
    );
    const sums = later[0].sums.map((first, step) => {
      const mean = (key: keyof typeof first): number =>
        later.reduce((sum, draw) => sum + draw.sums[step][key], 0) / later.length;
      return {
        pairs: first.pairs,
        inSlab: mean('inSlab'),
        ones: mean('ones'),
        linear: mean('linear'),
        squares: mean('squares'),
      };
    });
    const fitted = maximiseCoefficients(
      model,
      maximiseCoefficients(model, states[0].coefficients, sums, kernel),
      sums,
      kernel,
    );
    states = states.map((state) => ({ ...state, coefficients: fitted }));
  }
  for (let round = 0; ; round++) {
    const label = round === 0 ? 'Sampling' : 'Sampling for longer, until the chains agree';
    const posterior = summarise(
      await advance(label, DRAWS, thinnings[round], kernel ? 'hold' : 'draw'),
      done,
      thinnings[round],
    );
    if (round + 1 === thinnings.length || converged(posterior)) return posterior;
  }
}
