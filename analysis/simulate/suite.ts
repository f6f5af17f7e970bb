/**
 * The suite on which all network analyses are compared. It follows no method's model: integrate-and-fire neurons whose
 * stimulus and drift add to their input, not to their rate. Its numbers were set before any method was run on it.
 */
import { cross, range, sum } from 'd3-array';
import type { Span } from '../data/intervals.ts';
import { CONDITION_COLUMN } from '../data/session.ts';
import type { Session } from '../data/session.ts';
import { Random } from '../numerics/random.ts';
import { simulateCircuit } from './integrate-and-fire.ts';
import type { Circuit, Neuron, Synapse } from './integrate-and-fire.ts';
import { simulatedSession, trialsAround, unitName } from './recording.ts';
import type { Simulation } from './recording.ts';
import { missort } from './sorting.ts';
import type { SortingErrors } from './sorting.ts';

const RECORDED = 12;
const HIDDEN = 6;
/** Synapses between recorded neurons, and the chance of one from or to a hidden neuron. */
const [SYNAPSES, HIDDEN_DENSITY] = [16, 0.2];
const UNITS_AN_ELECTRODE = 2;
const SORTING: SortingErrors = { missed: 0.05, leaked: 0.03, overlap: 0.0007, noise: 0.1 };

const CONDITIONS = ['A', 'B'];
const TRIALS = 200;
export const SUITE_SESSIONS = 3;
/** In seconds. The stimulus's onset is counted from the trial's start. */
const [TRIAL, PAUSE, ONSET, STIMULUS] = [1.5, 0.5, 0.3, 0.8];
const SECONDS = TRIALS * (TRIAL + PAUSE);
const SAMPLE_RATE = 30_000;

/** Standard deviations of the drive, in thresholds, and the periods of the three waves that make each drift. */
const [SHARED_DRIFT, OWN_DRIFT] = [0.04, 0.02];
const DRIFT_PERIODS: Span = [120, 1200];
const DRIFT_STEP = 0.05;

export interface SuitePlan {
  coupled: boolean;
  sortingErrors: boolean;
}

interface Cell extends Neuron {
  /** By condition, then millisecond from the middle of the pause before a trial. */
  responses: Float64Array[];
  /** Its share in the shared drift. */
  loading: number;
}

const between = (low: number, high: number, random: Random): number => low + (high - low) * random.uniform();
const logBetween = (low: number, high: number, random: Random): number =>
  low * (high / low) ** random.uniform();

/** A transient and then a plateau, weaker in one condition. One plateau in five suppresses. */
function drawResponses(random: Random): Float64Array[] {
  const latency = PAUSE / 2 + ONSET + between(0.03, 0.07, random);
  const [width, peak] = [between(0.01, 0.025, random), between(0.2, 0.6, random)];
  const plateau = (random.uniform() < 0.2 ? -1 : 1) * between(0.05, 0.2, random);
  const [preferred, weaker] = [random.integer(CONDITIONS.length), between(0.2, 0.7, random)];
  const step = (time: number): number => 1 / (1 + Math.exp(-time / 0.015));
  return CONDITIONS.map((_, condition) =>
    Float64Array.from({ length: 1000 * (TRIAL + PAUSE) }, (_, at) => {
      const time = at / 1000 - latency;
      const level =
        peak * Math.exp(-0.5 * (time / width) ** 2) + plateau * (step(time) - step(time - STIMULUS));
      return condition === preferred ? level : weaker * level;
    }),
  );
}

/** Every third bursts. */
function drawCell(neuron: number, random: Random): Cell {
  return {
    drive: between(0.55, 0.72, random),
    noise: 0.2,
    ...(neuron % 3 === 0 ? { reset: 0.9, adaptation: 0.15 } : { reset: 0.2, adaptation: 0.05 }),
    responses: drawResponses(random),
    loading: between(0.5, 1.5, random),
  };
}

/** Every fourth neuron inhibits, with synapses twice as large. */
function drawSynapses(random: Random): Synapse[] {
  const pairs = cross(range(RECORDED + HIDDEN), range(RECORDED + HIDDEN)).filter(([a, b]) => a !== b);
  const isSeen = (pair: number[]): boolean => Math.max(...pair) < RECORDED;
  return [
    ...random.shuffle(pairs.filter(isSeen)).slice(0, SYNAPSES),
    ...pairs.filter((pair) => !isSeen(pair) && random.uniform() < HIDDEN_DENSITY),
  ].map(([source, target]) => ({
    source,
    target,
    size: (source % 4 === 3 ? -2 : 1) * logBetween(0.1, 0.3, random),
    delay: between(0.001, 0.005, random),
  }));
}

/** Of unit variance in the long run. */
function drawDrift(random: Random): (time: number) => number {
  const waves = range(3).map(() => [logBetween(...DRIFT_PERIODS, random), random.uniform()]);
  return (time) =>
    Math.sqrt(2 / waves.length) *
    sum(waves, ([period, phase]) => Math.sin(2 * Math.PI * (time / period + phase)));
}

function modulation(cells: Cell[], conditions: number[], random: Random): Circuit['modulate'] {
  const [shared, own] = [drawDrift(random), cells.map(() => drawDrift(random))];
  let [drifts, until]: [number[], number] = [[], 0];
  return (time, added) => {
    if (time >= until) {
      const common = SHARED_DRIFT * shared(time);
      drifts = cells.map(({ loading }, cell) => loading * common + OWN_DRIFT * own[cell](time));
      until += DRIFT_STEP;
    }
    const [tick, ticks] = [Math.round(1000 * time), 1000 * (TRIAL + PAUSE)];
    const condition = conditions[Math.floor(tick / ticks)];
    for (let cell = 0; cell < cells.length; cell++)
      added[cell] = drifts[cell] + cells[cell].responses[condition][tick % ticks];
  };
}

/** Those between recorded neurons. */
export function suiteSynapses(seed: number): Synapse[] {
  return drawSynapses(new Random(seed, 0, 1)).filter(
    ({ source, target }) => Math.max(source, target) < RECORDED,
  );
}

/** The seed fixes the neurons and synapses. Each day has its own drift, order of conditions and noise. */
export function suiteSession(seed: number, day: number, { coupled, sortingErrors }: SuitePlan): Session {
  const [anatomy, random] = [new Random(seed, 0, 0), new Random(seed, day + 1)];
  const neurons = range(RECORDED + (coupled ? HIDDEN : 0)).map((neuron) => drawCell(neuron, anatomy));
  const synapses = coupled ? drawSynapses(new Random(seed, 0, 1)) : [];
  const conditions = random.shuffle(range(TRIALS).map((trial) => trial % CONDITIONS.length));
  const modulate = modulation(neurons, conditions, random);
  const fired = simulateCircuit({ neurons, synapses, inputs: [], modulate }, SECONDS, random);
  const trains = range(0, RECORDED, UNITS_AN_ELECTRODE).flatMap((first) => {
    const own = fired.slice(first, first + UNITS_AN_ELECTRODE);
    return sortingErrors ? missort(own, SECONDS, SORTING, random) : own;
  });
  const starts = range(TRIALS).map((trial) => PAUSE / 2 + trial * (TRIAL + PAUSE));
  const values = conditions.map((condition) => CONDITIONS[condition]);
  return simulatedSession(trains, SECONDS, {
    name: `day-${day + 1}`,
    trials: trialsAround(starts, [0, TRIAL], [{ name: CONDITION_COLUMN, isTime: false, values }]),
    sampleRate: SAMPLE_RATE,
    facts: (unit) => ({ electrode: `e${1 + Math.floor(unit / UNITS_AN_ELECTRODE)}` }),
  });
}

/** The truth is the table `edges`, whose weights are steps of voltage, in thresholds, and whose lags are delays. */
export function simulateSuite(seed: number, plan: SuitePlan): Simulation {
  const synapses = plan.coupled ? suiteSynapses(seed) : [];
  return {
    sessions: range(SUITE_SESSIONS).map((day) => suiteSession(seed, day, plan)),
    truth: {
      edges: {
        source: synapses.map(({ source }) => unitName(source)),
        target: synapses.map(({ target }) => unitName(target)),
        weight: Float64Array.from(synapses, ({ size }) => size),
        lag: Float64Array.from(synapses, ({ delay }) => delay),
      },
    },
  };
}
