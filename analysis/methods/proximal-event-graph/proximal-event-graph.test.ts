import { max, range, sum } from 'd3-array';
import { expect, it } from 'vitest';
import { analyse, rejectionRate } from '../../../test/validation/check.ts';
import {
  EVENT_MODELS,
  piecesOver,
  publishedProblem,
  simulateEvents,
  TICK,
} from '../../../test/validation/scenarios/event-models.ts';
import { reportedEdges } from '../../../test/validation/scenarios/networks.ts';
import {
  burstingUnits,
  shareUnder,
  slowUnits,
  steadyNetwork,
} from '../../../test/validation/scenarios/spike-networks.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { Random } from '../../numerics/random.ts';
import { simulatedSession, trialsAround } from '../../simulate/recording.ts';
import { proximalEventGraph } from './index.ts';
import { MEASURES, normalisedInfluence, recentPath, stateTables } from './states.ts';
import { bestWindow, poseTarget, profile } from './windows.ts';

const random = new Random(1);
const ticks = (count: number) => Float64Array.from(range(count), () => 1 + random.integer(1000)).sort();
const pieces = { ...piecesOver([40, 300, 600], [300, 500, 990]), layers: [Int32Array.of(0, 1, 0)] };
const analysed = [...range(41, 501), ...range(601, 991)];
const isRecent = (train: Float64Array, window: number, tick: number) =>
  train.some((time) => time < tick && tick - time <= window);

it('finds the window that trying every one, tick by tick, finds', () => {
  for (let run = 0; run < 5; run++) {
    const [source, target] = [ticks(25), poseTarget(ticks(60), pieces)];
    const gains = range(2, 61).map((window) => {
      const count = target.spikes.filter((time) => isRecent(source, window, time)).length;
      const exposure = sum(analysed, (tick) =>
        isRecent(source, window, tick) ? target.rates[Number(tick > 300 && tick <= 500)] : 0,
      );
      const { length } = target.spikes;
      return (
        (count && count * Math.log(count / exposure)) +
        (length - count) * Math.log((length - count) / (length - exposure))
      );
    });
    expect([...profile(source, target, range(2, 61)).gains]).toEqual(
      gains.map((gain) => expect.closeTo(gain, 8)),
    );
    expect(gains[bestWindow(source, target, 2, 60) - 2]).toBeCloseTo(Number(max(gains)), 9);
  }
});

it.each([3, 60])(
  'counts spikes and time in each state as a walk over the ticks does, among %i labels',
  (count) => {
    const [trains, target] = [range(count).map(() => ticks(30)), poseTarget(ticks(80), pieces)];
    const tableOf = stateTables(
      target,
      new Map(trains.map((train, label) => [label, recentPath(train, 5 + (label % 9))])),
    );
    for (const first of range(count - 1)) {
      const stateAt = (tick: number) =>
        sum(
          [first + 1, first],
          (label, bit) => Number(isRecent(trains[label], 5 + (label % 9), tick)) << bit,
        );
      const table = tableOf([first + 1, first]);
      expect(range(4).map((state) => [table[MEASURES * state], table[MEASURES * state + 2]])).toEqual(
        range(4).map((state) =>
          [[...target.spikes], analysed].map((all) => all.filter((tick) => stateAt(tick) === state).length),
        ),
      );
    }
  },
);

it('gives eq. 3 as printed, without states that were never visited', () => {
  expect(
    normalisedInfluence([
      { counts: [1, 3], exposures: [10, 10] },
      { counts: [4, 0], exposures: [1, 0] },
    ]),
  ).toBeCloseTo(0.125, 12);
});

it('recovers the rates of Appendix A with the true windows', () => {
  const [model, duration] = [EVENT_MODELS[0], 200_000];
  const { labels, pieces: whole } = publishedProblem(simulateEvents(model, duration, random), duration);
  const { parents, windows, rates } = model[3];
  const table = stateTables(
    poseTarget(labels[3].train, whole),
    new Map(parents.map((label, at) => [label, recentPath(labels[label].train, windows[at] / TICK)])),
  )(parents.toReversed());
  for (const [state, rate] of rates.entries()) {
    const expected = rate * table[MEASURES * state + 2] * TICK;
    expect(Math.abs(table[MEASURES * state] - expected)).toBeLessThan(4 * Math.sqrt(expected));
  }
});

it('refers to χ² on one degree with a fixed window, and gives no p-value after the paper’s search', async () => {
  const session = slowUnits(25, 200, new Random(2));
  const run = async (windows: string) =>
    (
      await analyse(proximalEventGraph, session, {
        windows,
        robust: false,
        mostGiven: 0,
        baseline: 'constant',
      })
    ).tables.edges;
  expect(Math.abs(rejectionRate((await run('fixed')).p as Float64Array) - 0.05)).toBeLessThan(0.025);
  expect(rejectionRate((await run('ladder')).p as Float64Array)).toBeLessThan(0.06);
  const { p, score } = await run('published');
  expect([...p].every(Number.isNaN)).toBe(true);
  expect(rejectionRate([...score].map((evidence) => Math.exp(-Number(evidence))))).toBeGreaterThan(0.25);
});

it('holds its level among bursting units only by allowing for the bursts', async () => {
  const session = burstingUnits(15, 300, new Random(1));
  const level = async (robust: boolean) =>
    shareUnder(
      [await analyse(proximalEventGraph, session, { robust, windows: 'fixed', mostGiven: 0 })],
      0.05,
    );
  expect([(await level(true)) < 0.07, (await level(false)) > 0.12]).toEqual([true, true]);
});

it.each([{}, { search: 'pc' }, { windows: 'held-out' }])(
  'finds excitation, inhibition, refractoriness and their windows, given %j',
  async (parameters) => {
    const couplings = [
      { source: 0, target: 1, weight: 0.3, lags: [0, 0.005] as [number, number] },
      { source: 1, target: 2, weight: -0.3, lags: [0, 0.02] as [number, number] },
    ];
    const result = await analyse(
      proximalEventGraph,
      steadyNetwork([10, 10, 20], couplings, 300, new Random(1)),
      parameters,
    );
    expect(reportedEdges(result)).toEqual(['u01 + u02', 'u02 − u03']);
    for (const [at, window] of [...where(result.tables.edges, { significant: true }).lag].entries())
      expect(Math.abs(Math.log(Number(window) / couplings[at].lags[1]))).toBeLessThan(0.25);
    expect(rowsOf(where(result.tables.others, { target: 'u03' }))).toMatchObject([
      { source: 'u03', effect: 'inhibits' },
    ]);
    const states = where(result.tables.states, { unit: 'u03' });
    expect(sum(states.seconds as Float64Array)).toBeCloseTo('windows' in parameters ? 150 : 300, 0);
  },
);

it('explains a shared response by the task event, once that may be a parent', async () => {
  const cues = range(300).map((at) => at + 0.2 + 0.6 * random.uniform());
  const trains = range(2).map(() =>
    [
      ...range(900).map(() => 300 * random.uniform()),
      ...cues.flatMap((cue) => range(random.poisson(2)).map(() => cue + 0.05 * random.uniform())),
    ].sort((a, b) => a - b),
  );
  const session = {
    ...simulatedSession(trains, 300),
    events: [{ name: 'cue', times: Float64Array.from(cues) }],
  };
  const found = async (events: string) =>
    reportedEdges(await analyse(proximalEventGraph, session, { events })).length;
  expect([await found(''), await found('cue')]).toEqual([2, 0]);
  await expect(found('tone')).rejects.toThrow('Choose from cue');
});

it('takes neither simultaneous spikes nor the last trial for history', async () => {
  const shared = range(2000)
    .map(() => Math.round(2e5 * random.uniform()) / 1000)
    .sort((a, b) => a - b);
  const starts = range(0, 200, 2);
  const trains = [0.999, 0.001].map((offset) =>
    [...shared, ...starts.map((start) => start + offset)].sort((a, b) => a - b),
  );
  const session = simulatedSession(trains, 200, { trials: trialsAround(starts, [0, 1]) });
  expect(
    reportedEdges(await analyse(proximalEventGraph, session, { baseline: 'constant', fdr: 0.001 })),
  ).toEqual([]);
});

it('does not take a level that was fitted to few spikes for self-inhibition', async () => {
  const trains = range(2).map(() =>
    range(6000)
      .map(() => 3000 * random.uniform())
      .sort((a, b) => a - b),
  );
  const { others } = (
    await analyse(proximalEventGraph, simulatedSession(trains, 3000), { driftStep: 1, windows: 'fixed' })
  ).tables;
  for (const weight of others.weight) expect(Math.abs(Number(weight))).toBeLessThan(0.15);
});
