import { range, sum } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { closeTo } from '../../../test/close-to.ts';
import { analyse } from '../../../test/validation/check.ts';
import {
  AS_PUBLISHED,
  sessionOfRuns,
  simulateProcess,
} from '../../../test/validation/scenarios/autoregressive.ts';
import {
  entityFrom,
  publishedAdmm,
  simulateWithFactors,
  twoMatrices,
} from '../../../test/validation/scenarios/joint-processes.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { multiply } from '../../numerics/dense.ts';
import { invertGram } from '../../numerics/inverse.ts';
import { Random } from '../../numerics/random.ts';
import { summed } from '../../selection/stability.ts';
import { fusedSolver, largestSparsity, weightedLoss } from './fit.ts';
import { jointGranger } from './index.ts';
import { fitAlone } from './noise.ts';
import { score } from './tuning.ts';

const random = new Random(1);

describe('the fused fit', () => {
  const plain = twoMatrices(4, 0.25, 0.6, 0.5, random).map((matrix) =>
    entityFrom(simulateWithFactors(matrix, 60, 1, random), 4),
  );
  const entities = plain.map((entity) => ({
    ...entity,
    precision: invertGram(
      entity.present.map((entry) => entry / 60),
      4,
    ),
  }));
  const fit = (own: typeof entities, sparsity: number, fusion: number) =>
    fusedSolver(own)({ sparsity, fusion, shrinksOwn: true }, undefined, 1e-12, 50_000).coefficients;

  it('is least squares without penalties, whatever the noise', () => {
    expect([...fit(entities, 0, 0)]).toEqual(
      closeTo(
        entities.flatMap(({ cross, past }) => [
          ...multiply(cross, invertGram(past, 4), { rows: 4, depth: 4, columns: 4 }),
        ]),
        7,
      ),
    );
  });

  it('is the separate fits without fusion, and empty from λ_max on', () => {
    expect([...fit(entities, 20, 0)]).toEqual(
      closeTo(
        entities.flatMap((entity) => [...fit([entity], 20, 0)]),
        7,
      ),
    );
    expect(
      [1.001, 0.99].map((share) => fit(entities, share * largestSparsity(entities), 0).some(Boolean)),
    ).toEqual([false, true]);
  });

  it('is the pooled fit at Kλ₁ with a huge fusion', () => {
    const pooled = {
      ...plain[0],
      past: summed(plain.map(({ past }) => past)),
      cross: summed(plain.map(({ cross }) => cross)),
    };
    const one = [...fit([pooled], 0.6, 0)];
    expect([...fit(plain, 0.3, 1e4)]).toEqual(closeTo([...one, ...one], 7));
  });

  it('reaches the objective of the paper’s ADMM', () => {
    const objective = (values: Float64Array) =>
      weightedLoss(entities, values) +
      15 * sum(values, Math.abs) +
      8 * sum(range(16), (at) => Math.abs(values[at] - values[16 + at]));
    expect(objective(fit(entities, 15, 8)) / objective(publishedAdmm(entities, 15, 8, 200, 400))).toBeCloseTo(
      1,
      7,
    );
  });

  it('is scored by eqs. 12 and 13, with a tie counted once', () => {
    const values = new Float64Array(32).fill(0.1, 0, 2).fill(0.1, 16, 17);
    const [n, loss] = [2 * 59 * 4, weightedLoss(plain, values)];
    expect(Object.values(score(plain, values, true))).toEqual(
      closeTo([n * Math.log(loss / n) + 2 * (3 + 20 / (n - 5)), n * Math.log(loss / n) + 2 * Math.log(n)]),
    );
  });
});

it('counts the factors of the noise, and none in white noise unless by the paper’s rule', () => {
  const factors = (count: number, factorRule: 'edge' | 'mean') => {
    const entity = entityFrom(
      simulateWithFactors(twoMatrices(16, 0.02, 0.5, 1, random)[0], 800, count, random),
      16,
    );
    return fitAlone({ tuning: 'grid', factorRule, mostFactors: 20, sparsity: null, fusion: null }, entity)
      .factors;
  };
  expect([factors(2, 'edge'), factors(0, 'edge'), factors(0, 'mean') > 5]).toEqual([2, 0, true]);
});

it('parts an edge that all conditions share from one that is a condition’s own, at its lag', async () => {
  const terms = [
    { source: 0, target: 1, lag: 1, weight: 0.3 },
    { source: 2, target: 3, lag: 2, weight: -0.4 },
  ];
  const names = range(90).map((trial) => 'abc'[trial % 3]);
  const session = sessionOfRuns(
    names.map((name) =>
      simulateProcess({ series: 5, terms: terms.slice(0, name === 'b' ? 2 : 1) }, 30, random),
    ),
    5,
  );
  session.trialTables[0].columns.push({ name: 'condition', isTime: false, values: names });
  const { tables, summary } = await analyse(jointGranger, session, { ...AS_PUBLISHED, lags: 2 });
  expect(
    rowsOf(where(tables.edges, { significant: true })).map(({ source, group, groups, lag }) => [
      source,
      group,
      groups,
      lag,
    ]),
  ).toEqual([...[...'abc'].map((group) => ['c0', group, 3, 1]), ['c2', 'b', 1, 2]]);
  expect(summary).toContain('1 in all 3, and 1 in one alone');
  expect(tables.conditions.joint[1]).toBeLessThan(Number(tables.conditions.ownPast[1]));
});

it('names channels of which one is the sum of the others', async () => {
  const run = range(600).flatMap(() => {
    const values = range(3).map(() => random.normal());
    return [...values, -sum(values), random.normal()];
  });
  expect((await analyse(jointGranger, sessionOfRuns([run], 5), AS_PUBLISHED)).warnings.join()).toContain(
    'c0, c1, c2 and c3 are collinear',
  );
});
