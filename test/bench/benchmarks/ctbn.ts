import { memoryLimit, speedUp, timeLimit } from '../benchmark.ts';
import type { Case, Outcome, Target } from '../benchmark.ts';
import { PEER_METHOD, searchCase, sparseNetwork } from '../searches.ts';

export const method = `Units at 2 to 10 spikes/s, each driven by two others, at the defaults, which also search by score. ${PEER_METHOD}`;

export const cases: Case[] = [600, 6000].map((seconds) =>
  searchCase('ctbn', 'states', `15 units for ${seconds.toLocaleString('en-US')} s`, () =>
    sparseNetwork(15, seconds),
  ),
);

export const targets = ([usual, long]: Outcome[]): Target[] => [
  { what: 'Time, 600 s', ...timeLimit(usual, 10) },
  { what: 'Faster than NumPy', ...speedUp(usual, 1) },
  { what: 'Memory at ten times the length', ...memoryLimit(long) },
];
