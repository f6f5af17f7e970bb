import { mean, range, sum } from 'd3-array';
import { expect, it } from 'vitest';
import { analyse } from '../../test/validation/check.ts';
import { AS_PUBLISHED, sessionOfRuns } from '../../test/validation/scenarios/autoregressive.ts';
import { shareUnder, slowUnits } from '../../test/validation/scenarios/spike-networks.ts';
import type { RunContext } from '../contract/analysis.ts';
import { rowsOf } from '../contract/table.ts';
import { binCounts } from '../data/times.ts';
import { findAnalysis } from '../methods/index.ts';
import { fitFactors } from '../numerics/factors.ts';
import { Random } from '../numerics/random.ts';
import { fitBaseline, readResiduals } from './baseline.ts';
import { laggedMoments } from './moments.ts';
import { columnOf, holdRows, symbolsOf } from './rows.ts';
import { readBins } from './source.ts';
import type { Source } from './source.ts';

const random = new Random(1);
const here: Pick<RunContext, 'map'> = {
  map: async (task, shared, items) => items.map((item) => task(shared, item, random)),
};
const trains = range(3).map(() => Float64Array.from(range(3000), () => 60 * random.uniform()).sort());
const sourceOf = (stretches: [start: number, bins: number, stratum?: number][]): Source => ({
  bin: 0.01,
  stretches: stretches.map(([start, bins, stratum = 0]) => ({ start, bins, stratum })),
  from: { trains, roots: false },
});
const withBaseline = (source: Source, stimulus = false, driftBins = Infinity) => ({
  ...source,
  baseline: fitBaseline(source, { stimulus, driftBins }),
});

it('sums lagged products as a plain loop over each stretch does', async () => {
  const source = sourceOf([
    [0, 2500],
    [26, 4],
    [27, 5],
    [30, 1024],
    [45, 37],
  ]);
  const { gram, rows, degrees, counts } = await laggedMoments(
    { series: withBaseline(source), lags: 3, countLags: 2 },
    here,
  );
  const columns = range(12).map((variable) => {
    const lag = Math.floor(variable / 3);
    const values = source.stretches.flatMap(({ start, bins }) => [
      ...binCounts(trains[variable % 3], start, start + bins / 100, 0.01).subarray(3 - lag, bins - lag),
    ]);
    const centre = Number(mean(values));
    return values.map((value) => value - centre);
  });
  expect([rows, degrees]).toEqual([3555, 3554]);
  for (const [cell, value] of gram.entries())
    expect(value).toBeCloseTo(
      sum(columns[Math.floor(cell / 12)], (own, row) => own * columns[cell % 12][row]),
      7,
    );
  expect(counts?.expected[12 + 8]).toBeCloseTo(
    (Number(counts?.totals[1]) * Number(counts?.totals[2])) / rows,
    6,
  );
});

it('leaves nothing of any condition’s bin or any block of drift', () => {
  const series = withBaseline(
    sourceOf(range(24).map((trial) => [2 * trial, 20, Number(trial % 3 === 0)])),
    true,
    120,
  );
  const left = range(24).map((trial) => {
    const values = new Float64Array(60);
    readResiduals(series, trial, 0, values, new Float64Array(60));
    return values;
  });
  for (const cell of range(60)) expect(sum(range(0, 24, 3), (trial) => left[trial][cell])).toBeCloseTo(0, 5);
  for (const first of range(0, 24, 6))
    expect(
      sum(left.slice(first, first + 6), (values) => sum(range(0, 60, 3), (cell) => values[cell])),
    ).toBeCloseTo(0, 5);
});

it('gives a Poisson train no autocorrelation, though its level is fitted in short blocks', async () => {
  const train = Float64Array.from(range(20_000), () => 2000 * random.uniform()).sort();
  const source = { ...sourceOf([[0, 200_000]]), from: { trains: [train], roots: false } };
  const { gram } = await laggedMoments(
    { series: withBaseline(source, false, 100), lags: 10, countLags: null },
    here,
  );
  // Without the correction this is −0.01, and its standard error is 0.001.
  expect(Math.abs(Number(mean(gram.subarray(1, 11))) / gram[0])).toBeLessThan(0.003);
});

it('fits a table of two ways by its margins', () => {
  const [layers, ones, totals] = [
    [Int32Array.of(0, 0, 1, 1), Int32Array.of(0, 1, 0, 1)],
    Float64Array.of(1, 1, 1, 1),
    Float64Array.of(1, 3, 5, 11),
  ];
  expect([...fitFactors(layers, ones, totals)]).toEqual(
    [1.2, 2.8, 4.8, 11.2].map((value) => expect.closeTo(value, 9)),
  );
  expect([...fitFactors(layers, ones, totals, 'add')]).toEqual(
    [0, 4, 6, 10].map((value) => expect.closeTo(value, 9)),
  );
});

it('averages a signal within each bin alone', () => {
  const [signal] = sessionOfRuns([range(24)], 2).signals ?? [];
  const stretch = { start: 2, bins: 3, stratum: 0 };
  expect([
    ...readBins({ bin: 3, stretches: [stretch], from: { signal } }, stretch, 1, new Float64Array(4)),
  ]).toEqual([12, 13, 18, 19]);
});

it('cuts sparse counts into none, one and more', () => {
  const rows = holdRows(withBaseline(sourceOf([[0, 900]])), 1, true);
  expect([...symbolsOf(rows, 3).column(4)]).toEqual(
    [...columnOf(rows, 4)].map((count) => Math.min(2, count)),
  );
});

it('finds no link that runs from the end of one trial to the start of the next', async () => {
  const runs = range(300).map(() => random.fillNormal(new Float64Array(6)));
  for (const trial of range(1, 300)) runs[trial][1] = runs[trial - 1][4];
  const found = async (trials?: string) =>
    (
      await analyse(
        findAnalysis('mmpc-fdr'),
        sessionOfRuns(runs, 2),
        { ...AS_PUBLISHED, history: 1, fdr: 0.001 },
        { trials },
      )
    ).tables.edges.significant;
  expect([await found(), await found('none')]).toEqual([
    [false, false],
    [false, true],
  ]);
});

it.each(['pcmci', 'mmpc-fdr'])(
  '%s names channels that are constant, missing or a multiple of another',
  async (id) => {
    const run = range(200).flatMap((step) => {
      const first = random.normal();
      return [first, 3.3, 5 - 2 * first, random.normal(), step === 0 ? NaN : random.normal()];
    });
    const { tables } = await analyse(findAnalysis(id), sessionOfRuns([run], 5), AS_PUBLISHED);
    expect(rowsOf(tables.excluded).map(({ unit, reason }) => `${unit}: ${reason}`)).toEqual([
      'c1: it is constant, or the same in every trial',
      'c2: it repeats c0',
      'c4: some of its samples are missing',
    ]);
    expect(tables.edges.source).toEqual(['c3', 'c0']);
  },
);

it.each(['pcmci', 'mmpc-fdr', 'hierarchical-pc', 'proximal-event-graph', 'ctbn'])(
  '%s names a unit that repeats another',
  async (id) => {
    const session = slowUnits(3, 100, new Random(2));
    const { tables } = await analyse(findAnalysis(id), {
      ...session,
      units: [...session.units, { ...session.units[1], name: 'twin' }],
    });
    expect(rowsOf(tables.excluded)).toEqual([{ unit: 'twin', group: null, reason: 'it repeats u02' }]);
  },
);

it('names a channel that is the same in every trial, though its mean is zero', async () => {
  const runs = range(30).map(() =>
    range(40).flatMap((step) => [Math.sin((Math.PI * step) / 10), random.normal(), random.normal()]),
  );
  expect(
    (await analyse(findAnalysis('mmpc-fdr'), sessionOfRuns(runs, 3), { bin: 1 })).tables.excluded.unit,
  ).toEqual(['c0']);
});

it('reads on from one run of samples into another that touches it', () => {
  const [whole] = sessionOfRuns([range(12)], 1).signals ?? [];
  const signal = {
    ...whole,
    runs: [0, 5].map((first) => ({ start: first, first, count: 5 + 2 * Math.sign(first) })),
  };
  const stretch = { start: 0, bins: 12, stratum: 0 };
  expect([
    ...readBins({ bin: 1, stretches: [stretch], from: { signal } }, stretch, 6, new Float64Array(3)),
  ]).toEqual([6, 7, 8]);
});

it('keeps its level among channels whose noise grows at the same time in every trial', async () => {
  const runs = range(60).map(() => range(50 * 12).map((cell) => (cell >= 40 * 12 ? 3 : 1) * random.normal()));
  expect(
    shareUnder([await analyse(findAnalysis('pcmci'), sessionOfRuns(runs, 12), { bin: 1 })], 0.05, 'links'),
  ).toBeLessThan(0.08);
});
