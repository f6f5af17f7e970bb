/** The posterior takes trials as independent. Where both units of a pair drift it is too narrow, and the pair must pass a test that allows for that. */
import { deviation, mean } from 'd3-array';
import { allPairs } from '../../../numerics/covariance.ts';
import { benjaminiHochberg } from '../../../numerics/multiple-testing.ts';
import { chiSquareTail } from '../../../numerics/tails.ts';
import { warnAbout } from '../../../wording.ts';
import type { Prepared } from '../prepare.ts';
import type { Posterior } from './sample.ts';
import type { Belief } from './signed-graph.ts';

/** Inflation below this is within its own noise. */
const NOTABLE = 1.25;

/** By pair: whether drift could have made it. Fisher's z of its draws must stand clear of zero, at the inflated variance and this false discovery rate. */
export function dueToDrift({ inflations }: Prepared, { draws }: Posterior, level: number): boolean[] {
  if (!inflations.some((inflation) => inflation >= NOTABLE)) return inflations.map(() => false);
  const q = benjaminiHochberg(
    inflations.map((inflation, pair) => {
      const scores = draws.map(({ partials }) => Math.atanh(partials[pair]));
      return chiSquareTail((Number(mean(scores)) / Number(deviation(scores))) ** 2 / inflation || 0, 1);
    }),
  );
  return inflations.map((inflation, pair) => inflation >= NOTABLE && q[pair] > level);
}

export function driftDoubt(
  { units }: Prepared,
  beliefs: readonly Belief[],
  doubted: readonly boolean[],
): string[] {
  const names = allPairs(units.length)
    .filter((_, pair) => doubted[pair] && beliefs[pair].positive + beliefs[pair].negative > 0.9)
    .map(([i, j]) => `${units[i].name}–${units[j].name}`);
  const doubt = warnAbout(
    names,
    (list) =>
      `The model favours ${list}, but those units drift enough to look so alike by chance, so no edge is reported there. More trials would tell.`,
  );
  return doubt ? [doubt] : [];
}
