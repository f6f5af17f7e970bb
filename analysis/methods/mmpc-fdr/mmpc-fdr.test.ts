import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { analyse } from '../../../test/validation/check.ts';
import {
  AS_PUBLISHED,
  covarianceOracle,
  cycleNetwork,
  populationMoments,
  sessionOfRuns,
  simulateProcess,
} from '../../../test/validation/scenarios/autoregressive.ts';
import { reportedEdges, stimulatedNetwork } from '../../../test/validation/scenarios/networks.ts';
import { delayed, slowUnits, steadyNetwork } from '../../../test/validation/scenarios/spike-networks.ts';
import { runAnalysis } from '../../contract/run.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { selectData } from '../../data/select.ts';
import { maxMinParents } from '../../independence/max-min.ts';
import { judgeLinks } from '../../independence/report.ts';
import { benjaminiYekutieli } from '../../numerics/multiple-testing.ts';
import { Random } from '../../numerics/random.ts';
import { mmpcFdr } from './index.ts';
import { directedInformation, pooledTest } from './search.ts';

const PAIR = {
  series: 2,
  terms: [
    { source: 1, target: 1, lag: 1, weight: 0.6 },
    { source: 0, target: 1, lag: 1, weight: 0.5 },
  ],
};

it('returns the true parents with an oracle (Theorem 3)', () => {
  for (const seed of range(5)) {
    const process = cycleNetwork(8, 0.3, new Random(seed));
    const oracle = covarianceOracle(populationMoments(process, 1));
    const test = (source: number, target: number, given: readonly number[]) =>
      oracle(
        8 + source,
        target,
        [target, ...given].map((at) => 8 + at),
      );
    for (const target of range(8)) {
      const links = maxMinParents(target, range(8).toSpliced(target, 1), {
        test,
        threshold: 3,
        mostGiven: Infinity,
        mostSets: Infinity,
      });
      expect(links.map(({ kept }) => kept)).toEqual(
        links.map(({ source }) =>
          process.terms.some((term) => term.source === source && term.target === target),
        ),
      );
    }
  }
});

it('gives the directed information ½ ln(1 + b²), and none in reverse', () => {
  const test = pooledTest(populationMoments(PAIR, 1), 'likelihood');
  expect(directedInformation(test(0, 1, []).value)).toBeCloseTo(0.5 * Math.log(1.25), 9);
  expect(directedInformation(test(1, 0, []).value)).toBeCloseTo(0, 9);
});

it('has one ratio of errors by both testers on trials of two steps', async () => {
  const random = new Random(1);
  const session = sessionOfRuns(
    range(80).map(() => simulateProcess(PAIR, 2, random)),
    2,
  );
  const weights = async (tester: string) => [
    ...(await analyse(mmpcFdr, session, { ...AS_PUBLISHED, history: 1, tester })).tables.edges.weight,
  ];
  expect(await weights('stepwise')).toEqual(
    (await weights('pooled')).map((weight) => expect.closeTo(Number(weight), 10)),
  );
});

it('refuses the second tester without more trials than bins, and warns with few more', async () => {
  const random = new Random(1);
  const run = (trials: number) =>
    analyse(
      mmpcFdr,
      sessionOfRuns(
        range(trials).map(() => simulateProcess(PAIR, 10, random)),
        2,
      ),
      { ...AS_PUBLISHED, tester: 'stepwise' },
    );
  await expect(run(10)).rejects.toThrow('needs more trials than bins');
  expect((await run(40)).warnings.join()).toContain('under 20 trials for each bin');
});

it('counts all pairs, and the bounds under β, in the false discovery step (eqs. 7 and 8)', () => {
  const links = {
    p: Float64Array.of(0.001, 0.009, 0.02, 0.06, 0.3, 0.9),
    q: new Float64Array(6),
    kept: range(6).map((row) => row < 3),
    significant: [],
  };
  const { q, significant } = judgeLinks(links, { fdr: 0.05, correct: true }, benjaminiYekutieli);
  expect(significant).toEqual([true, false, false, false, false, false]);
  expect(q[1]).toBeCloseTo((6 * 2.45 * 0.009) / 2, 12);
});

it('explains away the link between two children of one unit, and names that unit', async () => {
  const couplings = [0.001, 0.0101].map((lag, at) => ({
    ...delayed(0, at + 1, 0.4),
    lags: [lag, lag + 0.001] as [number, number],
  }));
  const result = await analyse(mmpcFdr, steadyNetwork([9, 9, 9], couplings, 400, new Random(1)));
  expect(reportedEdges(result)).toEqual(['u01 + u02', 'u01 + u03']);
  expect(rowsOf(where(result.tables.edges, { source: 'u02', target: 'u03' }))).toMatchObject([
    { kept: false, given: 'u01', q: 1 },
  ]);
});

it('loses its edges when trials are shuffled', async () => {
  const { session } = stimulatedNetwork({ units: 5, edges: 3, trials: 200 }, new Random(1));
  const result = await analyse(mmpcFdr, session, { shuffles: 3, bin: 0.005 });
  expect(reportedEdges(result)).toHaveLength(3);
  expect([...result.tables.shuffles.edges]).toEqual([0, 0, 0]);
  await expect(analyse(mmpcFdr, slowUnits(2, 50, new Random(1)), { shuffles: 1 })).rejects.toThrow(
    'needs trials',
  );
  await expect(
    runAnalysis(mmpcFdr, selectData([session], { window: [0, 10] }), { parameters: { shuffles: 1 } }),
  ).rejects.toThrow('overlap');
});

it('says when too few sets kept it from allowing for all of a target’s parents', async () => {
  const session = steadyNetwork(
    [9, 9, 9, 9],
    [0, 1, 2].map((source) => delayed(source, 3)),
    300,
    new Random(1),
  );
  const capped = async (mostSets: number) =>
    (await analyse(mmpcFdr, session, { mostSets })).tables.units.capped[3];
  expect([await capped(2), await capped(3)]).toEqual([true, false]);
});
