/** Units that have nothing to do with each other, the trials or the field, but fire in ways that mislead simple tests. */
import { range } from 'd3-array';
import type { Session } from '../../../analysis/data/session.ts';
import type { Random } from '../../../analysis/numerics/random.ts';
import { countSession } from '../../planted-counts.ts';

const RATE = 10;
/** The correlation of a drifting unit's log rate from one trial to the next, and its standard deviation. */
const MEMORY = 0.95;
const SWING = 0.5;

function wandering(random: Random): () => number {
  let level = random.normal();
  return () => {
    level = MEMORY * level + Math.sqrt(1 - MEMORY ** 2) * random.normal();
    return RATE * Math.exp(SWING * level - SWING ** 2 / 2);
  };
}

/** Each makes one unit's source of rates, one a trial. All but the sparse have a mean of 10 spikes/s. */
const FIRING = {
  steady: () => () => RATE,
  sparse: () => () => 0.3,
  'over-dispersed': (random: Random) => () => RATE * random.gamma(1),
  bursting: () => () => RATE / 4,
  drifting: wandering,
};

export type Firing = keyof typeof FIRING;
export const FIRINGS = Object.keys(FIRING) as Firing[];

interface Plan {
  units: number;
  trials: number;
  condition?(trial: number): string;
}

/** Trials of 1 s, end to end. A burst is four spikes, 4 ms apart. */
export function unrelatedUnits(firing: Firing, { units, ...plan }: Plan, random: Random): Session {
  const sources = range(units).map(() => FIRING[firing](random));
  const session = countSession({ ...plan, length: 1, rates: () => sources.map((rate) => rate()) }, random);
  for (const unit of firing === 'bursting' ? session.units : [])
    unit.spikes = Float64Array.from(
      [...unit.spikes].flatMap((time) => range(4).map((spike) => time + 0.004 * spike)),
    ).sort();
  return session;
}

/** Equal numbers of trials at levels "0", "1" and so on, in a random order. */
export function shuffledLevels(levels: number, trials: number, random: Random): (trial: number) => string {
  const order = random.shuffle(range(trials));
  return (trial) => String(order[trial] % levels);
}

/** 12 drifting units in 160 trials of eight conditions, in a random order. */
export function wanderingUnits(random: Random): Session {
  return unrelatedUnits(
    'drifting',
    { units: 12, trials: 160, condition: shuffledLevels(8, 160, random) },
    random,
  );
}
