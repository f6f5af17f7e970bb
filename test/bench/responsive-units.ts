import { range } from 'd3-array';
import type { Session } from '../../analysis/data/session.ts';
import { Random } from '../../analysis/numerics/random.ts';
import { bumpyDrive } from '../../analysis/simulate/response.ts';
import { simulateTrials } from '../../analysis/simulate/trials.ts';

/** Inhomogeneous Poisson units at about 10 spikes/s in 200 trials of 2 s, each with a transient and a slow bump. */
export function responsiveUnits(units: number): Session {
  const random = new Random(1);
  const drives = range(units).map(() =>
    bumpyDrive(7, [
      {
        centre: 0.3 + 0.2 * random.uniform(),
        width: 0.008 + 0.02 * random.uniform(),
        height: 60 * random.uniform(),
      },
      { centre: 1.2, width: 0.2, height: 20 * random.uniform() },
    ]),
  );
  return simulateTrials({ drives, couplings: [], refractory: 0 }, { trials: 200, length: 2 }, random);
}
