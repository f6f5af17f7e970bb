/** What speaks against a unit's fit. */
import gammainc from '@stdlib/math-base-special-gammainc';
import { MOST_BRANCHING } from '../../exponential/fit.ts';
import type { Excitation } from '../../exponential/likelihood.ts';
import { intensityAt } from '../../exponential/rescale.ts';
import { UNSTEADY, unsteadiness } from '../../exponential/unsteady.ts';
import { windowOf } from '../../exponential/windows.ts';
import type { Maximum } from '../../numerics/bounded-newton.ts';
import { uniformityP } from '../../numerics/kolmogorov.ts';
import type { Rescaled, Residuals } from '../../point-process/rescaled.ts';
import { waldIntervals } from './estimate.ts';
import type { Recording } from './estimate.ts';

const FEW_SPIKES = 100;

/** Each completes "For u1, …". */
export const CAUTIONS = {
  refractory:
    'short intervals are lacking: the unit is refractory or regular. This model can only raise the rate after a spike, so it can’t describe that, and a branching ratio of zero does not mean a Poisson process. The analysis “Goodness of fit” has a model that can',
  ...UNSTEADY,
  'poor fit':
    'the rescaled intervals are not exponential, so the model is only a rough summary. See the KS plot, and how far the schemes disagree',
  unstable: 'the branching ratio is at its limit of 1, where the rate runs away. The firing is not steady',
  'time at limit':
    'the time constant is at one of its limits, so neither it nor the branching ratio is well determined',
  'no peak': 'the likelihood has no clear peak, so there is no Wald interval',
  'not converged': 'the fit did not converge, and its values are rough',
  'few spikes': `there are fewer than ${FEW_SPIKES} spikes, and intervals cover less often than they say`,
} as const;

export type Caution = keyof typeof CAUTIONS;

const SHORT = [0.001, 0.002, 0.003, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5];

/** The longest time after a spike in which the next comes clearly less than half as often as the fit expects, or NaN. */
export function refractoryTime({ train, lengths }: Recording, model: Excitation): number {
  const [seen, expected] = [SHORT.map(() => 0), SHORT.map(() => 0)];
  const [branching, decay] = [model.branching[0], model.decay[0]];
  for (const [window, length] of lengths.entries()) {
    const all = windowOf(train, window);
    const spikes = all.filter((time) => time >= 0);
    for (const [spike, rate] of intensityAt(spikes, [all], model).rates.entries()) {
      const pending = branching + (rate - model.spontaneous) / decay;
      const gap = (spikes[spike + 1] ?? length) - spikes[spike];
      for (const [place, short] of SHORT.entries()) {
        const exposed = Math.min(gap, short);
        expected[place] += model.spontaneous * exposed - pending * Math.expm1(-decay * exposed);
        if (gap < short && spike + 1 < spikes.length) seen[place]++;
      }
    }
  }
  const lacking = (_: number, place: number): boolean =>
    seen[place] < expected[place] / 2 && gammainc(expected[place], seen[place] + 1, true, true) < 0.001;
  return SHORT.findLast(lacking) ?? NaN;
}

export function cautionsOf(
  { limits }: Recording,
  fit: Maximum,
  found: { rescaled: Rescaled; residuals: Residuals; refractory: number; strata: number[] | null },
): Caution[] {
  const { spikes, distance } = found.residuals;
  const [branching, time] = [fit.point[1], Math.exp(-fit.point[2])];
  const isRefractory = found.refractory > 0;
  const cautions: (Caution | false | null)[] = [
    isRefractory && 'refractory',
    unsteadiness(found.rescaled, found.strata),
    !isRefractory && uniformityP(distance, spikes) < 0.01 && 'poor fit',
    branching >= MOST_BRANCHING && 'unstable',
    branching > 0 && !(time > 1.001 * limits.fastest && time < 0.999 * limits.slowest) && 'time at limit',
    branching > 0 && !waldIntervals(fit, 0.95) && 'no peak',
    !fit.converged && 'not converged',
    spikes < FEW_SPIKES && 'few spikes',
  ];
  return cautions.filter((caution) => typeof caution === 'string');
}
