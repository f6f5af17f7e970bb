/** Spiking networks for the methods of time-varying networks: edges that switch on, and rates that change under constant edges. */
import { range } from 'd3-array';
import { Random } from '../../../analysis/numerics/random.ts';
import { simulateNetwork } from '../../../analysis/simulate/network.ts';
import type { Coupling } from '../../../analysis/simulate/network.ts';
import { simulatedSession, trialsAround, unitName } from '../../../analysis/simulate/recording.ts';

const TRIAL_SECONDS = 1;
const TRIAL_PERIOD = 1.25;

export interface ChangingSpikes {
  /** `switch`: two more edges come on halfway. `rates`: halfway, a third of the units triple their drive and a third halve it. `none`: as `rates`, with no edge. */
  kind: 'switch' | 'rates' | 'none';
  /** In `trials`, halfway is the middle of each trial. */
  layout: 'session' | 'trials';
  units?: number;
  /** Of the session, or of all trials together. */
  seconds?: number;
  /** Spikes added per source spike, and the lags over which they fall. */
  weight?: number;
  lags?: [number, number];
}

export function changingSpikes(
  { kind, layout, units = 12, seconds = 600, weight = 0.35, lags = [0.005, 0.08] }: ChangingSpikes,
  seed: number,
) {
  const random = new Random(seed);
  const zeros = range(Math.round(seconds / TRIAL_SECONDS)).map((trial) => 0.25 + trial * TRIAL_PERIOD);
  const inTrials = layout === 'trials';
  const length = inTrials ? zeros.length * TRIAL_PERIOD : seconds;
  const halfway = (inTrials ? TRIAL_SECONDS : seconds) / 2;
  const isLate = (time: number) => (inTrials ? (time % TRIAL_PERIOD) - 0.25 : time) >= halfway;
  const drives = range(units).map((unit) => {
    const [early, gain] = [5 + 10 * random.uniform(), kind === 'switch' ? 1 : [3, 0.5, 1][unit % 3]];
    return {
      rate: (time: number) => early * (isLate(time) ? gain : 1),
      ceiling: () => early * Math.max(1, gain),
    };
  });
  const order = random.shuffle(range(units));
  const edge = (place: number): Coupling => ({
    source: order[2 * place],
    target: order[2 * place + 1],
    weight,
    lags,
  });
  const constant = kind === 'none' ? [] : range(kind === 'switch' ? 3 : 5).map(edge);
  const switching = kind === 'switch' ? [3, 4].map((place) => ({ ...edge(place), isOn: isLate })) : [];
  const trains = simulateNetwork(
    { drives, couplings: [...constant, ...switching], refractory: 0.002 },
    [0, length],
    random,
  );
  const named = (couplings: Coupling[]) =>
    couplings.map(({ source, target }) => ({ source: unitName(source), target: unitName(target) }));
  return {
    session: simulatedSession(trains, length, {
      trials: inTrials ? trialsAround(zeros, [0, TRIAL_SECONDS]) : undefined,
    }),
    constant: named(constant),
    switching: named(switching),
    halfway,
  };
}
