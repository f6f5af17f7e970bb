import { mean, range, sum, variance } from 'd3-array';
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { changingSpikes } from '../../../test/validation/scenarios/changing-spikes.ts';
import { drivenUnits, steadyNetwork } from '../../../test/validation/scenarios/spike-networks.ts';
import type { Preview } from '../../contract/analysis.ts';
import { runAnalysis } from '../../contract/run.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { mergeIntervals } from '../../data/intervals.ts';
import { selectData } from '../../data/select.ts';
import type { Session } from '../../data/session.ts';
import { withKernelArrays } from '../../numerics/dense.ts';
import { Random } from '../../numerics/random.ts';
import type { Coupling } from '../../simulate/network.ts';
import type { OnlineTables } from './declaration.ts';
import { epochOf, splitEpochs } from './epochs.ts';
import { onlineDependency } from './index.ts';
import { countCopies } from './particles.ts';
import type { Model } from './particles.ts';
import { inverseGaussian, NOISE_PRIOR, Regression, regressionLayout } from './regression.ts';
import { gridOf } from './rows.ts';
import { track } from './track.ts';
import { Walk, walkLayout } from './walk.ts';

const normals = (length: number, random: Random) => random.fillNormal(new Float64Array(length));
const column = (values: ArrayLike<number>) => Matrix.columnVector(Array.from(values));
const RIDGE: Model = { mixing: 'fixed', constant: 3, drift: null, particles: 1 };

function expectClose(found: ArrayLike<number>, expected: Matrix) {
  expect(found).toHaveLength(expected.size);
  expect(Matrix.sub(column(found), column(expected.to1DArray())).abs().max()).toBeLessThan(1e-8);
}

function regressionData(rows: number, size: number) {
  const random = new Random(rows, size);
  const inputs = normals(rows * size, random);
  const values = normals(rows, random).map((noise, row) => noise + 0.5 * inputs[row * size]);
  return { position: 0, inputs, values, x: Matrix.from1DArray(rows, size, inputs) };
}

describe('the filter', () => {
  it.each([1, 3, 20])('gives the batch ridge solution, updated every %i bins', (updateBins) => {
    const data = regressionData(60, 5);
    for (let row = 20; row < 40; row++) data.x.set(row, 2, (data.inputs[row * 5 + 2] = 0));
    const { mean: means } = track([data], 5, gridOf(60, updateBins), RIDGE, new Random(1));
    const gram = data.x.transpose().mmul(data.x).add(Matrix.eye(5).mul(3));
    expectClose(means.slice(-5), inverse(gram).mmul(data.x.transpose()).mmul(column(data.values)));
  });

  it('scores each update by the coefficients before it', () => {
    const data = regressionData(40, 3);
    const { mean: means, error } = track([data], 3, gridOf(40, 20), RIDGE, new Random(1));
    const residuals = column(data.values).sub(data.x.mmul(column(means.slice(0, 3))));
    expect(error[1]).toBeCloseTo(
      sum(residuals.to1DArray().slice(20), (value) => value ** 2),
      8,
    );
  });

  it.each([6, 7])(
    'equals the batch normal-inverse-gamma posterior of size %i, also after R changes',
    (size) => {
      const { inputs, values, x } = regressionData(40, size);
      const layout = regressionLayout(size, true);
      const posterior = (mixing: number[]) => {
        const covariance = inverse(
          x
            .transpose()
            .mmul(x)
            .add(Matrix.diag(mixing.map((own) => own ** -2))),
        );
        const products = x.transpose().mmul(column(values));
        const centre = covariance.mmul(products);
        const scale = NOISE_PRIOR.scale + (column(values).norm() ** 2 - centre.dot(products)) / 2;
        return { covariance, centre, scale };
      };
      withKernelArrays((allocate) => {
        const state = allocate(layout.end);
        const regression = new Regression(layout, state, allocate, new Random(1));
        const check = (mixing: number[]) => {
          const { covariance, centre, scale } = posterior(mixing);
          const factor = new Matrix(size, size);
          for (let own = 0, at = layout.factor; own < size; at += 2 * Math.ceil(++own / 2))
            for (let row = 0; row <= own; row++) factor.set(row, own, mixing[row] * state[at + row]);
          expectClose(state.slice(layout.mean, layout.mean + size), centre);
          expectClose(factor.mmul(factor.transpose()).to1DArray(), covariance);
          expect(state[layout.scale]).toBeCloseTo(scale, 8);
        };
        const [first, second] = [range(size).map((at) => 0.3 + at), range(size).map((at) => 1 / (1 + at))];
        state.set(first, layout.mixing);
        regression.start(0);
        for (const [row, value] of values.entries()) {
          regression.regressor.set(inputs.subarray(row * size, (row + 1) * size));
          regression.observe(0, value, NOISE_PRIOR.shape + (row + 1) / 2);
        }
        check(first);
        state.set(second, layout.mixing);
        regression.refit(0, column(values).norm() ** 2);
        check(second);

        // A row of zeros changes nothing, so the draws are from that posterior, with α = α₀ + t/2.
        regression.regressor.fill(0);
        const draws = range(20_000).map(() => {
          regression.observe(0, 0, NOISE_PRIOR.shape + 20);
          return [state[layout.variance], state[layout.drawn + 1]];
        });
        const { covariance, centre, scale } = posterior(second);
        const noise = scale / (NOISE_PRIOR.shape + 19);
        expect(Number(mean(draws, ([own]) => own)) / noise).toBeCloseTo(1, 1.7);
        expect(mean(draws, ([, own]) => own)).toBeCloseTo(centre.get(1, 0), 2);
        expect(Number(variance(draws, ([, own]) => own)) / (noise * covariance.get(1, 1))).toBeCloseTo(1, 1);
      });
    },
  );

  it.each([1, 4, 19])('equals a Kalman filter on %i coefficients, and draws from its belief', (size) => {
    const { inputs, values, x } = regressionData(30, size);
    const [constant, scales] = [1, 2].map((key) =>
      normals(size, new Random(key)).map((value) => 0.2 * value),
    );
    const [layout, noise, theta] = [walkLayout(size, 0, size), 0.7, Matrix.diag([...scales])];
    withKernelArrays((allocate) => {
      const state = allocate(layout.end + 8);
      state.set(scales);
      const [walk, twin] = [new Walk(layout, state, allocate, new Random(3)), new Random(3)];
      let [centre, covariance] = [column(constant), new Matrix(size, size)];
      for (const [row, value] of values.entries()) {
        const [own, elapsed] = [x.getRowVector(row), row === 10 ? 50 : 1];
        covariance = Matrix.add(covariance, theta.mmul(theta).mul(elapsed));
        const gain = covariance.mmul(own.transpose());
        const [error, spread] = [value - own.dot(centre), noise + own.dot(gain)];
        walk.predict(0, inputs.subarray(row * size, (row + 1) * size), elapsed);
        const ours = [value - own.dot(column(constant)) - walk.shift, noise + walk.spread];
        expectClose(ours, column([error, spread]));
        walk.correct(0, ours[0], ours[1]);
        centre = Matrix.add(centre, Matrix.mul(gain, error / spread));
        covariance = Matrix.sub(covariance, gain.mmul(gain.transpose()).div(spread));
        const belief = Matrix.from1DArray(size, size, state.slice(layout.covariance, layout.end));
        const means = column(state.slice(layout.mean, layout.gain));
        expectClose(theta.mmul(means).add(column(constant)).to1DArray(), centre);
        expectClose(theta.mmul(belief).mmul(theta).to1DArray(), covariance);
        const lower = new CholeskyDecomposition(belief).lowerTriangularMatrix;
        expectClose(
          state.slice(layout.drawn, layout.mean),
          lower.mmul(column(normals(size, twin))).add(means),
        );
      }
    });
  });

  it.each(['learnt', 'redrawn', 'fixed'] as const)('looks at no later data, with %s variances', (mixing) => {
    const data = regressionData(200, 3);
    const other = { ...data, values: data.values.map((value, row) => (row < 100 ? value : -value)) };
    const model = { mixing, constant: 5, drift: 50, particles: 20 };
    const [first, second] = [data, other].map((own) => track([own], 3, gridOf(200, 1), model, new Random(1)));
    for (const key of ['mean', 'low', 'high'] as const) {
      expect(second[key].slice(0, 60)).toEqual(first[key].slice(0, 60));
      expect(second[key].slice(60, 63)).not.toEqual(first[key].slice(60, 63));
    }
  });

  it('resamples in proportion to the weights', () => {
    const copies = new Int32Array(4);
    countCopies(Float64Array.of(0, 5, 1, 2), 8, 0.25, copies);
    expect([...copies]).toEqual([0, 2, 1, 1]);
    countCopies(Float64Array.of(0, 5, 1, 2), 8, 0.75, copies);
    expect([...copies]).toEqual([0, 3, 0, 1]);
  });

  it('draws an inverse Gaussian with mean μ and variance μ³/λ', () => {
    const random = new Random(1);
    const draws = range(100_000).map(() => inverseGaussian(2, 8, random));
    expect(mean(draws)).toBeCloseTo(2, 1.7);
    expect(variance(draws)).toBeCloseTo(1, 1);
  });
});

it('finds both ends of an epoch, and its weight', () => {
  const running = (each: (cell: number) => number) =>
    Float64Array.from(range(101), (end) => sum(range(end), each));
  const [information, none] = [running(() => 100), running(() => 0)];
  const score = running((cell) => (cell >= 30 && cell < 55 ? 25 : 0));
  const squares = { scoreSquares: none, products: none, informationSquares: none };
  const totals = { score, information, scaled: information, ...squares, noise: 1, persistence: 1 };
  expect(splitEpochs(totals).map(({ window, weight }) => [...window, weight])).toEqual([
    [0, 30, 0],
    [30, 55, 0.25],
    [55, 100, 0],
  ]);
  // z = 25 / √100.
  expect(Math.exp(-epochOf(totals, [30, 31]).evidence)).toBeCloseTo(0.01242, 5);
});

describe('on spikes', () => {
  async function run(session: Session, parameters = {}, onPreview?: (preview: Preview) => void) {
    const result = await runAnalysis(onlineDependency, selectData([session]), {
      parameters: { particles: 20, compare: false, ...parameters },
      onPreview,
    });
    return { ...result, tables: result.tables as OnlineTables };
  }
  const { session, constant, switching } = changingSpikes({ kind: 'switch', layout: 'session' }, 1);

  it('places the edges that switch on, follows them, and draws as it runs', async () => {
    const previews: Preview[] = [];
    const { edges, courses } = (await run(session, {}, (preview) => previews.push(preview))).tables;
    for (const pair of constant)
      expect(rowsOf(where(edges, pair))).toMatchObject([
        { significant: true, changes: false, changeTime: null },
      ]);
    for (const pair of switching) {
      expect(Math.abs(where(edges, pair).changeTime[0] - 300)).toBeLessThan(30);
      const { weight, active } = where(courses, pair);
      expect(mean(weight.slice(20, 95))).toBeCloseTo(0, 1);
      expect([active[50], active[150]]).toEqual([false, true]);
    }
    // Lags even over 5 to 80 ms put 61% of the 0.35 spikes in the next bin of 50 ms.
    const late = mean([...constant, ...switching], (pair) => mean(where(courses, pair).weight.slice(150)));
    expect(late).toBeCloseTo(0.35 * 0.61, 1);
    const kept = rowsOf(edges).filter(({ lasso }) => Math.abs(Number(lasso)) > 0.04);
    expect(
      kept.map(({ significant, lasso, steady }) => significant && Number(lasso) < Number(steady)),
    ).toEqual(Array(5).fill(true));
    const drawn = previews.map(({ charts }) => charts?.find((chart) => chart.kind === 'heat')?.values.length);
    expect(drawn.slice(0, 5)).toEqual([200, 400, 600, 800, 1000]);
  });

  it('gives no weight in a gap or a silence, and takes neither for a change', async () => {
    const [{ source, target }] = constant;
    const units = session.units.map((unit) =>
      unit.name === target ? { ...unit, spikes: unit.spikes.filter((time) => time < 450) } : unit,
    );
    const observed = mergeIntervals([
      [0, 150],
      [240, 600],
    ]);
    const { tables, warnings } = await run({ ...session, units, observed });
    const { time, weight } = where(tables.courses, { source, target });
    expect([...weight].map(Number.isNaN)).toEqual([...time].map((at) => (at > 150 && at < 240) || at > 450));
    expect(where(tables.edges, { source, target }).changes).toEqual([false]);
    expect(warnings).toContainEqual(expect.stringContaining(`long silences in ${target}`));
  });

  it('draws by epoch the inputs that are too many to follow', async () => {
    const couplings = [0.4, 0.2].map((weight, source): Coupling => ({
      source,
      target: 2,
      weight,
      lags: [0.045, 0.055],
    }));
    const { tables, warnings } = await run(steadyNetwork([8, 8, 8], couplings, 300, new Random(1)), {
      mostSources: 1,
    });
    const [strong, weak] = ['u01', 'u02'].map((source) => where(tables.courses, { source, target: 'u03' }));
    expect(mean(strong.weight.slice(100))).toBeCloseTo(0.95 * 0.4, 1);
    expect([strong.low.every(Number.isFinite), weak.low.some(Number.isFinite)]).toEqual([true, false]);
    expect(weak.weight).toEqual(weak.epoch);
    expect(weak.weight[0]).toBeCloseTo(0.95 * 0.2, 1);
    expect(warnings).toContainEqual(expect.stringContaining('Only 1 of the inputs of u03'));
  });

  it('finds a change at a lag that is not the pair’s clearest', async () => {
    const couplings: Coupling[] = [
      { source: 0, target: 1, weight: 0.5, lags: [0.049, 0.051] },
      { source: 0, target: 1, weight: 0.25, lags: [0.099, 0.101], isOn: (time) => time > 300 },
    ];
    const network = steadyNetwork([10, 10], couplings, 600, new Random(1));
    const { edges, courses } = (await run(network, { lags: 2, step: 3 })).tables;
    const pair = { source: 'u01', target: 'u02' };
    expect(rowsOf(where(edges, pair))).toMatchObject([{ lag: 0.05, changes: true }]);
    expect(Math.abs(where(edges, pair).changeTime[0] - 300)).toBeLessThan(30);
    const activeAt = (cell: number) =>
      [0.05, 0.1].map((lag) => where(courses, { ...pair, lag }).active[cell]);
    expect([50, 150].map(activeAt)).toEqual([
      [true, false],
      [true, true],
    ]);
  });

  it('does not take a gain that units share in each trial for a link', async () => {
    const shared = drivenUnits(6, 200, new Random(1), 0.6);
    const linked = async (parameters: object) =>
      (await run(shared, { step: 10, ...parameters })).tables.edges.significant.filter(Boolean).length;
    expect(await linked({})).toBe(0);
    expect(await linked({ driftStep: 60 })).toBeGreaterThan(5);
  });

  it('warns that a long step hides changes', async () => {
    expect((await run(session, { step: 200 })).warnings).toContainEqual(
      expect.stringContaining('only 3 times'),
    );
  });

  it('takes the penalties that forecast best, and keeps a penalty that is given', async () => {
    const { penalties } = (await run(session, { tune: 1, constantPenalty: 7, step: 6 })).tables;
    expect([...penalties.constant]).toEqual([7, 7, 7, 7, 7]);
    expect(penalties.chosen.filter(Boolean)).toHaveLength(1);
    expect(penalties.error[penalties.chosen.indexOf(true)]).toBe(Math.min(...penalties.error));
  });
});
