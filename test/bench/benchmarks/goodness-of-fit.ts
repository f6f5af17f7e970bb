import { timeLimit } from '../benchmark.ts';
import type { Case, Outcome, Target } from '../benchmark.ts';
import { responsiveUnits } from '../responsive-units.ts';

export const method = `Bootstrap verdicts and the published tests, for inhomogeneous Poisson units at 10 spikes/s in 200 trials of 2 s. Two of the
three models are then true, which is the slow case: a model that clearly fails is settled by 50 simulations. There is no peer.`;

const POISSON = { models: 'poisson,inhomogeneous-poisson' };

export const cases: Case[] = [
  {
    what: '100 units, both Poisson models',
    analysis: 'goodness-of-fit',
    parameters: POISSON,
    simulate: () => responsiveUnits(100),
  },
  {
    what: '10 units, all three models',
    analysis: 'goodness-of-fit',
    simulate: () => responsiveUnits(10),
    repeatOnOneThread: true,
  },
  { what: '100 units, all three models', analysis: 'goodness-of-fit', simulate: () => responsiveUnits(100) },
];

export function targets([poisson, , all]: Outcome[]): Target[] {
  return [
    { what: 'Time, 100 units, both Poisson models', ...timeLimit(poisson, 30) },
    { what: 'Time, 100 units, all three models', ...timeLimit(all, 120) },
  ];
}
