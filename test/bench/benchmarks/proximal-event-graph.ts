import { memoryLimit, speedUp, timeLimit, usesBothCores } from '../benchmark.ts';
import type { Case, Outcome, Target } from '../benchmark.ts';
import { PEER_METHOD, recordedCase, searchCase, sparseNetwork } from '../searches.ts';

export const method = `Units at 2 to 10 spikes/s, each driven by two others, at the defaults. The recording has 190,000 spikes, and the shorter case twice as many. ${PEER_METHOD}`;

export const cases: Case[] = [
  ...[600, 6000].map((seconds) =>
    searchCase('proximal-event-graph', 'events', `92 units for ${seconds.toLocaleString('en-US')} s`, () =>
      sparseNetwork(92, seconds),
    ),
  ),
  ...recordedCase('proximal-event-graph', 'mclust-ca1-tmaze, 92 units for 77 min', 'mclust-ca1-tmaze'),
];

export const targets = ([usual, long, recorded = usual]: Outcome[]): Target[] => [
  { what: recorded === usual ? 'Time, 600 s' : 'Time, mclust-ca1-tmaze', ...timeLimit(recorded, 60) },
  { what: 'Faster than NumPy', ...speedUp(usual, 1) },
  { what: 'Memory at ten times the length', ...memoryLimit(long) },
  usesBothCores(long),
];
