import { mean, range } from 'd3-array';
import { latentLags } from '../../../analysis/methods/latent-lags/index.ts';
import { fitterFor } from '../../../analysis/methods/latent-lags/tuning.ts';
import type { Model } from '../../../analysis/methods/latent-lags/tuning.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { AS_PUBLISHED, channelOf, sessionOfRuns } from '../scenarios/autoregressive.ts';
import { randomDelayModel, sampleCovariances, simulateDelays } from '../scenarios/random-delays.ts';
import { areaUnder, recovery, unselectedChannels, unselectedChecks } from '../scenarios/selected-edges.ts';

export const method = `The paper's results are figures without numbers, so its orderings are checked. Its models (§VI-A) have 20 series, a uniform q, unit noises and a radius of 0.95; a figure is the mean over 10 of them. Each method gets the true θmax and the best of three penalties, and its ROC curve comes from thresholding the fit, with a wrong sign counted as a miss. The exact checks are among the unit tests. The last rows use the defaults, whose threshold and rule for an empty graph were set after seeing these simulations.`;

const SERIES = 20;
const LEVELS: Record<Model['kind'], number[]> = {
  regression: [0.01, 0.003, 0.001],
  published: [1, 3, 10],
  granger: [0.01, 0.003, 0.001],
  'low-rank': [0.01, 0.003, 0.001],
};

function areasOf(perRow: number, delay: number, steps: number) {
  const all = range(10).map((seed) => {
    const model = randomDelayModel(SERIES, perRow, delay, new Random(seed));
    const covariances = sampleCovariances(
      simulateDelays(model, steps, new Random(seed, steps)),
      SERIES,
      2 * delay + 2,
    );
    const cells = range(SERIES ** 2).filter((cell) => cell % (SERIES + 1) !== 0);
    const real = cells.filter((cell) => model.coupling[cell] !== 0).length;
    return (Object.keys(LEVELS) as Model['kind'][]).map((kind) => {
      const fit = fitterFor(covariances, { kind, delay, carry: kind === 'low-rank' ? 1 : 0 });
      const areas = LEVELS[kind].map((level) => {
        const { recursion, sparse } = fit(level);
        const lags = range(kind === 'granger' ? delay + 1 : 1);
        const weightAt = (cell: number) =>
          sparse?.[cell] ??
          lags.reduce(
            (sum, lag) =>
              sum + recursion[(Math.floor(cell / SERIES) * (delay + 1) + lag) * SERIES + (cell % SERIES)],
            0,
          );
        let [wrong, right] = [0, 0];
        const ranked = cells.filter(weightAt).sort((a, b) => Math.abs(weightAt(b)) - Math.abs(weightAt(a)));
        return areaUnder(
          ranked.map((cell) => [
            (wrong += Number(model.coupling[cell] === 0)) / (cells.length - real),
            (right += Number(model.coupling[cell] * weightAt(cell) > 0)) / real,
          ]),
          0.2,
        );
      });
      return Math.max(...areas);
    });
  });
  return range(4).map((at) => Number(mean(all, (own) => own[at])));
}

export async function* checks(): AsyncIterable<Check> {
  const settings = [
    [5, 5, 50_000],
    [5, 5, 100_000],
    [2, 5, 100_000],
    [2, 10, 100_000],
  ];
  const areas = settings.map(([perRow, delay, steps]) => areasOf(perRow, delay, steps));
  for (const [at, [perRow, delay, steps]] of settings.entries()) {
    const [regression, published, ...baselines] = areas[at];
    yield {
      what: `${perRow} edges a row, θmax = ${delay}, T = ${steps.toLocaleString('en-US')}: true positives at up to 20% false, by the lasso variant, Algorithm 1, the Granger lasso, and sparse plus low-rank`,
      paper: 'the baselines least',
      ours: areas[at].map(asPercent).join(', '),
      accepted: 'the same',
      met: Math.min(regression, published) > Math.max(...baselines),
      reason:
        'The optimum of the guarded Algorithm 1 is poor here at any budget and tolerance, though it is right on exact covariances. Eq. 4 also uses only lags of θmax and more, where covariances are faint.',
    };
  }
  for (const [what, better, worse] of [
    ['twice the length', 1, 0],
    ['half the longest delay', 2, 3],
  ] as const)
    yield {
      what: `Both forms gain from ${what}`,
      paper: 'yes',
      ours: range(2)
        .map((at) => `${asPercent(areas[worse][at])} → ${asPercent(areas[better][at])}`)
        .join(', '),
      accepted: 'the same',
      met: range(2).every((at) => areas[better][at] > areas[worse][at]),
    };

  const runs: Parameters<typeof recovery>[0] = [];
  for (const seed of range(5)) {
    const model = randomDelayModel(10, 2, 3, new Random(seed));
    const result = await analyse(
      latentLags,
      sessionOfRuns([simulateDelays(model, 100_000, new Random(seed, 1))], 10),
      AS_PUBLISHED,
    );
    runs.push([result, (source, target) => model.coupling[10 * channelOf(target) + channelOf(source)] !== 0]);
  }
  const [{ power, falseShare }, delays] = [
    recovery(runs),
    runs.map(([{ tables }]) => Number(tables.fits.delay[0])),
  ];
  const reason =
    'Covariances at these lags are nearly collinear, so weak edges fall below the threshold or the surrogates’ level, and a shorter delay fits them about as well.';
  yield {
    what: '10 series with θmax = 3, T = 100,000, 5 runs, cross-validated: true edges selected',
    ...within(power, 0.6, Infinity, asPercent),
    reason,
  };
  yield { what: 'Selected edges that are false', ...within(falseShare, -Infinity, 0.2, asPercent), reason };
  yield {
    what: 'The chosen θmax',
    ours: delays.join(', '),
    accepted: 'each within 1 of 3',
    met: delays.every((delay) => Math.abs(delay - 3) <= 1),
    reason,
  };
  yield* unselectedChecks(latentLags, 10);
  yield await unselectedChannels(latentLags);
}
