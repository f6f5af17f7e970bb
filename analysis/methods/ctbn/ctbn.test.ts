import { range, sum } from 'd3-array';
import { expect, it } from 'vitest';
import { analyse } from '../../../test/validation/check.ts';
import { piecesOver } from '../../../test/validation/scenarios/event-models.ts';
import { reportedEdges } from '../../../test/validation/scenarios/networks.ts';
import {
  delayed,
  drivenUnits,
  shareUnder,
  steadyNetwork,
} from '../../../test/validation/scenarios/spike-networks.ts';
import {
  generatorOracle,
  randomSwitching,
  simulateSwitching,
} from '../../../test/validation/scenarios/switching-models.ts';
import { where } from '../../contract/table.ts';
import { selectData } from '../../data/select.ts';
import { pcParents } from '../../independence/pc.ts';
import { Random } from '../../numerics/random.ts';
import { fisherEvidence } from '../../numerics/tails.ts';
import { simulatedSession } from '../../simulate/recording.ts';
import { overlay } from '../../switching/overlay.ts';
import { stateAxis, statePath } from './conversion.ts';
import type { CtbnTables } from './declaration.ts';
import { ctbn } from './index.ts';
import { findParents } from './search.ts';
import { gatherStatistics } from './statistics.ts';
import { logWaitingEvidence, switchingTest } from './tests.ts';

const PUBLISHED = { level: null, mostGiven: 12, mostSets: 1e6, scoring: 'climb' } as const;

it('returns the true graph with exact marginal rates', () => {
  for (const [seed, levels] of [2, 2, 3].entries()) {
    const model = randomSwitching(7 - levels, levels, 0.4, new Random(seed));
    const search = { test: generatorOracle(model), threshold: 3, mostGiven: Infinity, mostSets: Infinity };
    const nodes = range(7 - levels);
    expect(
      nodes.map((target) =>
        pcParents(target, nodes.toSpliced(target, 1), search).flatMap(({ kept, source }) =>
          kept ? source : [],
        ),
      ),
    ).toEqual(model.parents);
  }
});

it('gives 6/256 for eq. 12 at M = 2 and T = 3', () => {
  expect(Math.exp(logWaitingEvidence(2, 3, 1, 1))).toBeCloseTo(6 / 256, 12);
});

it('counts an unfinished stay in time alone, joins no trials, and credits a tie to the earlier state', () => {
  const pieces = piecesOver([0, 20], [10, 30]);
  const paths = [
    [2, 6, 15, 24],
    [6, 22],
  ].map((times) => ({
    times: Float64Array.from(times),
    states: Uint8Array.from(times, (_, at) => 1 - (at % 2)),
    levels: 2,
  }));
  const statistics = gatherStatistics({ paths, pieces, joint: overlay(paths, pieces) }, 0);
  expect(statistics.cellsOf([1]).map(({ counts, time }) => [sum(counts), time])).toEqual([
    [1, 8],
    [2, 6],
    [0, 4],
    [0, 2],
  ]);
  // Eq. 18 in the strongest cell: q(low) = 1/12 against q(low | source low) = 1/8, on one exit each.
  const strongest = Math.max(fisherEvidence(12 / 8, 1, 1), fisherEvidence(8 / 6, 2, 2)) - Math.LN2;
  expect(switchingTest(statistics, [2, 2], 'chi-square', null)(1, 0, []).evidence).toBeCloseTo(strongest, 9);
});

it('has a lone node in state 1 for a/(a + b) of the time', () => {
  const data = simulateSwitching(
    { levels: 2, parents: [[]], rates: [Float64Array.of(0, 1, 3, 0)] },
    50,
    100,
    new Random(1),
  );
  const [low, high] = gatherStatistics(data, 0).cellsOf([]);
  expect(low.time + high.time).toBeCloseTo(5000, 6);
  expect(Math.abs(high.time / 5000 - 0.25)).toBeLessThan(0.015);
});

it('gives one answer by χ² and Kolmogorov–Smirnov on binary data', () => {
  const data = simulateSwitching(randomSwitching(4, 2, 0.4, new Random(1)), 10, 50, new Random(2));
  const [first, second] = (['chi-square', 'kolmogorov'] as const).map((method) =>
    findParents({ ...data, parameters: { ...PUBLISHED, method } }, 1),
  );
  expect(first).toEqual(second);
});

it.each([
  ['chi-square', 'climb'],
  ['kolmogorov', 'all'],
  ['ratio', 'all'],
] as const)(
  'finds a parent that changes only where a node goes, by %s and by score (%s)',
  (method, scoring) => {
    const even = Float64Array.of(0, 2, 2, 2, 0, 2, 2, 2, 0);
    const steered = Float64Array.of(0, 3, 1, 1, 0, 3, 3, 1, 0, ...even, 0, 1, 3, 3, 0, 1, 1, 3, 0);
    const data = simulateSwitching(
      { levels: 3, parents: [[], [0], []], rates: [even, steered, even] },
      20,
      50,
      new Random(1),
    );
    expect(
      findParents({ ...data, parameters: { ...PUBLISHED, method, scoring, level: 0.01 } }, 1),
    ).toMatchObject({ byTests: [0], byScore: [0] });
  },
);

it('rises at a spike, and falls when the rate has decayed through the hysteresis', () => {
  const [slice] = selectData([simulatedSession([[1, 2, 2.01]], 3)]).slices;
  const settings = { states: 3, memory: 0.1, hysteresis: 0.25 };
  const axis = stateAxis(slice, slice.units, settings);
  const { times, states } = statePath(slice.units[0], axis, [0.5, 1.2], settings);
  const peak = 1 + Math.exp(-0.1);
  const expected = [
    1,
    1 + 0.1 * Math.log(2.5),
    2,
    2.01,
    2.01 + 0.1 * Math.log(peak / 0.96),
    2.01 + 0.1 * Math.log(peak / 0.4),
  ];
  expect([...states]).toEqual([1, 0, 1, 2, 1, 0]);
  expect([...times].map((tick) => tick * axis.tick - axis.segments[0].shift)).toEqual(
    expected.map((time) => expect.closeTo(time, 5)),
  );
});

it('finds a link among spikes, with the switching rates that it raises', async () => {
  const result = await analyse(ctbn, steadyNetwork([5, 5, 5], [delayed(0, 1, 0.3)], 400, new Random(1)));
  const { switching, states } = result.tables as CtbnTables;
  expect(reportedEdges(result)).toEqual(['u01 + u02']);
  const rises = where(switching, { unit: 'u02', from: 0 });
  expect(rises.parents).toEqual(['u01 low', 'u01 high']);
  expect(rises.low[1]).toBeGreaterThan(rises.high[0]);
  expect(sum(where(states, { unit: 'u02' }).share)).toBeCloseTo(1, 9);
});

it('holds its level under a shared stimulus only by allowing for it', async () => {
  const session = drivenUnits(10, 100, new Random(1));
  const level = async (parameters: object) =>
    shareUnder([await analyse(ctbn, session, { mostGiven: 0, ...parameters })], 0.05);
  expect([(await level({})) < 0.1, (await level({ baseline: 'constant' })) > 0.5]).toEqual([true, true]);
});

it.each([2, 3])(
  'finds no link back from a fast unit’s target, which the states alone suggest, with %i states',
  async (states) => {
    const session = steadyNetwork([30, 10], [delayed(0, 1, 0.5)], 600, new Random(1));
    const found = async (robust: boolean) => reportedEdges(await analyse(ctbn, session, { states, robust }));
    expect([await found(true), await found(false)]).toEqual([['u01 + u02'], ['u02 + u01', 'u01 + u02']]);
  },
);
