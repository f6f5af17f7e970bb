import { timesIn } from '../../data/times.ts';

const REACH = 0.0005;
/** Lags at which coincidences are taken as chance. They are multiples of the usual grids of coarse times. */
const SHIFTS = [-0.04, -0.02, 0.02, 0.04];

/** Whether two units fire within half a millisecond far more than chance: thrice as often, and by five standard errors. */
export function shareSpikes(first: Float64Array, second: Float64Array): boolean {
  const coincidences = (shift: number): number =>
    first.reduce((sum, time) => sum + timesIn(second, time + shift - REACH, time + shift + REACH).length, 0);
  const found = coincidences(0);
  const chance = (SHIFTS.reduce((sum, shift) => sum + coincidences(shift), 0) + 1) / SHIFTS.length;
  return found > 3 * chance && found > chance + 5 * Math.sqrt(chance + 1);
}
