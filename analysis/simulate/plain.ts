/** Small recordings from each of the three models that goodness-of-fit tells apart. */
import type { Table } from '../contract/table.ts';
import { Random } from '../numerics/random.ts';
import { steadyDrive } from './network.ts';
import type { Coupling, Drive } from './network.ts';
import { couplingTable, unitName } from './recording.ts';
import type { Simulation } from './recording.ts';
import { bumpyDrive } from './response.ts';
import { simulateTrials } from './trials.ts';

const TRIALS = 200;
const LENGTH = 2;
const TRUTH_STEP = 0.002;

function rateTable(drives: readonly Drive[]): Table {
  const times = Array.from({ length: LENGTH / TRUTH_STEP }, (_, step) =>
    Number(((step + 0.5) * TRUTH_STEP).toFixed(6)),
  );
  return {
    unit: drives.flatMap((_, unit) => times.map(() => unitName(unit))),
    time: Float64Array.from(drives.flatMap(() => times)),
    rate: Float64Array.from(drives.flatMap((drive) => times.map((time) => drive.rate(time)))),
  };
}

/** The truth holds each unit's rate before coupling (`rates`) and the couplings, if any (`edges`). */
function withTruth(drives: Drive[], couplings: Coupling[], seed: number): Simulation {
  return {
    sessions: [
      simulateTrials(
        { drives, couplings, refractory: 0 },
        { trials: TRIALS, length: LENGTH },
        new Random(seed),
      ),
    ],
    truth: { rates: rateTable(drives), ...(couplings.length > 0 && { edges: couplingTable(couplings) }) },
  };
}

export function simulatePoisson(seed: number): Simulation {
  return withTruth([5, 10, 20].map(steadyDrive), [], seed);
}

export function simulateInhomogeneousPoisson(seed: number): Simulation {
  const slow = { centre: 1.2, width: 0.2, height: 20 };
  const transient = { centre: 0.3, width: 0.008, height: 150 };
  const pause = { centre: 0.8, width: 0.1, height: -18 };
  return withTruth(
    [bumpyDrive(10, [slow]), bumpyDrive(10, [transient, slow]), bumpyDrive(20, [pause])],
    [],
    seed,
  );
}

export function simulateHawkes(seed: number): Simulation {
  const couplings: Coupling[] = [
    { source: 0, target: 1, weight: 0.5, lags: [0.002, 0.006] },
    { source: 1, target: 2, weight: 0.5, lags: [0.002, 0.006] },
    { source: 2, target: 3, weight: -0.1, lags: [0.002, 0.012] },
  ];
  return withTruth([15, 10, 10, 20].map(steadyDrive), couplings, seed);
}
