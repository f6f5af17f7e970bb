import { readFileSync } from 'node:fs';
import { mean, range, sum } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../../test/validation/check.ts';
import {
  AS_PUBLISHED,
  channelOf,
  covarianceOracle,
  populationMoments,
  rungeNetwork,
  sessionOfRuns,
  simulateProcess,
} from '../../../test/validation/scenarios/autoregressive.ts';
import { reportedEdges } from '../../../test/validation/scenarios/networks.ts';
import {
  delayed,
  drivenUnits,
  shareUnder,
  steadyNetwork,
} from '../../../test/validation/scenarios/spike-networks.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { Random } from '../../numerics/random.ts';
import { momentaryConditions, pastOf, selectParents } from './algorithm.ts';
import type { PcmciTables } from './declaration.ts';
import { distanceCorrelation, processResiduals } from './gpdc.ts';
import { pcmci } from './index.ts';
import { neighbourTest } from './neighbours.ts';

const peer = JSON.parse(readFileSync('test/peers/pcmci.json', 'utf8'));

it.each([
  ['fixed', { level: 0.2, mostGiven: 99, sourceParents: 99 }],
  ['chosen', {}],
  ['limited', { level: 0.3, mostGiven: 2, sourceParents: 1, mostSets: 3 }],
])('equals tigramite on two trials, with α_PC %s', async (name, parameters) => {
  const { tables } = await analyse(pcmci, sessionOfRuns(peer.runs, 4), {
    ...AS_PUBLISHED,
    lags: 3,
    ...parameters,
  });
  const links = rowsOf(tables.links);
  expect(links).toHaveLength(4 * 4 * 3 + 6);
  for (const { source, target, lag, value, p } of links) {
    expect(value).toBeCloseTo(peer[name].values[channelOf(source)][channelOf(target)][Number(lag)], 10);
    expect(Number(p) / peer[name].p[channelOf(source)][channelOf(target)][Number(lag)]).toBeCloseTo(1, 8);
  }
});

describe('on population covariances', () => {
  const search = { lags: 2, levels: [0.2], mostGiven: Infinity, mostSets: 1, rankBy: 'value' } as const;

  it('returns the true graph, with MCI no smaller than FullCI on every link (Propositions 1 and 3)', () => {
    for (const index of range(6)) {
      const process = rungeNetwork(5, 0.287, index, new Random(index));
      const test = covarianceOracle(populationMoments(process, 4));
      const parents = range(5).map((target) =>
        selectParents(target, test, { ...search, series: 5 }).parents.map(({ source }) => source),
      );
      for (const [target, source] of range(5).flatMap((at) =>
        pastOf(5, 2).map((variable) => [at, variable]),
      )) {
        const isTrue = process.terms.some(
          (term) => term.weight !== 0 && term.target === target && 5 * term.lag + term.source === source,
        );
        const { value, evidence } = test(
          source,
          target,
          momentaryConditions(source, target, parents, Infinity),
        );
        expect(evidence > 0).toBe(isTrue);
        const full = test(
          source,
          target,
          pastOf(5, 4).filter((other) => other !== source),
        );
        expect(Math.abs(value)).toBeGreaterThanOrEqual(Math.abs(full.value) - 1e-9);
      }
    }
  });

  it.each([
    [0.2, 0.1961, 0.1, 0.9],
    [0.287, 0.2759, 0.95, 0.6],
  ])(
    'gives c/√(1 + c²) for c = %f, whatever the autocorrelations (eq. S52)',
    (weight, expected, ...memories) => {
      const terms = [
        ...memories.map((own, at) => ({ source: at, target: at, lag: 1, weight: own })),
        { source: 0, target: 1, lag: 1, weight },
      ];
      const test = covarianceOracle(populationMoments({ series: 2, terms }, 2));
      expect(test(2, 1, momentaryConditions(2, 1, [[2], [3, 2]], 3)).value).toBeCloseTo(expected, 4);
    },
  );
});

it('finds FullCI by one inverse as it does test by test', async () => {
  const { links } = (
    await analyse(
      pcmci,
      sessionOfRuns(
        peer.runs.map((run: number[]) => run.filter((_, at) => at % 4 < 2)),
        2,
      ),
      { ...AS_PUBLISHED, lags: 1, variant: 'bivariate' },
    )
  ).tables as PcmciTables;
  // With two series and one lag, the whole past less the source is the target's own past.
  const { value, full, p, fullP } = where(links, { source: 'c0', target: 'c1', lag: 1 });
  expect([full[0], fullP[0] / p[0]]).toEqual([expect.closeTo(value[0], 10), expect.closeTo(1, 8)]);
});

describe('the nonlinear tests', () => {
  it('has the distance correlation of eqs. S8 and S9', () => {
    const [x, y] = [1, 2].map((seed) => new Random(seed).shuffle(range(30)));
    const [a, b] = [x, y].map((values) => {
      const means = values.map((own) => Number(mean(values, (other) => Math.abs(own - other))));
      return values.flatMap((own, row) =>
        values.map(
          (other, column) => Math.abs(own - other) - means[row] - means[column] + Number(mean(means)),
        ),
      );
    });
    const dot = (u: number[], v: number[]) => sum(u, (value, at) => value * v[at]);
    expect(distanceCorrelation(x, y)).toBeCloseTo(
      Math.sqrt(dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))),
      12,
    );
  });

  it('leaves the residuals of scikit-learn’s Gaussian process', () => {
    const { given, values, residuals } = peer.process;
    const ours = processResiduals(Float64Array.from(values), [Float64Array.from(given)]);
    expect(Math.sqrt(Number(mean(ours, (value, row) => (value - residuals[row]) ** 2)))).toBeLessThan(0.02);
  });

  it('counts neighbours as eq. S11 says', () => {
    const columns = [1, 2, 3].map((seed) => Float64Array.from(new Random(seed).shuffle(range(60))));
    const psi = (count: number) => sum(range(1, count), (term) => 1 / term) - 0.5772156649015329;
    const terms = range(60).map((row) => {
      const gaps = (...axes: number[]) =>
        range(60).map((other) =>
          Math.max(...axes.map((axis) => Math.abs(columns[axis][row] - columns[axis][other]))),
        );
      const radius = gaps(0, 1, 2).sort((a, b) => a - b)[6];
      const inside = (...axes: number[]) => psi(gaps(...axes).filter((gap) => gap < radius).length);
      return inside(2) - inside(0, 2) - inside(1, 2);
    });
    expect(neighbourTest((at) => columns[at], 6, 0, new Random(1))(0, 1, [2]).value).toBeCloseTo(
      psi(6) + Number(mean(terms)),
      10,
    );
  });

  it('approaches −½ ln(1 − ρ²) on Gaussian data', () => {
    const random = new Random(1);
    const [z, x] = range(2).map(() => random.fillNormal(new Float64Array(2000)));
    const columns = [
      x.map((value, row) => value + z[row]),
      x.map((value, row) => 0.6 * value + 0.8 * random.normal() - z[row]),
      z,
    ];
    expect(
      Math.abs(neighbourTest((at) => columns[at], 10, 0, random)(0, 1, [2]).value + 0.5 * Math.log(0.64)),
    ).toBeLessThan(0.04);
  });

  it.each([
    ['parcorr', false],
    ['gpdc', true],
    ['knn', true],
    ['symbols', true],
  ])('%s finds a link through a cosine: %s', async (test, isFound) => {
    const run = simulateProcess(
      {
        series: 2,
        terms: [{ source: 0, target: 1, lag: 1, weight: 2, shape: (value) => Math.cos(2 * value) }],
      },
      200,
      new Random(1),
    );
    const parameters = {
      ...AS_PUBLISHED,
      test,
      lags: 1,
      neighbours: 15,
      symbols: 3,
      permutations: 199,
      fdr: 0.02,
    };
    expect(reportedEdges(await analyse(pcmci, sessionOfRuns([run], 2), parameters))).toEqual(
      isFound ? ['c0 + c1'] : [],
    );
  });
});

describe('on spikes', () => {
  it('finds a chain at its lags, and not the path across it', async () => {
    const result = await analyse(
      pcmci,
      steadyNetwork(
        [8, 8, 8],
        [delayed(0, 1, 0.3), { ...delayed(1, 2, 0.3), lags: [0.028, 0.032] }],
        400,
        new Random(1),
      ),
      { fdr: 0.01 },
    );
    expect(reportedEdges(result)).toEqual(['u01 + u02', 'u02 + u03']);
    expect([...where(result.tables.edges, { significant: true }).lag]).toEqual([0.01, 0.03]);
    expect(where(result.tables.links, { source: 'u01', target: 'u03', lag: 0.04 }).pairwiseP[0]).toBeLessThan(
      1e-4,
    );
  });

  it('holds its level on slow units, where Student’s t does not, and under a stimulus', async () => {
    const session = steadyNetwork(
      range(25).map(() => 1),
      [],
      60,
      new Random(1),
    );
    const [ours, theirs] = [
      await analyse(pcmci, session),
      await analyse(pcmci, session, { test: 'parcorr' }),
    ];
    expect(shareUnder([ours], 0.001, 'links')).toBeLessThan(0.002);
    expect(shareUnder([theirs], 0.001, 'links')).toBeGreaterThan(0.003);
    expect(theirs.warnings.join()).toContain('find links too readily');
    expect(
      shareUnder([await analyse(pcmci, drivenUnits(25, 60, new Random(1)))], 0.01, 'links'),
    ).toBeLessThan(0.014);
  });

  it('says when the cap kept a reported link from the conditions', async () => {
    const session = steadyNetwork(
      [8, 8, 8, 8],
      [0, 1, 2].map((source) => delayed(source, 3)),
      300,
      new Random(1),
    );
    const warned = async (mostGiven: number) =>
      (await analyse(pcmci, session, { mostGiven })).warnings.some((text) => /too few for.*u04/.test(text));
    expect([await warned(2), await warned(20)]).toEqual([true, false]);
  });
});
