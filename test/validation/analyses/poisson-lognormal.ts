import { mean, range } from 'd3-array';
import { rowsOf } from '../../../analysis/contract/table.ts';
import { usualDelta } from '../../../analysis/methods/poisson-lognormal/bayes/estimate.ts';
import { FEWEST_SWEEPS, samplePosterior } from '../../../analysis/methods/poisson-lognormal/bayes/sample.ts';
import { latentModel, observedModel } from '../../../analysis/methods/poisson-lognormal/bayes/set-up.ts';
import { beliefsOf, signedGraph } from '../../../analysis/methods/poisson-lognormal/bayes/signed-graph.ts';
import { squareRoots } from '../../../analysis/methods/poisson-lognormal/counts.ts';
import type { Counts } from '../../../analysis/methods/poisson-lognormal/counts.ts';
import { poissonLognormal } from '../../../analysis/methods/poisson-lognormal/index.ts';
import { selectGraph } from '../../../analysis/methods/poisson-lognormal/quick/select-graph.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { ThreadPool } from '../../../engine/jobs/thread-pool.ts';
import { threadsOf } from '../../threads.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { areaUnderCurve, rescaledVolume } from '../scenarios/edge-recovery.ts';
import {
  drawCounts,
  drawGains,
  drawPopulation,
  TRUE_RATES,
  twoArrays,
} from '../scenarios/lognormal-graphs.ts';
import type { Links } from '../scenarios/lognormal-graphs.ts';

const REPEATS = 20;
const UNITS = 50;
const TRIALS = 500;

export const method = `The design of Vinci et al. (2018, section 4.2): ${UNITS} units, ${TRIALS} trials and ${REPEATS} repeats, with g = ${TRUE_RATES.join(', ')} on the first
four fifths of W and no edges in the last. The paper does not give its Ω's diagonal or its rates. Here a log rate has a standard deviation of 0.3
given the others, mean rates span the paper's range, and links are shrunk just enough for Ω to be positive definite. These fits use the paper's prior
(η = 1) and two chains of ${FEWEST_SWEEPS} sweeps. The paper's areas are only in its figure 8, so their order is checked. The error-rate rows run the whole
analysis on two arrays, with 32 units and 300 trials in each of ${REPEATS} data sets; a sparse graph has about one edge of size 0.3 for every two units. The sampler's
joint-distribution and quadrature checks, and the graphical lasso against R's glasso, are in \`npm test\`.`;

const pool = new ThreadPool();
const PAPER_PRIOR = { slab: 'gaussian', free: { location: false, weight: false } } as const;
const average = (values: number[]) => Number(mean(values));

function sample(data: Counts, steps: number[], isLatent: boolean, seed: number) {
  const { model, start } = isLatent
    ? latentModel(data, steps, selectGraph(data, steps, 1, 'rough'), PAPER_PRIOR)
    : observedModel(data, steps, PAPER_PRIOR);
  return samplePosterior(
    model,
    start,
    { chains: 2, sweeps: FEWEST_SWEEPS },
    threadsOf(pool, poissonLognormal, seed),
  );
}

async function* recovery(hidden: number): AsyncIterable<Check> {
  const fits = [true, false].flatMap((isLatent) =>
    [true, false].map((withW) => ({ isLatent, withW, areas: [] as number[], volumes: [] as number[] })),
  );
  const rates: number[][] = [];
  for (const repeat of range(REPEATS)) {
    const random = new Random(1, hidden, repeat);
    const population = drawPopulation(UNITS + hidden, UNITS, 'dense', () => random.integer(5), random);
    const counts = drawCounts(population, UNITS, TRIALS, random);
    for (const { isLatent, withW, areas, volumes } of fits) {
      const { draws } = await sample(
        isLatent ? counts : squareRoots(counts),
        population.steps.map((step) => (withW ? step : 0)),
        isLatent,
        repeat,
      );
      const means = beliefsOf(
        draws.map((draw) => draw.partials),
        0,
      ).map((belief) => belief.mean);
      areas.push(areaUnderCurve(means.map(Math.abs), population.truth));
      volumes.push(rescaledVolume(means, population.truth));
      if (isLatent && withW)
        rates.push(range(5).map((step) => average(draws.map((draw) => draw.coefficients[step].rate))));
    }
  }
  const setting = hidden > 0 ? `, ${hidden} of ${UNITS + hidden} units hidden` : '';
  const orders = [
    ['Poisson-lognormal with W against without', 0, 1],
    ['Square roots with W against without', 2, 3],
    ['Poisson-lognormal against square roots, with W', 0, 2],
    ['Poisson-lognormal against square roots, without W', 1, 3],
  ] as const;
  for (const [what, better, worse] of orders) {
    const [first, second] = [fits[better], fits[worse]].map(({ areas, volumes }) => [
      average(areas),
      average(volumes),
    ]);
    yield {
      what: `AUC and rescaled VUS: ${what}${setting}`,
      paper: 'higher',
      ours: [first, second]
        .map((scores) => scores.map((score) => score.toFixed(3)).join(', '))
        .join(' against '),
      accepted: 'both higher',
      met: first[0] > second[0] && first[1] > second[1],
      reason:
        'At these counts Poisson noise weakens all links by about the same share, which hardly changes their order.',
    };
  }
  const fitted = range(5).map((step) => average(rates.map((repeat) => repeat[step])));
  yield {
    what: `Fitted g by fifth of W${setting}`,
    paper: 'rises',
    ours: fitted.map((rate) => rate.toFixed(1)).join(', '),
    accepted: 'rises where the true g does',
    met:
      fitted[0] < Math.min(fitted[1], fitted[2]) &&
      Math.max(fitted[1], fitted[2]) < fitted[3] &&
      fitted[3] < fitted[4],
  };
}

/** Figure 3: Gaussian data, 150 variables, 5,000 samples, and about half of the pairs linked. */
async function* tracking(): AsyncIterable<Check> {
  const random = new Random(2);
  const population = drawPopulation(
    150,
    150,
    'dense',
    () => (random.uniform() < 0.5 ? random.integer(4) : 4),
    random,
  );
  const data = {
    units: 150,
    strata: Array<number>(5000).fill(0),
    values: drawGains(population, 5000, random),
  };
  const posterior = await sample(data, population.steps, false, 1);
  const delta = usualDelta(posterior);
  const beliefs = beliefsOf(
    posterior.draws.map((draw) => draw.partials),
    delta,
  );
  for (const level of [0.01, 0.05, 0.1]) {
    const { signs } = signedGraph(beliefs, delta, { rule: 'signed-fdr', level, probability: 0 });
    const wrong = signs.filter((sign, pair) => sign !== 0 && sign * population.truth[pair] <= delta).length;
    yield {
      what: `Share of edges absent or of the wrong sign at a Bayesian FDR* of ${asPercent(level)} (figure 3)`,
      paper: 'about the same',
      ...within(wrong / signs.filter(Boolean).length, 0.6 * level, 1.4 * level, asPercent),
    };
  }
}

async function errorRates(links: Links, parameters: object) {
  const shares: number[] = [];
  const found: number[] = [];
  for (const repeat of range(REPEATS)) {
    const { session, truth } = twoArrays(32, 300, links, new Random(3, repeat));
    const { tables } = await analyse(
      poissonLognormal,
      session,
      { chains: 2, sweeps: FEWEST_SWEEPS, ...parameters },
      {},
      repeat,
    );
    const edges = rowsOf(tables.edges).filter((edge) => edge.significant);
    const wrong = edges.filter(({ source, target, weight }) => {
      const [i, j] = [source, target].map((name) => Number(String(name).slice(1)));
      return (
        Math.sign(Number(weight)) * truth[32 * i - (i * (i + 1)) / 2 + j - i - 1] <=
        Number(tables.fits.delta[0])
      );
    });
    shares.push(wrong.length / Math.max(1, edges.length));
    found.push(edges.length);
  }
  const error = Math.sqrt(average(shares.map((share) => (share - average(shares)) ** 2)) / (REPEATS - 1));
  const ours = `${asPercent(average(shares))} ± ${asPercent(error)}, of ${average(found).toFixed(1)} edges`;
  return { ours, accepted: 'at most 5% plus two standard errors', met: average(shares) <= 0.05 + 2 * error };
}

export async function* checks(): AsyncIterable<Check> {
  try {
    yield* recovery(0);
    yield* recovery(10);
    yield* tracking();
  } finally {
    await pool.close();
  }
  for (const [links, graph] of [
    ['dense', 'dense graphs'],
    ['sparse', 'sparse graphs'],
    ['none', 'independent units'],
  ] as const) {
    yield {
      what: `Mean share of false or wrongly signed edges by default: ${graph}`,
      ...(await errorRates(links, {})),
    };
  }
  yield {
    what: 'The same by empirical Bayes: sparse graphs',
    ...(await errorRates('sparse', { fit: 'empirical-bayes' })),
    reason: 'It ignores the uncertainty of the prior.',
  };
  yield {
    what: "The same with the paper's prior (`--no-spike`): sparse graphs",
    ...(await errorRates('sparse', { spike: false })),
    reason:
      'That prior holds every pair to be linked, and so guards against wrong signs alone. This is why it is not the default.',
  };
}
