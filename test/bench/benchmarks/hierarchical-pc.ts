import { range } from 'd3-array';
import { Random } from '../../../analysis/numerics/random.ts';
import { simulatedSession, trialsAround } from '../../../analysis/simulate/recording.ts';
import { randomDag, sampleDag } from '../../validation/scenarios/dags.ts';
import { memoryLimit, speedUp, timeLimit } from '../benchmark.ts';
import type { Case, Outcome, Target } from '../benchmark.ts';
import { PEER_METHOD, recordedCase, searchCase } from '../searches.ts';

export const method = `Poisson counts whose log rates follow four of the paper's graphs of 100 nodes, at the defaults, which also run plain PC. ${PEER_METHOD}`;

function simulate(trials: number) {
  const random = new Random(1);
  const trains = range(4)
    .flatMap(() => sampleDag(randomDag(100, 4, random), trials, random))
    .map((values) => {
      const spread = Math.hypot(...values) / Math.sqrt(trials);
      return [...values]
        .flatMap((value, trial) =>
          range(random.poisson(4 * Math.exp((0.6 * value) / spread))).map(() => trial + random.uniform()),
        )
        .sort((a, b) => a - b);
    });
  return simulatedSession(trains, trials, { trials: trialsAround(range(trials), [0, 1]) });
}

export const cases: Case[] = [
  ...[250, 2500].map((trials) =>
    searchCase('hierarchical-pc', 'trials', `400 units in ${trials.toLocaleString('en-US')} trials`, () =>
      simulate(trials),
    ),
  ),
  ...recordedCase(
    'hierarchical-pc',
    'steinmetz-sessions, 421 units in 251 trials',
    'steinmetz-sessions',
    'Cori_2016-12-17',
    'spikes.csv',
  ),
];

export const targets = ([usual, long, recorded = usual]: Outcome[]): Target[] => [
  { what: recorded === usual ? 'Time, 250 trials' : 'Time, steinmetz-sessions', ...timeLimit(recorded, 10) },
  { what: 'Faster than NumPy', ...speedUp(usual, 1) },
  { what: 'Memory at ten times the trials', ...memoryLimit(long) },
];
