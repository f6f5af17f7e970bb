import { expect, it } from 'vitest';
import { SUITE_SCORES } from '../../../analysis/checks/suite-scores.ts';
import { ANALYSES } from '../../../analysis/methods/index.ts';
import { savedSection, tableRows } from '../page.ts';
import { confusionOf, keepsLevel, scoresIn } from './suite-scoring.ts';

it('scores a pair once over groups, a row with no direction both ways, and no unit with itself', () => {
  const edges = {
    source: ['a', 'a', 'b', 'a', 'b', 'c', 'c'],
    target: ['b', 'b', 'a', 'c', 'c', 'b', 'c'],
    directed: [true, true, true, false, true, true, true],
    significant: [true, false, false, true, false, false, true],
  };
  const truth: [string, string][] = [
    ['b', 'a'],
    ['a', 'c'],
    ['a', 'left out'],
  ];
  expect(confusionOf(edges, truth, true)).toEqual({ found: 1, wrong: 2, missed: 1, pairs: 6 });
  expect(confusionOf(edges, truth, false)).toEqual({ found: 2, wrong: 0, missed: 0, pairs: 3 });
});

it('judges the share of runs with an edge by the binomial tail', () => {
  // P(5 or more of 40) is 0.048, and P(6 or more) 0.014.
  expect([0, 5, 6].map((count) => keepsLevel(count, 40, 0.05))).toEqual([true, true, false]);
});

it('has scores for exactly the network analyses, as docs/validation.md gives them', () => {
  const ids = ANALYSES.filter(({ network }) => network).map(({ id }) => id);
  expect(Object.keys(SUITE_SCORES).sort()).toEqual(ids.sort());
  const documented = tableRows(savedSection('validation.md', 'network-suite')).map((row) => [
    row[0].replaceAll('`', ''),
    scoresIn(row),
  ]);
  expect(Object.fromEntries(documented)).toEqual(SUITE_SCORES);
});
