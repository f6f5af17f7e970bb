import { expect, it } from 'vitest';
import { beliefsOf, signedGraph } from './signed-graph.ts';
import type { GraphRule } from './signed-graph.ts';

/** Their chances of being absent are 0, 0.02, 0.06, 0.3 and 0.9, and of being wrong 0, 0.1, 0.06, 0.6 and 0.95. */
const beliefs = [
  { mean: 0.5, positive: 1, negative: 0 },
  { mean: -0.2, positive: 0.08, negative: 0.9 },
  { mean: 0.15, positive: 0.94, negative: 0 },
  { mean: 0.05, positive: 0.4, negative: 0.3 },
  { mean: 0, positive: 0.05, negative: 0.05 },
];
const graph = (rule: GraphRule['rule'], level = 0.051) =>
  signedGraph(beliefs, 0.1, { rule, level, probability: 0.95 });

it('counts draws beyond δ on each side', () => {
  expect(beliefsOf([[0.5], [0.25], [-0.5], [0.75]], 0.25)).toEqual([
    { mean: 0.25, positive: 0.5, negative: 0.25 },
  ]);
});

it.each([
  ['signed-fdr', 0.051, [1, -1, 0, 0, 0]],
  ['fdr', 0.051, [1, -1, 1, 0, 0]],
  ['fdr', 0.3, [1, -1, 1, 1, 0]],
  ['fnr', 0.41, [1, -1, 1, 0, 0]],
  ['fnr', 0.01, [1, -1, 1, 1, 1]],
  ['probability', 0, [1, -1, 0, 0, 0]],
  ['most-probable', 0, [1, -1, 1, 1, 0]],
  ['plug-in', 0, [1, -1, 1, 0, 0]],
] as const)('chooses edges by %s at %s', (rule, level, signs) => {
  expect(graph(rule, level).signs).toEqual(signs);
});

it('gives the error rates of equations 3.24 to 3.26, and q-values', () => {
  const { fdr, fnr, signedFdr, q } = graph('fdr');
  const expected = [0.08 / 3, 0.8 / 2, 0.16 / 3, 0, 0.1 / 2, 0.16 / 3, 0.76 / 4, 1.71 / 5];
  expect([fdr, fnr, signedFdr, ...q]).toEqual(expected.map((value) => expect.closeTo(value, 12)));
});
