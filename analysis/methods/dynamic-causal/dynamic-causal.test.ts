import { mean, range } from 'd3-array';
import { determinant, Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { closeTo } from '../../../test/close-to.ts';
import { analyse } from '../../../test/validation/check.ts';
import { AS_PUBLISHED, sessionOfRuns } from '../../../test/validation/scenarios/autoregressive.ts';
import {
  paperPlan,
  randomGraph,
  runsOf,
  scoreGraph,
  simulateGraph,
} from '../../../test/validation/scenarios/changing-dags.ts';
import { changingSpikes } from '../../../test/validation/scenarios/changing-spikes.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { withKernelArrays } from '../../numerics/dense.ts';
import { Random } from '../../numerics/random.ts';
import { dropCycles, logDeterminantPenalty, normPenalty } from './acyclic.ts';
import { testChange } from './change.ts';
import type { DynamicTables } from './declaration.ts';
import { fitCourse, partsOf } from './fit.ts';
import type { Plan } from './fit.ts';
import { dynamicCausal } from './index.ts';
import { knotCount, knotsAt } from './model.ts';
import { objectiveOf } from './objective.ts';
import { relaxedCourse } from './relax.ts';
import type { Trials } from './trials.ts';

const penaltyOf = (weights: number[]) =>
  withKernelArrays((allocate) =>
    normPenalty(Math.sqrt(weights.length), allocate)(Float64Array.from(weights, (weight) => weight ** 2)),
  );
const ring = (size: number, weight: number) =>
  range(size * size).map((at) => (at % size === (Math.floor(at / size) + 1) % size ? weight : 0));
const noise = (count: number, bins: number, series: number, random: Random): Trials => ({
  count,
  bins,
  series,
  values: random.fillNormal(new Float64Array(count * bins * series)),
});

describe('the acyclicity penalty', () => {
  it('is zero on a graph without cycles, and on none at all', () => {
    expect([penaltyOf([0, 0, 0, 2, 0, -1, 0.7, 0, 0]), penaltyOf([0, 0, 0, 0])]).toEqual(closeTo([0, 0], 12));
  });

  it.each([2, 3, 10])('is −ln(1 − α^−d) on a ring of %i, at any scale over its floor', (size) => {
    const expected = -Math.log(1 - 1.001 ** -size);
    expect([0.5, -7].map((weight) => penaltyOf(ring(size, weight)))).toEqual(
      closeTo([expected, expected], 8),
    );
  });

  it('is eq. 6 on a full matrix', () => {
    const weights = [...new Random(1).fillNormal(new Float64Array(25))];
    const squares = Matrix.from1DArray(5, 5, weights).pow(2);
    const scaled = Matrix.eye(5)
      .mul(1.001)
      .sub(squares.clone().div(Math.max(...squares.sum('column'))));
    expect(penaltyOf(weights)).toBeCloseTo(5 * Math.log(1.001) - Math.log(determinant(scaled)), 10);
  });

  it('is backed by dropping the weakest edge of each cycle', () => {
    const weights = Float64Array.of(0, 3, 0, 0.5, 0, -2, 1, 0, 0);
    expect([dropCycles(weights, 3), ...weights]).toEqual([2, 0, 3, 0, 0, 0, -2, 0, 0, 0]);
  });
});

describe('the objective', () => {
  const forms: Partial<Plan>[] = [
    { form: 'linear' },
    { form: 'nonlinear', hidden: 3 },
    { form: 'ode', hidden: 3, sameBin: false },
  ];
  it.each(forms.flatMap((form) => [false, true].map((encoder) => ({ ...form, encoder }))))(
    'has the gradient of finite differences, with the norm frozen, for %j',
    (changes) => {
      const random = new Random(2);
      const trials = noise(5, 9, 3, random);
      const plan = paperPlan(trials, { ...changes, lags: 2, stride: 2 });
      withKernelArrays((allocate) => {
        const acyclicity = (size: number) => logDeterminantPenalty(size, allocate, () => 4);
        const { blocks, evaluate } = objectiveOf(
          plan,
          partsOf(plan, trials, allocate, random, { acyclicity }),
          allocate,
        );
        for (const { values } of blocks) values.set(values.map(() => 0.25 * random.normal()));
        const total = () => {
          const { score, cycles } = evaluate(0.1);
          return 6 * (score + 10 * cycles);
        };
        total();
        const gradients = blocks.map(({ gradient }) => gradient.slice());
        for (const [index, { values }] of blocks.entries())
          for (const at of range(25).map(() => random.integer(values.length))) {
            const [up, down] = [1e-6, -2e-6, 1e-6].map((step) => ((values[at] += step), total()));
            expect(gradients[index][at]).toBeCloseTo((up - down) / 2e-6, 5);
          }
      });
    },
  );

  it('has knots at both ends, and holds each until the next without interpolation', () => {
    const plan = paperPlan(noise(1, 12, 2, new Random(1)));
    expect([knotCount(plan), knotsAt(plan, 0), knotsAt(plan, 9), knotsAt(plan, 4.5)]).toEqual([
      4,
      [0, 0],
      [3, 0],
      [1, 0.5],
    ]);
    expect(knotsAt({ ...plan, interpolate: false }, 4.5)).toEqual([1, 0]);
  });
});

describe('the fit', () => {
  it('is each bin’s least squares over trials, without penalty, window or same-bin edges', () => {
    const trials = noise(40, 5, 3, new Random(3));
    const plan = paperPlan(trials, { sameBin: false, sparsity: 0, window: 1, stride: 1 });
    const { weights } = fitCourse(plan, trials, new Random(1));
    const at = (bin: number) =>
      new Matrix(
        range(40).map((trial) => [
          ...trials.values.subarray((trial * 5 + bin) * 3, (trial * 5 + bin + 1) * 3),
        ]),
      );
    const expected = range(4).map((step) => solve(at(step), at(step + 1)));
    for (const [step, own] of expected.entries())
      expect([...weights.subarray(18 * step + 9, 18 * step + 18)]).toEqual(closeTo(own.to1DArray(), 2));
    const others = [0, 2].map((source) => ({ lag: 1, source, target: 2 }));
    expect([...relaxedCourse(plan, trials, { lag: 1, source: 1, target: 2 }, others).course]).toEqual(
      closeTo(expected.map((own) => own.get(1, 2))),
    );
  });

  it.each([false, true])('follows the paper’s changing graph, with the encoder: %s', (encoder) => {
    const random = new Random(4);
    const graph = randomGraph(6, 1, true, random);
    const trials = simulateGraph(graph, 200, 30, random);
    const plan = paperPlan(trials, { encoder });
    const { weights } = fitCourse(plan, trials, random);
    expect(mean([1, 15, 29], (bin) => scoreGraph(plan, weights, graph.links, bin, 0.1).f1)).toBeGreaterThan(
      85,
    );
  });

  it('finds an edge that no line can, in the nonlinear form', () => {
    const trials = noise(100, 6, 3, new Random(5));
    for (let at = 3; at < trials.values.length; at += 3)
      trials.values[at + 1] += 2 * (Math.abs(trials.values[at - 3]) - 0.8);
    const sizes = (['linear', 'nonlinear'] as const).map((form) => {
      const plan = paperPlan(trials, {
        form,
        hidden: form === 'linear' ? 1 : 4,
        sameBin: false,
        stride: Infinity,
        window: 5,
        sparsity: 0.02,
      });
      const { weights } = fitCourse(plan, trials, new Random(1));
      return [weights[9 + 1], weights[9 + 7]].map(Math.abs);
    });
    expect(Math.max(...sizes[0], sizes[1][1])).toBeLessThan(0.3);
    expect(sizes[1][0]).toBeGreaterThan(1);
  });
});

describe('the test of change', () => {
  it('keeps its level for a constant edge whose source’s variance changes', () => {
    const pValues = range(200).map((seed) => {
      const trials = noise(60, 13, 2, new Random(seed));
      for (let at = 0; at < trials.values.length; at += 2) {
        if ((at / 2) % 13 > 6) trials.values[at] *= 3;
        if ((at / 2) % 13 > 0) trials.values[at + 1] += 0.4 * trials.values[at - 2];
      }
      return testChange(trials, 1, { lag: 1, source: 0, target: 1 }, [], {
        isSpikes: false,
        isDirected: true,
      }).p;
    });
    expect(pValues.filter((p) => p <= 0.05).length).toBeLessThan(18);
    expect(pValues.filter((p) => p <= 0.5).length).toBeGreaterThan(70);
  });
});

describe('the analysis', () => {
  const LIGHT = { shuffles: 19, resamples: 6 };

  it('finds spiking edges, sizes them, and places the two that come on', async () => {
    const { session, constant, switching } = changingSpikes(
      { kind: 'switch', layout: 'trials', units: 10 },
      1,
    );
    const { edges, courses } = (await analyse(dynamicCausal, session, LIGHT)).tables as DynamicTables;
    expect(where(edges, { significant: true, directed: true }).source).toHaveLength(5);
    for (const pair of switching) {
      expect(Math.abs(where(edges, pair).changeTime[0] - 0.55)).toBeLessThan(0.06);
      expect([2, -2].map((at) => where(courses, { ...pair, lag: 0.05 }).active.at(at))).toEqual([
        false,
        true,
      ]);
    }
    // Of lags from 5 to 80 ms, 61% end in the next bin of 50 ms.
    const weights = constant.flatMap((pair) => [...where(courses, { ...pair, lag: 0.05 }).weight]);
    expect(Math.abs(Number(mean(weights)) - 0.35 * 0.61)).toBeLessThan(0.025);
    const typical = mean(constant, (pair) => where(edges, pair).weight[0]);
    expect(Math.abs(Number(typical) - 0.35 * 0.61)).toBeLessThan(0.025);
    expect(constant.map((pair) => where(edges, pair).changes[0])).toEqual([false, false, false]);
  });

  it('warns of channels that are too unequal for one scale', async () => {
    const trials = noise(20, 6, 3, new Random(7));
    for (let at = 0; at < trials.values.length; at += 3) trials.values[at] /= 100;
    const parameters = { ...AS_PUBLISHED, threshold: 0.3, resamples: 0, stride: 2 };
    const { warnings } = await analyse(dynamicCausal, sessionOfRuns(runsOf(trials), 3), parameters);
    expect(warnings).toContainEqual(expect.stringContaining('times that of c0'));
  });

  it('gives a same-bin graph without cycles at every time, however low the threshold', async () => {
    const session = sessionOfRuns(runsOf(noise(30, 10, 5, new Random(6))), 5);
    const parameters = { ...AS_PUBLISHED, threshold: 0, resamples: 0, sparsity: 0, stride: 2 };
    const { courses, fits } = (await analyse(dynamicCausal, session, parameters)).tables as DynamicTables;
    const drawn = rowsOf(where(courses, { lag: 0, active: true }));
    expect([drawn.length > 40, fits.cycles[0] > 0]).toEqual([true, true]);
    for (let left of Map.groupBy(drawn, ({ time }) => time).values()) {
      for (let round = 0; round < 5; round++)
        left = left.filter(({ source }, _, all) => all.some(({ target }) => target === source));
      expect(left).toEqual([]);
    }
  });
});
