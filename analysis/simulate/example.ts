/**
 * The recording that a new user opens first: two arrays, three days, two conditions and two kinds of
 * known structure. Fast couplings link single spikes; slow gains link rates from trial to trial.
 */
import { CholeskyDecomposition, Matrix, inverse } from 'ml-matrix';
import type { Table } from '../contract/table.ts';
import type { Span } from '../data/intervals.ts';
import { CONDITION_COLUMN } from '../data/session.ts';
import type { Session, Unit } from '../data/session.ts';
import { Random } from '../numerics/random.ts';
import { simulateNetwork } from './network.ts';
import type { Coupling, Drive } from './network.ts';
import { couplingTable, simulatedSession, trialsAround, unitName } from './recording.ts';
import type { Simulation } from './recording.ts';
import { bumpyDrive, driveByTrial, scaledDrive } from './response.ts';

const AREAS = ['V4', 'PFC'];
const SIDE = 4;
const UNITS = AREAS.length * SIDE * SIDE;
const PITCH = 400;
const ARRAY_OFFSET = 2400;
const SAMPLE_RATE = 30_000;
const REFRACTORY = 0.002;
const TRIALS_BY_DAY = [200, 184, 192];
const CONDITIONS = ['left', 'right'];
const WINDOW: Span = [-0.5, 1.5];
/** Standard deviation of a unit's log gain. */
const GAIN_SPREAD = 0.35;

/** Source and target as in their names, spikes per source spike, and lags in ms. */
const COUPLINGS: Coupling[] = [
  [1, 6, 0.15, 1, 5],
  [2, 4, 0.2, 2, 6],
  [6, 11, 0.15, 2, 6],
  [11, 16, 0.12, 1, 4],
  [13, 9, 0.12, 2, 8],
  [10, 5, -0.12, 2, 12],
  [12, 7, -0.1, 2, 10],
  [4, 21, 0.15, 7, 12],
  [12, 25, 0.12, 8, 14],
  [29, 15, -0.1, 8, 16],
  [18, 23, 0.18, 1, 5],
  [27, 22, 0.12, 2, 6],
  [26, 31, 0.15, 2, 7],
  [32, 28, 0.1, 1, 4],
  [23, 20, -0.12, 2, 12],
].map(([source, target, weight, from, to]) => ({
  source: source - 1,
  target: target - 1,
  weight,
  lags: [from / 1000, to / 1000],
}));

/** Pairs whose log gains are conditionally dependent, with their partial correlation. Most are neighbours. */
const GAIN_EDGES = [
  [1, 2, 0.6],
  [2, 3, 0.6],
  [5, 9, 0.7],
  [7, 8, 0.7],
  [10, 14, 0.6],
  [14, 15, 0.6],
  [16, 29, 0.7],
  [17, 21, 0.6],
  [21, 22, 0.6],
  [19, 20, 0.7],
  [24, 28, -0.7],
  [26, 30, 0.7],
].map(([first, second, weight]) => ({ source: first - 1, target: second - 1, weight }));

function placeOf(unit: number): Partial<Unit> {
  const array = Math.floor(unit / SIDE ** 2);
  const site = unit % SIDE ** 2;
  return {
    area: AREAS[array],
    electrode: `${AREAS[array]}-${site + 1}`,
    position: {
      x: array * ARRAY_OFFSET + (site % SIDE) * PITCH,
      y: Math.floor(site / SIDE) * PITCH,
      z: null,
    },
    quality: 'good',
  };
}

/** One drive a condition: V4 answers early and briefly, PFC later and for longer. */
function responsesOf(unit: number, random: Random): Drive[] {
  const between = (low: number, high: number): number => low + (high - low) * random.uniform();
  const early = unit < SIDE ** 2;
  const rest = between(8, 16);
  const onset = early
    ? { centre: between(0.07, 0.13), width: between(0.015, 0.03), height: between(20, 55) }
    : { centre: between(0.16, 0.26), width: between(0.04, 0.07), height: between(5, 20) };
  const delay = {
    centre: between(0.5, 0.9),
    width: between(0.12, 0.22),
    height: between(-5, early ? 10 : 20),
  };
  const preferred = random.integer(CONDITIONS.length);
  return CONDITIONS.map((_, condition) => {
    const tuning = condition === preferred ? 1 : between(0.2, 0.7);
    return bumpyDrive(
      rest,
      [onset, delay].map((bump) => ({ ...bump, height: bump.height * tuning })),
    );
  });
}

/** L such that L z, for standard normal z, has unit variances and the partial correlations of `GAIN_EDGES`. */
function gainFactor(): Matrix {
  const precision = Matrix.eye(UNITS);
  for (const { source, target, weight } of GAIN_EDGES) {
    precision.set(source, target, -weight).set(target, source, -weight);
  }
  const covariance = inverse(precision);
  const symmetric = Matrix.add(covariance, covariance.transpose()).div(2);
  return new CholeskyDecomposition(symmetric).lowerTriangularMatrix.divColumnVector(
    symmetric.diag().map(Math.sqrt),
  );
}

function simulateDay(day: number, responses: Drive[][], random: Random): Session {
  const count = TRIALS_BY_DAY[day];
  let clock = 0;
  const cues = Array.from({ length: count }, () => (clock += 2200 + random.integer(400)) / 1000);
  const conditions = [0, ...random.shuffle(cues.slice(1).map((_, trial) => (trial + 1) % CONDITIONS.length))];
  const trials = trialsAround(cues, WINDOW, [
    { name: CONDITION_COLUMN, isTime: false, values: conditions.map((condition) => CONDITIONS[condition]) },
    { name: 'cue', isTime: true, values: cues },
  ]);
  const noise = new Matrix(responses.map(() => cues.map(() => random.normal())));
  const logGains = gainFactor().mmul(noise).mul(GAIN_SPREAD);
  const drives = responses.map((byCondition, unit) =>
    driveByTrial(
      trials.starts,
      trials.zeros,
      conditions.map((condition, trial) =>
        scaledDrive(byCondition[condition], Math.exp(logGains.get(unit, trial))),
      ),
    ),
  );
  const seconds = Math.ceil(cues[count - 1] + WINDOW[1] + 0.5);
  const trains = simulateNetwork(
    { drives, couplings: COUPLINGS, refractory: REFRACTORY },
    [0, seconds],
    random,
  );
  return simulatedSession(trains, seconds, {
    name: `day-${day + 1}`,
    trials,
    sampleRate: SAMPLE_RATE,
    facts: placeOf,
  });
}

function pairTable(pairs: readonly { source: number; target: number }[]): Table {
  return {
    source: pairs.map(({ source, target }) => unitName(Math.min(source, target))),
    target: pairs.map(({ source, target }) => unitName(Math.max(source, target))),
  };
}

/**
 * The truth has three tables. `edges`: the directed couplings. `gain-edges`: the graph of the log gains,
 * weighted by partial correlation. `count-edges`: the pairs of both, with their sign, as both link binned counts.
 */
export function simulateExample(seed = 1): Simulation {
  const cells = new Random(seed, 0);
  const responses = Array.from({ length: UNITS }, (_, unit) => responsesOf(unit, cells));
  const linked = [...COUPLINGS, ...GAIN_EDGES];
  return {
    sessions: TRIALS_BY_DAY.map((_, day) => simulateDay(day, responses, new Random(seed, day + 1))),
    truth: {
      edges: couplingTable(COUPLINGS),
      'gain-edges': {
        ...pairTable(GAIN_EDGES),
        weight: Float64Array.from(GAIN_EDGES, ({ weight }) => weight),
      },
      'count-edges': {
        ...pairTable(linked),
        sign: Float64Array.from(linked, ({ weight }) => Math.sign(weight)),
        cause: linked.map((_, row) => (row < COUPLINGS.length ? 'coupling' : 'gain')),
      },
    },
  };
}
