/** The design of Ba (2011, §5.2), with coefficients of our own: 16 deflections at 8 Hz, with 500 ms before and after. */
import { range } from 'd3-array';
import { resolveParameters } from '../../../analysis/contract/parameters.ts';
import { selectData } from '../../../analysis/data/select.ts';
import type { Session } from '../../../analysis/data/session.ts';
import { createChannel } from '../../../analysis/data/signal.ts';
import { binUnits, countsOf, driftTerm } from '../../../analysis/glm/bins.ts';
import { PARAMETERS } from '../../../analysis/methods/simultaneous-events/declaration.ts';
import { chooseOrders } from '../../../analysis/methods/simultaneous-events/orders.ts';
import {
  encode,
  patternsOf,
  sumOver,
  unitsIn,
} from '../../../analysis/methods/simultaneous-events/patterns.ts';
import { drawPatterns, SIMULATORS } from '../../../analysis/methods/simultaneous-events/simulate.ts';
import type { Random } from '../../../analysis/numerics/random.ts';
import { simulatedSession, trialsAround } from '../../../analysis/simulate/recording.ts';

export const BINS = 3000;

/** Each deflection is a raised cosine of height 1, which lasts 100 ms at 16 mm/s. */
function deflections(velocity: number): Float64Array {
  const length = 1600 / velocity;
  return Float64Array.from(range(BINS), (bin) => {
    const phase = ((bin - 500) % 125) + 0.5;
    return bin >= 500 && bin < 2500 && phase < length ? Math.sin((Math.PI * phase) / length) ** 2 : 0;
  });
}

export interface WhiskerPlan {
  trials: number;
  velocity?: number;
  /** Units in each set. */
  size?: number;
  /** By pattern, its effect at rest and what a full deflection adds. Single units have a default, and other patterns none. */
  effects?: Record<number, [level: number, driven: number]>;
  simulator?: keyof typeof SIMULATORS;
}

const SINGLE: [number, number] = [-4, 1.6];
/** A unit's own spike adds these in the next two bins. */
const REFRACTORY = [-2, -0.7];
/** The shares of the stimulus's two lags. */
const LAGS = [0.6, 0.4];

export function whiskerPatterns(
  { trials, velocity = 50, size = 2, effects = {}, simulator = 'categorical' }: WhiskerPlan,
  random: Random,
): Uint8Array {
  const stimulus = deflections(velocity);
  const logOdds = patternsOf(size).map((pattern) => {
    const [level, driven] = effects[pattern] ?? (unitsIn(pattern).length === 1 ? SINGLE : [0, 0]);
    return new Float64Array(trials * BINS).map(
      (_, row) =>
        level + driven * (LAGS[0] * stimulus[row % BINS] + LAGS[1] * (stimulus[(row % BINS) - 1] ?? 0)),
    );
  });
  const kernels = range(size).map((unit) =>
    patternsOf(size).map((pattern) =>
      Float64Array.from(REFRACTORY, (value) => value * ((pattern >> unit) & 1)),
    ),
  );
  return drawPatterns(
    sumOver('subsets', logOdds),
    kernels,
    range(trials + 1).map((trial) => trial * BINS),
    SIMULATORS[simulator](random),
  );
}

/** The stimulus is the channel "whisker". */
export function whiskerSession(plan: WhiskerPlan & { sets?: number }, random: Random): Session {
  const { trials, size = 2, sets = 1, velocity = 50 } = plan;
  const trains = range(sets).flatMap(() => {
    const patterns = whiskerPatterns(plan, random);
    return range(size).map((unit) =>
      range(patterns.length)
        .filter((row) => (patterns[row] >> unit) & 1)
        .map((row) => (row + 0.5) / 1000),
    );
  });
  const [stimulus, samples] = [deflections(velocity), trials * BINS];
  const values = new Float64Array(samples).map((_, row) => stimulus[row % BINS]);
  return {
    ...simulatedSession(trains, 3 * trials, {
      trials: trialsAround(
        range(trials).map((trial) => 3 * trial + 0.5),
        [-0.5, 2.5],
      ),
    }),
    signals: [
      {
        name: 'stimulus',
        rate: 1000,
        samples,
        runs: [{ start: 0, first: 0, count: samples }],
        channels: [createChannel('whisker', 0)],
        columns: 1,
        type: 'float64',
        store: { kind: 'memory', values },
      },
    ],
  };
}

/** The thesis's model of one simulated pair, with two lags of everything, and its true coefficients. */
export function whiskerModel(plan: WhiskerPlan, random: Random, given = {}) {
  const [slice] = selectData([whiskerSession(plan, random)]).slices;
  const bins = binUnits(slice, slice.units, 0.001, 0);
  const parameters = resolveParameters(PARAMETERS, { order: 2, ridge: 1e-6, ...given });
  const stimulus = { values: deflections(plan.velocity ?? 50), scale: 1, latency: 0 };
  const setting = {
    bins,
    hasTrials: true,
    baseline: [driftTerm(bins, false)],
    stimulus,
    training: new Float64Array(plan.trials * BINS).fill(1),
    parameters,
  };
  const { layout, fit } = chooseOrders(
    setting,
    [0, 1],
    encode([0, 1].map((unit) => countsOf(bins, unit))),
    1,
  );
  const timed = ([level, driven]: number[], offset: number) => [
    level - offset,
    ...LAGS.map((share) => share * driven),
  ];
  const [first, second] = layout.model.offsets;
  const truth = Float64Array.of(
    ...timed(SINGLE, first),
    ...REFRACTORY,
    0,
    0,
    ...timed(SINGLE, second),
    0,
    0,
    ...REFRACTORY,
    ...timed(plan.effects?.[3] ?? [0, 0], 0),
  );
  return { setting, stimulus, layout, fit, truth };
}
