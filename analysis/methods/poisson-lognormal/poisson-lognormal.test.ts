import { mean } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { chain, countSession, graphSampler } from '../../../test/planted-counts.ts';
import type { PlantedEdge } from '../../../test/planted-counts.ts';
import { runAnalysis } from '../../contract/run.ts';
import type { Preview, Result } from '../../contract/analysis.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { selectData } from '../../data/select.ts';
import type { Selection } from '../../data/select.ts';
import type { Session } from '../../data/session.ts';
import { Random } from '../../numerics/random.ts';
import { simulateExample } from '../../simulate/example.ts';
import { factorCovariance } from './baselines/factor-analysis.ts';
import { maximiseCoefficients } from './bayes/coefficient-step.ts';
import { poissonLognormal } from './index.ts';
import { rSquared } from './r-squared.ts';
import type { Model } from './bayes/model.ts';

const BRIEF = { chains: 2, sweeps: 750 };
const run = (
  sessions: Session[],
  parameters = {},
  selection: Selection = {},
  onPreview?: (preview: Preview) => void,
) =>
  runAnalysis(poissonLognormal, selectData(sessions, selection), {
    parameters: { ...BRIEF, ...parameters },
    onPreview,
  });
const signed = ({ source, target, weight }: Record<string, unknown>) =>
  `${source}${Number(weight) > 0 ? '+' : '−'}${target}`;
const found = ({ tables }: Result) => rowsOf(where(tables.edges, { significant: true })).map(signed);
const close = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));

function session(units: number, trials: number, edges: PlantedEdge[], seed: number) {
  const random = new Random(seed);
  const gains = graphSampler(units, edges, random);
  return countSession(
    { trials, length: 1, rates: () => gains().map((gain) => 20 * Math.exp(0.4 * gain)) },
    random,
  );
}

describe('by hand', () => {
  it('gives R² within and across areas', () => {
    const covariance = Float64Array.of(4, 1, 1.2, 1, 1, 0, 1.2, 0, 1);
    const [first, second, third] = rSquared(covariance, ['A', 'A', 'B']);
    expect([first.r2Within, first.r2Across, second.r2Across]).toEqual(close([0.25, 0.36, 0], 12));
    // The third on the first two: 1.2² times the corner of their inverse covariance, which is 1/3.
    expect(third).toEqual({ r2Within: NaN, r2Across: expect.closeTo(0.48, 12) });
  });

  it('recovers a one-factor covariance exactly', () => {
    const loadings = [0.9, 0.8, -0.6, 0.5, 0.3];
    const exact = loadings.flatMap((a, i) => loadings.map((b, j) => (i === j ? 1 : a * b)));
    expect([...factorCovariance(Float64Array.from(exact), 5, 1, new Random(1)).covariance]).toEqual(
      close(exact, 3),
    );
  });

  it('lets smooth steps borrow from each other in the M step', () => {
    const sums = [9, 89].map((inSlab) => ({ pairs: 99, inSlab, ones: inSlab, linear: 0, squares: 0.1 }));
    const before = sums.map(() => ({ location: 0, rate: 1, weight: 1 }));
    const fitted = maximiseCoefficients({ free: { weight: true, location: false } } as Model, before, sums, [
      [1, 0],
      [1, 1],
    ]);
    expect(fitted.flatMap(({ rate, weight }) => [rate ** 2, weight])).toEqual(
      close([10 / 0.1025, 10 / 101, 99 / 0.2025, 99 / 200], 9),
    );
  });
});

describe('on a planted graph', () => {
  const planted = session(6, 600, [...chain(3, 0.5), [3, 4, -0.5]], 1);
  const EDGES = ['u0+u1', 'u1+u2', 'u3−u4'];
  const strongest = ({ tables }: Result) =>
    rowsOf(tables.edges)
      .sort((a, b) => Number(b.score) - Number(a.score))
      .slice(0, 3)
      .map(signed)
      .sort();

  it('shows the quick fit first, and then intervals that hold the truth', async () => {
    const previews: Preview[] = [];
    const result = await run([planted], { sweeps: 4000 }, {}, (preview) => previews.push(preview));
    expect(previews).toMatchObject([
      { summary: expect.stringContaining('quick fit'), charts: [{ kind: 'network' }, { kind: 'matrix' }] },
    ]);
    expect(found(result)).toEqual(EDGES);
    for (const { low, high } of rowsOf(where(result.tables.edges, { significant: true }))) {
      expect([-0.5, 0.5].some((truth) => Number(low) - 0.03 < truth && truth < Number(high) + 0.03)).toBe(
        true,
      );
    }
    expect(rowsOf(result.tables.fits)).toMatchObject([{ edges: 3, converged: true }]);
    const units = rowsOf(result.tables.units);
    expect(
      units.filter(
        ({ variance, varianceLow, varianceHigh }) =>
          Number(varianceLow) < Number(variance) && Number(variance) < Number(varianceHigh),
      ),
    ).toHaveLength(6);
  });

  it.each([
    { fit: 'empirical-bayes' },
    { slab: 'laplace', location: true },
    { observations: 'square-root' },
    { fit: 'partial-correlation' },
    { fit: 'graphical-lasso' },
    { fit: 'adaptive-lasso' },
  ])('ranks the edges first, given %j', async (parameters) => {
    const result = await run([planted], parameters);
    expect(strongest(result)).toEqual(EDGES);
    expect(found(result)).toEqual(expect.arrayContaining(EDGES));
  });

  it('finds by factor analysis the correlation that one shared gain gives', async () => {
    const random = new Random(2);
    const rates = () => Array(8).fill(20 * Math.exp(0.4 * random.normal()));
    const { tables } = await run([countSession({ trials: 300, length: 1, rates }, random)], {
      fit: 'factor-analysis',
    });
    // The square root of the rate is lognormal with this variance, and Poisson noise adds ¼.
    const shared = 20 * Math.exp(0.04) * (Math.exp(0.04) - 1);
    expect(mean(tables.edges.rateCorrelation as Float64Array)).toBeCloseTo(shared / (shared + 0.25), 1);
    expect(tables.fits.chosen[0]).toBeLessThan(3);
  });

  it('counts the own and shared edges of two groups', async () => {
    const other = {
      ...session(
        6,
        600,
        [
          [0, 1, 0.5],
          [3, 4, 0.5],
        ],
        3,
      ),
      name: 'other',
    };
    const { tables } = await run([planted, other], { level: 0.002 });
    expect(rowsOf(tables.comparisons)).toMatchObject([
      { group: 'day', other: 'other', shared: 1, own: 2, others: 1, similarity: 0.25 },
    ]);
  });
});

it('seldom reports an edge among independent units', async () => {
  let withEdge = 0;
  for (let seed = 0; seed < 20; seed++)
    withEdge += Math.sign(found(await run([session(6, 60, [], 100 + seed)])).length);
  // At 5%, four or more of twenty come by chance in under 2% of runs.
  expect(withEdge).toBeLessThan(4);
});

it("finds the example's planted gain edges", async () => {
  const { sessions, truth } = simulateExample(1);
  expect(found(await run(sessions.slice(0, 1)))).toEqual(
    expect.arrayContaining(rowsOf(truth['gain-edges']).map(signed)),
  );
});

it('learns that units of like tuning are linked', async () => {
  const random = new Random(4);
  const gains = graphSampler(
    12,
    [0, 1, 2, 3, 4, 5].map((unit): PlantedEdge => [unit, unit + 6, 0.6]),
    random,
  );
  const rates = (trial: number) =>
    gains().map((gain, unit) => (unit % 6 === trial % 6 ? 40 : 15) * Math.exp(0.4 * gain));
  const tuned = countSession(
    { trials: 300, length: 1, rates, condition: (trial) => `c${trial % 6}` },
    random,
  );
  const { tables } = await run([tuned], { covariate: 'tuning' });
  const sizes = [...where(tables.priors, { coefficient: 'size' }).mean].map(Number);
  expect(sizes.at(-1)).toBeGreaterThan(3 * Math.max(...sizes.slice(0, -1)));
  await expect(run([session(3, 50, [], 5)], { covariate: 'tuning' })).rejects.toThrow(
    'at least 3 conditions',
  );
});

it('says on the result itself that chains have not converged', async () => {
  const copied = session(3, 100, [], 6);
  copied.units.push(...['copy', 'again', 'more'].map((name) => ({ ...copied.units[0], name })));
  const result = await run([copied]);
  expect(result.summary).toMatch(/^Not converged/);
  expect(result.summary).not.toMatch(/5%/);
  expect(result.warnings.join()).toMatch(/had not converged after 750 sweeps/);
  const [map] = poissonLognormal.charts({
    ...result,
    slices: selectData([copied]).slices,
    focus: { group: null, unit: 'u0', pair: null },
  });
  expect(map.title).toMatch(/not converged/);
});

it('says what too few trials cannot show', async () => {
  const few = session(20, 18, [], 7);
  expect((await run([few])).warnings.join()).toMatch(/18 trials can't determine the partial correlations/);
  expect((await run([few], { fit: 'partial-correlation' })).summary).toMatch(
    /^Too little data.*need at least 24 trials/,
  );
});
