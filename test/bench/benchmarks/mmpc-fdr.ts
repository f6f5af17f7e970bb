import { memoryLimit, speedUp, timeLimit } from '../benchmark.ts';
import type { Case, Outcome, Target } from '../benchmark.ts';
import { PEER_METHOD, searchCase, sparseNetwork } from '../searches.ts';

export const method = `Units at 2 to 10 spikes/s, each driven by two others, at the defaults, which also run PC and Granger's test. ${PEER_METHOD}`;

export const cases: Case[] = [600, 6000].map((seconds) =>
  searchCase('mmpc-fdr', 'lagged', `200 units in ${(100 * seconds).toLocaleString('en-US')} bins`, () =>
    sparseNetwork(200, seconds),
  ),
);

export const targets = ([usual, long]: Outcome[]): Target[] => [
  { what: 'Time, 60,000 bins', ...timeLimit(usual, 10) },
  { what: 'Faster than NumPy', ...speedUp(usual, 1) },
  { what: 'Memory at ten times the bins', ...memoryLimit(long) },
];
