import { mean, range, sum } from 'd3-array';
import { inverse, Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../../test/validation/check.ts';
import {
  AS_PUBLISHED,
  sessionOfRuns,
  simulateProcess,
  wanderingChannels,
} from '../../../test/validation/scenarios/autoregressive.ts';
import { changingSpikes } from '../../../test/validation/scenarios/changing-spikes.ts';
import { cellsOf, driftingSeries } from '../../../test/validation/scenarios/drifting-series.ts';
import { onThisThread } from '../../../test/validation/scenarios/joint-processes.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { mergeIntervals } from '../../data/intervals.ts';
import { Random } from '../../numerics/random.ts';
import { sortIntoCells } from './cells.ts';
import type { Cells } from './cells.ts';
import { rescaledMean } from './course.ts';
import { Curves, rootMeanSquare } from './curves.ts';
import { fitLagged } from './estimate.ts';
import { timeVaryingVar } from './index.ts';
import { localMoments } from './kernel.ts';
import { localLasso } from './local-lasso.ts';
import { dependenceOf, octavePowers } from './memory.ts';
import { localCorrelation } from './precision.ts';
import { pilotSizes, scadSlope } from './select.ts';

/** The local linear design at one time, a row for each sample, times the root of its weight in eq. 3.3. */
function slowDesign(
  { series, values, bins, cellOfBin, places }: Cells,
  bandwidth: number,
  cell: number,
  target: number,
) {
  const rows = Array.from(bins, (bin) => {
    const u = (cellOfBin[bin] - cell) / bandwidth;
    const root = Math.sqrt((0.75 * Math.max(0, 1 - u * u)) / (bandwidth / places.length) / bins.length);
    const past = [...values.subarray((bin - 1) * series, bin * series)];
    return [values[bin * series + target], ...past, ...past.map((value) => value * u)].map(
      (value) => value * root,
    );
  });
  return {
    x: new Matrix(rows.map((row) => row.slice(1))),
    y: Matrix.columnVector(rows.map(([first]) => first)),
  };
}

const example = cellsOf(driftingSeries(2, 6, 240, new Random(1)).values, 6, 1, 20);
const fitted = (...given: Parameters<typeof analyse> extends [unknown, ...infer Rest] ? Rest : never) =>
  analyse(timeVaryingVar, ...given);

describe('the three stages', () => {
  it('are weighted least squares with no penalty', async () => {
    const { cells, bandwidth } = example;
    const { pilot, selections } = await fitLagged(
      cells,
      bandwidth,
      { localPenalty: 0, curvePenalty: 0 },
      onThisThread,
    );
    for (const cell of [0, 7, 19]) {
      const { x, y } = slowDesign(cells, bandwidth, cell, 2);
      for (const [source, value] of solve(x, y).to1DArray().slice(0, 6).entries()) {
        expect(pilot[(2 * 6 + source) * 20 + cell]).toBeCloseTo(value, 9);
        expect(selections[2].levels[source][cell]).toBeCloseTo(value, 9);
      }
    }
  });

  it('recover straight coefficient curves from noise-free data, ends included', async () => {
    const values = new Random(2).fillNormal(new Float64Array(3 * 41));
    const truth = (row: number) => [0.5 - row / 40, 0.1 + row / 100];
    for (const row of range(40))
      values[3 * row + 3] = truth(row)[0] * values[3 * row + 1] + truth(row)[1] * values[3 * row + 2];
    const cells = sortIntoCells(values, {
      stretches: [{ bins: 41, offset: 0 }],
      binsPerCell: 1,
      lags: 1,
      freedom: 1,
    });
    const { selections } = await fitLagged(cells, 12, { localPenalty: 0, curvePenalty: 0 }, onThisThread);
    for (const row of range(40))
      for (const [source, value] of [0, ...truth(row)].entries())
        expect((selections[0].levels[source][row] * cells.scales[0]) / cells.scales[source]).toBeCloseTo(
          value,
          7,
        );
  });

  it('start from a lasso that is empty just above twice the largest product, and not just below', () => {
    const { x, y } = slowDesign(example.cells, example.bandwidth, 5, 0);
    const largest = 2 * Matrix.abs(x.transpose().mmul(y)).max();
    const moments = localMoments(example.cells, example.bandwidth);
    const counts = [1.001, 0.999].map(
      (share) =>
        localLasso({ moments, penalty: share * largest }, 5)
          .levels.subarray(0, 6)
          .filter(Boolean).length,
    );
    expect(counts).toEqual([0, 1]);
  });

  it.each([0.02, 0.15])('meet the optimality conditions of eq. 3.5 at a penalty of %f', async (penalty) => {
    const { cells, bandwidth } = example;
    const { moments, pilot } = await fitLagged(
      cells,
      bandwidth,
      { localPenalty: null, curvePenalty: 1 },
      onThisThread,
    );
    const weights = pilotSizes({ moments, pilot, penalty }, 1).map((size) => scadSlope(size, penalty));
    const curves = new Curves(moments, 1);
    expect(curves.solve(weights, 1e-18)).toBe(true);
    const slopes = range(20).map((cell) => {
      const { x, y } = slowDesign(cells, bandwidth, cell, 1);
      const residuals = y.sub(x.mmul(Matrix.columnVector(curves.values.map((curve) => curve[cell]))));
      return x.transpose().mmul(residuals).mul(2).to1DArray();
    });
    for (const [term, curve] of curves.values.entries()) {
      const [slope, norm] = [Float64Array.from(slopes, (own) => own[term]), rootMeanSquare(curve)];
      if (norm === 0) expect(rootMeanSquare(slope)).toBeLessThanOrEqual(weights[term]);
      else
        for (const cell of range(20))
          expect(slope[cell]).toBeCloseTo((weights[term] * curve[cell]) / norm, 6);
    }
    expect(curves.support().length).toBeGreaterThan(1);
  });

  it('weight by the slope of SCAD', () => {
    expect([0.5, 2.35, 4].map((size) => scadSlope(size, 1))).toEqual(
      [1, 0.5, 0].map((own) => expect.closeTo(own)),
    );
  });

  it('smooth the covariance by local linear weights', () => {
    const { series, values, bins, cellOfBin } = example.cells;
    const { correlation, scales } = localCorrelation(localMoments({ ...example.cells, lags: 0 }, 9), 3);
    const design = new Matrix(Array.from(bins, (bin) => [1, cellOfBin[bin] - 3]));
    const weighted = design
      .transpose()
      .mulRowVector(Array.from(bins, (bin) => Math.max(0, 81 - (cellOfBin[bin] - 3) ** 2)));
    const products = Matrix.columnVector(
      Array.from(bins, (bin) => values[bin * series] * values[bin * series + 1]),
    );
    const line = inverse(weighted.mmul(design)).mmul(weighted).mmul(products);
    expect(correlation[1] * scales[0] * scales[1]).toBeCloseTo(line.get(0, 0), 10);
  });

  it('come near Bartlett’s factor for two autoregressions, (1 + a²) / (1 − a²)', () => {
    const terms = [{ source: 0, target: 0, lag: 1, weight: 0.8 }];
    const powers = octavePowers(simulateProcess({ series: 1, terms }, 2 ** 15, new Random(8)));
    // Haar wavelets blur the spectrum, which loses a little.
    expect(Math.abs(dependenceOf(powers, powers) / (1.64 / 0.36) - 1)).toBeLessThan(0.25);
  });

  it('rescale a mean by the largest size, passing over gaps', () => {
    expect(rescaledMean(Float64Array.of(1, NaN, 2, -4), (cell) => cell < 3)).toBe(0.375);
  });
});

describe('time-varying-var', () => {
  const named = ({ source, target }: Record<string, unknown>) => `${source} ${target}`;
  const drawn = (table: Parameters<typeof rowsOf>[0], flag = 'significant') =>
    rowsOf(where(table, { [flag]: true }))
      .map(named)
      .sort();

  it.each(['session', 'trials'] as const)(
    'finds and places edges that switch on, over the %s',
    async (layout) => {
      const { session, constant, switching, halfway } = changingSpikes(
        { kind: 'switch', layout, weight: 0.6 },
        1,
      );
      const { tables } = await fitted(session, { fdr: 0.005 });
      expect(drawn(tables.edges)).toEqual([...constant, ...switching].map(named).sort());
      expect(drawn(tables.edges, 'changes')).toEqual(switching.map(named).sort());
      expect(Math.abs(Number(where(tables.edges, switching[0]).changeTime[0]) / halfway - 1)).toBeLessThan(
        0.15,
      );
      const course = rowsOf(where(tables.courses, switching[0]));
      const activeAt = (share: number) => course[Math.floor(share * course.length)].active;
      expect([activeAt(0.25), activeAt(0.75)]).toEqual([false, true]);
    },
  );

  it('takes no change of rate for a change of coupling, and gives spikes per spike', async () => {
    const { session, constant } = changingSpikes(
      { kind: 'rates', layout: 'session', lags: [0.099, 0.101] },
      2,
    );
    const { tables } = await fitted(session, { fdr: 0.005 });
    expect(drawn(tables.edges)).toEqual(constant.map(named).sort());
    expect(drawn(tables.edges, 'changes')).toEqual([]);
    // The refractory period loses about a tenth of the 0.35.
    expect(
      mean(rowsOf(where(tables.edges, { significant: true })), ({ weight }) => Number(weight)),
    ).toBeCloseTo(0.32, 1);
  });

  it('gives no estimate in a gap or a silence, and names both', async () => {
    const { session, constant } = changingSpikes({ kind: 'switch', layout: 'session', weight: 0.6 }, 3);
    session.observed = mergeIntervals([
      [0, 100],
      [200, 600],
    ]);
    for (const unit of session.units)
      unit.spikes = unit.spikes.filter(
        (time) => (time < 100 || time >= 200) && (unit.name !== constant[0].target || time < 450),
      );
    const { tables, warnings } = await fitted(session, { fdr: 0.005 });
    for (const { time, weight, active } of rowsOf(where(tables.courses, constant[0]))) {
      if ([100, 200, 450].some((edge) => Math.abs(Number(time) - edge) < 12)) continue;
      const isSeen = Number(time) < 100 || (Number(time) > 200 && Number(time) < 450);
      expect([weight !== null, active]).toEqual([isSeen, isSeen]);
    }
    expect(where(tables.edges, constant[0]).changes).toEqual([false]);
    expect(warnings.join(' ')).toContain(`silent stretches of ${constant[0].target}.`);
    expect(warnings.join(' ')).toContain('lie in gaps');
  });

  it('draws none of the edges that it selects among channels that wander', async () => {
    const { tables, warnings } = await fitted(wanderingChannels(4, 60, new Random(9)), { fdr: 0.005 });
    expect(drawn(tables.edges, 'selected').length).toBeGreaterThan(2);
    expect(drawn(tables.edges)).toEqual([]);
    expect(warnings.join(' ')).toContain('slow structure');
  });

  it('lets no lag reach from one trial into the next', async () => {
    const random = new Random(4);
    const runs = range(400).map(() => random.fillNormal(new Float64Array(2 * 6)));
    for (const trial of range(1, 400)) runs[trial][1] = runs[trial - 1][10];
    expect(drawn((await fitted(sessionOfRuns(runs, 2), AS_PUBLISHED)).tables.edges)).toEqual([]);
  });

  it('keeps the time in a long trial that is cut at the steps of its drift', async () => {
    const random = new Random(10);
    const runs = range(8).map(() => random.fillNormal(new Float64Array(2 * 300)));
    for (const run of runs) for (const bin of range(200, 300)) run[2 * bin + 1] += run[2 * bin - 2];
    const { tables } = await fitted(sessionOfRuns(runs, 2), { bin: 1, baseline: 'constant,drift' });
    expect(Math.abs(Number(tables.edges.changeTime[0]) - 200)).toBeLessThan(11);
  });

  it('chooses the order, and gives the lag in seconds', async () => {
    const terms = range(4).map((source) => ({
      source,
      target: (source + 1) % 4,
      lag: 1 + (source % 2),
      weight: 0.4,
    }));
    const session = sessionOfRuns([simulateProcess({ series: 4, terms }, 1500, new Random(5))], 4);
    const { tables } = await fitted(
      session,
      { ...AS_PUBLISHED, lags: 4, chooseLags: true },
      { trials: 'none' },
    );
    expect([...tables.fits.lags]).toEqual([2]);
    expect([...where(tables.edges, { significant: true }).lag]).toEqual([1, 2, 1, 2]);
  });

  it('counts no factor among three independent series', async () => {
    const session = sessionOfRuns([new Random(11).fillNormal(new Float64Array(3 * 1000))], 3);
    const { tables } = await fitted(session, { ...AS_PUBLISHED, factors: 'constant' }, { trials: 'none' });
    expect([...tables.fits.counted, ...tables.fits.factors]).toEqual([0, 0]);
  });

  it('removes a factor without linking all that is left', async () => {
    const [series, random] = [20, new Random(6)];
    const factor = simulateProcess(
      { series: 1, terms: [{ source: 0, target: 0, lag: 1, weight: 0.7 }] },
      8000,
      random,
    );
    const values = random
      .fillNormal(new Float64Array(8000 * series))
      .map((own, at) => own + factor[Math.floor(at / series)]);
    const { tables } = await fitted(
      sessionOfRuns([values], series),
      { ...AS_PUBLISHED, factors: 'constant', points: 20 },
      { trials: 'none' },
    );
    expect([...tables.fits.factors]).toEqual([1]);
    expect([drawn(tables.edges), drawn(tables.partials)]).toEqual([[], []]);
    expect(sum(tables.edges.unadjusted as Float64Array, (weight) => Number(weight !== 0))).toBeGreaterThan(
      series,
    );
  });

  it.each([
    [{ clock: 'trial' }, 'has no trials'],
    [{ bandwidth: 0.1 }, 'too narrow'],
    [{ split: 500 }, 'must lie between'],
    [{ factors: 'constant', factorCount: 11 }, 'would leave no network'],
  ])('refuses %j', async (parameters, message) => {
    const { session } = changingSpikes({ kind: 'none', layout: 'session', seconds: 100 }, 7);
    await expect(fitted(session, parameters)).rejects.toThrow(message);
  });
});
