import { range, sum } from 'd3-array';
import { Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { momentsOf, randomDag, sampleDag } from '../../test/validation/scenarios/dags.ts';
import { EVENT_MODELS } from '../../test/validation/scenarios/event-models.ts';
import { allPairs } from '../numerics/covariance.ts';
import { Random } from '../numerics/random.ts';
import { chiSquareEvidence, fisherEvidence, normalEvidence, studentP } from '../numerics/tails.ts';
import { climbParents, enumerateParents } from './by-score.ts';
import { tabulator } from './contingency.ts';
import { linearTest } from './linear.ts';
import { createLink, eachSubset } from './links.ts';
import type { Link } from './links.ts';
import { maxMinParents } from './max-min.ts';
import { processOracle, separationOracle } from './oracle.ts';
import { givenAllOthers, partialSummer } from './partial.ts';
import { pcParents, pcSkeleton } from './pc.ts';
import { likelihoodRatioTest, shuffleTest } from './symbols.ts';
import { cached, pOf, UNTESTABLE } from './test.ts';

const UNLIMITED = { threshold: 3, mostGiven: Infinity, mostSets: Infinity };
const keptSources = (links: Link[]) => links.flatMap(({ kept, source }) => (kept ? source : []));

it('lists subsets in lexicographic order', () => {
  const listed = (size: number) => {
    const seen: string[] = [];
    eachSubset([4, 7, 8, 9], size, (subset) => seen.push(subset.join('')) > 0);
    return seen;
  };
  expect([0, 2, 4, 5].map(listed)).toEqual([[''], ['47', '48', '49', '78', '79', '89'], ['4789'], []]);
});

it('makes and counts each test once, whatever the order of its set', () => {
  let made = 0;
  const { test, counts } = cached(() => ({ value: ++made, evidence: 0 }), 1000, true);
  const long = range(10, 22);
  const asked = [
    test(0, 1, [2, 3]),
    test(1, 0, [3, 2]),
    test(0, 1, [2]),
    test(0, 1, long),
    test(0, 2, long),
    test(1, 0, long.toReversed()),
    test(0, 1, long.with(0, 9)),
  ];
  expect(asked.map(({ value }) => value)).toEqual([1, 1, 2, 3, 4, 3, 5]);
  expect([counts[1], counts[2], counts[12]]).toEqual([1, 1, 3]);
});

it('keeps tails finite and ordered far beyond underflow', () => {
  // From SciPy.
  expect(normalEvidence(3)).toBeCloseTo(6.607726221510349, 10);
  expect(normalEvidence(50)).toBeCloseTo(1254.8313611394199, 2);
  // χ² on 4 degrees has the tail (1 + x/2) exp(−x/2), and F on 2 and d has (1 + 2F/d)^(−d/2).
  for (const x of [30, 4000]) expect(chiSquareEvidence(x, 4)).toBeCloseTo(x / 2 - Math.log1p(x / 2), 4);
  for (const ratio of [5, 5000])
    expect(fisherEvidence(ratio, 2, 1000)).toBeCloseTo(500 * Math.log1p(ratio / 500), 6);
});

describe('with an oracle', () => {
  it('reads chains, forks, colliders and their descendants', () => {
    const oracle = separationOracle([[], [], [0, 1], [2], [2]]);
    const asked: [number, number, number[]][] = [
      [0, 1, []],
      [0, 1, [2]],
      [0, 1, [3]],
      [0, 3, []],
      [0, 3, [2]],
      [3, 4, []],
      [3, 4, [2]],
    ];
    expect(asked.map((question) => oracle(...question).value)).toEqual([0, 1, 1, 1, 0, 1, 0]);
  });

  it('finds D irrelevant to E given A and B, in the fourth event model', () => {
    const oracle = processOracle(EVENT_MODELS[3].map(({ parents }) => parents));
    expect([oracle(3, 4, [0, 1]).value, oracle(3, 4, [1]).value]).toEqual([0, 1]);
  });

  it.each([pcParents, maxMinParents])('%o returns graphs with cycles and self-loops', (search) => {
    const random = new Random(1);
    const drawn = range(30).map(() => range(8).map(() => range(8).filter(() => random.uniform() < 0.25)));
    for (const graph of [...EVENT_MODELS.map((model) => model.map(({ parents }) => parents)), ...drawn]) {
      const test = processOracle(graph);
      expect(
        graph.map((_, target) => keptSources(search(target, range(graph.length), { ...UNLIMITED, test }))),
      ).toEqual(graph);
    }
  });

  it('returns the skeleton of an acyclic graph', () => {
    for (const seed of range(10)) {
      const { parents } = randomDag(12, 3, new Random(seed));
      const links = allPairs(12).map((pair) => createLink(...pair));
      pcSkeleton(links, { ...UNLIMITED, test: separationOracle(parents) });
      expect(links.map(({ kept }) => kept)).toEqual(
        allPairs(12).map(([a, b]) => parents[a].includes(b) || parents[b].includes(a)),
      );
    }
  });

  it.each([pcParents, maxMinParents])('%o keeps an indirect link that the cap cannot explain', (search) => {
    const test = processOracle([[], [0], [0], [1, 2]]);
    const found = [1, 2].map((mostGiven) =>
      keptSources(search(3, [0, 1, 2], { ...UNLIMITED, mostGiven, test })),
    );
    expect(found).toEqual([
      [0, 1, 2],
      [1, 2],
    ]);
  });

  it.each([pcParents, maxMinParents])(
    '%o drops what it cannot test at all, and is not swayed by a set that it cannot',
    (search) => {
      const test = (source: number, _: number, given: readonly number[]) =>
        source === 0 || given.length > 0 ? UNTESTABLE : { value: 1, evidence: 9 };
      expect(keptSources(search(3, [0, 1, 2], { ...UNLIMITED, test }))).toEqual([1, 2]);
    },
  );
});

it('gives a max-min parent the largest p-value over all subsets of the others', () => {
  const test = linearTest(
    momentsOf(sampleDag(randomDag(9, 6, new Random(2)), 400, new Random(3))),
    'student',
  );
  let compared = 0;
  for (const target of range(9)) {
    const links = maxMinParents(target, range(9).toSpliced(target, 1), { ...UNLIMITED, test }).filter(
      ({ kept }) => kept,
    );
    for (const { source, weakest } of links) {
      const others = keptSources(links).filter((other) => other !== source);
      for (const mask of range(2 ** others.length)) {
        expect(weakest.evidence).toBeLessThanOrEqual(
          test(
            source,
            target,
            others.filter((_, bit) => (mask >> bit) & 1),
          ).evidence + 1e-9,
        );
        compared++;
      }
    }
  }
  expect(compared).toBeGreaterThan(100);
});

it('finds the best parents by climbing, and those that only help together by trying all', () => {
  const additive = (parents: readonly number[]) => sum(parents, (parent) => [2, -1, 3, 1][parent]);
  const joint = (parents: readonly number[]) => (parents.join() === '1,3' ? 1 : -parents.length);
  expect([
    climbParents(range(4), additive, 2),
    climbParents(range(4), joint, 2),
    enumerateParents(range(4), joint, 2),
  ]).toEqual([[0, 2], [], [1, 3]]);
});

describe('partial sums', () => {
  const random = new Random(4);
  const columns = sampleDag(randomDag(8, 4, random), 60, random);
  const moments = momentsOf([...columns, columns[2].map((value, row) => value - columns[3][row])]);
  const left = (variable: number, given: number[]) => {
    const [design, values] = [
      new Matrix(given.map((at) => [...columns[at]])).transpose(),
      Matrix.columnVector([...columns[variable]]),
    ];
    return given.length > 0 ? Matrix.sub(values, design.mmul(solve(design, values))) : values;
  };

  it('equal those of regression residuals, in any order of asking', () => {
    const sumsOf = partialSummer(moments.gram, moments.size);
    for (let asked = 0, order = range(8); asked < 300; asked++) {
      if (asked % 3 === 0) order = random.shuffle(order);
      const [source, target, given] = [
        order[7],
        order[5 + random.integer(2)],
        order.slice(0, random.integer(6)),
      ];
      const [x, y, sums] = [left(source, given), left(target, given), sumsOf(source, target, given)];
      for (const gap of [sums.xx - x.dot(x), sums.yy - y.dot(y), sums.xy - x.dot(y)])
        expect(gap).toBeCloseTo(0, 8);
    }
  });

  it('pass over a condition that repeats others, and find nothing in a source that they explain', () => {
    const test = linearTest(moments, 'student');
    expect(test(0, 1, [2, 3, 8]).evidence).toBeCloseTo(test(0, 1, [2, 3]).evidence, 8);
    expect(test(8, 1, [2, 3])).toEqual({ value: 0, evidence: 0 });
    expect(givenAllOthers(moments.gram, 9, [2, 3, 8])).toBeNull();
  });

  it('give the regression’s t, Fisher’s z and the likelihood ratio', () => {
    const [x, y] = [left(0, [2, 3]), left(1, [2, 3])];
    const [slope, r] = [x.dot(y) / x.dot(x), x.dot(y) / Math.sqrt(x.dot(x) * y.dot(y))];
    const t = slope / Math.sqrt((y.dot(y) - slope * x.dot(y)) / 56 / x.dot(x));
    expect(pOf(linearTest(moments, 'student')(0, 1, [2, 3]).evidence)).toBeCloseTo(studentP(t, 56), 12);
    expect(linearTest(moments, 'fisher')(0, 1, [2, 3]).evidence).toBeCloseTo(
      normalEvidence(Math.sqrt(55) * Math.abs(Math.atanh(r))) - Math.LN2,
      9,
    );
    expect(linearTest(moments, 'likelihood')(0, 1, [2, 3]).evidence).toBeCloseTo(
      chiSquareEvidence(-60 * Math.log(1 - r * r), 1),
      9,
    );
    expect(givenAllOthers(moments.gram, 9, [0, 2, 3])?.(1)[0].xy).toBeCloseTo(x.dot(y), 8);
  });
});

it('tabulates as a plain count does', () => {
  const [random, levels] = [new Random(5), [2, 3, 4]];
  const states = levels.map((count) => Uint8Array.from(range(200), () => random.integer(count)));
  const measures = Float64Array.from(range(400), () => random.integer(9));
  const expected = new Float64Array(2 * 24);
  for (const [at, value] of measures.entries())
    expected[2 * (states[2][at >> 1] + 4 * states[0][at >> 1] + 8 * states[1][at >> 1]) + (at & 1)] += value;
  expect(tabulator({ states, levels, measures, width: 2 })([2, 0, 1])).toEqual(expected);
});

describe('tests on symbols', () => {
  const symbolsOf = (...columns: number[][]) => ({
    levels: 2,
    strata: new Int32Array(columns[0].length),
    column: (at: number) => Uint8Array.from(columns[at]),
  });
  const halves = range(8).map((row) => row >> 2);

  it('give ln 2 for equal halves, with the p-value of Fisher’s exact test, and nothing given a copy', () => {
    const test = shuffleTest(symbolsOf(halves, halves, halves), 600, new Random(1));
    expect(test(0, 1, []).value).toBeCloseTo(Math.LN2, 12);
    expect(Math.abs(sum(range(100), () => pOf(test(0, 1, []).evidence)) / 100 - 2 / 70)).toBeLessThan(0.004);
    expect(test(0, 1, [2]).value + test(0, 1, [2]).evidence).toBeCloseTo(0, 12);
  });

  it('see that two causes of a parity depend on each other given it', () => {
    const [x, y] = [range(400).map((row) => row & 1), range(400).map((row) => (row >> 1) & 1)];
    const test = likelihoodRatioTest(
      symbolsOf(
        x,
        y,
        x.map((bit, row) => bit ^ y[row]),
      ),
    );
    expect(test(0, 1, []).evidence).toBeCloseTo(0, 6);
    expect(test(0, 1, [2]).evidence).toBeCloseTo((400 * Math.LN2) / (1 + 9 / 1200), 6);
  });
});
