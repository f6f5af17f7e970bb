/** The recordings with a known truth that `spikeweave simulate` can write. */
import { simulateExample } from './example.ts';
import { simulateHawkes, simulateInhomogeneousPoisson, simulatePoisson } from './plain.ts';
import type { Simulation } from './recording.ts';
import { simulateSuite } from './suite.ts';

export type { Simulation };

export const SIMULATIONS: Record<string, { description: string; simulate(seed: number): Simulation }> = {
  example: {
    description: 'Two 4 × 4 arrays over three days, with two conditions, 15 couplings and shared slow gains',
    simulate: simulateExample,
  },
  poisson: {
    description: 'Three independent units with constant rates, in 200 trials',
    simulate: simulatePoisson,
  },
  'inhomogeneous-poisson': {
    description: 'Three independent units with a slow bump, a sharp transient and a pause, in 200 trials',
    simulate: simulateInhomogeneousPoisson,
  },
  hawkes: {
    description: 'A chain of four units, two excitatory links and then an inhibitory one, in 200 trials',
    simulate: simulateHawkes,
  },
  suite: {
    description:
      '12 of 18 integrate-and-fire neurons over three days, with a stimulus, drift and sorting errors',
    simulate: (seed) => simulateSuite(seed, { coupled: true, sortingErrors: true }),
  },
  'suite-null': {
    description: 'The same 12 with no synapse and no sorting error: they share only the stimulus and drift',
    simulate: (seed) => simulateSuite(seed, { coupled: false, sortingErrors: false }),
  },
};
