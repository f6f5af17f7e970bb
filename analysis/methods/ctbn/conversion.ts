/** From spikes to states. The paper has no spikes, so this step is our own. A level is a rate times the memory: each spike adds 1. */
import { quantileSorted, range } from 'd3-array';
import type { Unit } from '../../data/session.ts';
import type { Slice } from '../../data/slice.ts';
import { firstFrom } from '../../data/times.ts';
import { layAxis, ticksOf } from '../../switching/axis.ts';
import type { Axis } from '../../switching/axis.ts';
import type { Path } from '../../switching/overlay.ts';
import type { Parameters } from './declaration.ts';

type Settings = Pick<Parameters, 'states' | 'memory' | 'hysteresis'>;

/** In time constants: the history that a level starts from. */
const HISTORY = 3;
const SAMPLES = 20_000;
/** Between cuts. A slow unit's quantiles are nearly zero, and would keep it raised for seconds after one spike. */
const LEAST_STEP = 0.5;
const PHASES = 8;
const ABOUT_TO_FALL = 1.05;

export const stateAxis = (slice: Slice, units: readonly Unit[], { memory }: Settings): Axis =>
  layAxis(slice, units, HISTORY * memory);

const historyStart = ({ reach, tick }: Axis, first: number): number => first - Math.round(reach / tick) - 1;

/** At even steps over the analysed time, and then ascending. */
export function sampleLevels({ spikes }: Unit, axis: Axis, { memory }: Settings): number[] {
  const [train, decay] = [ticksOf(spikes, axis), axis.tick / memory];
  const step = axis.segments.reduce((sum, { first, last }) => sum + last - first, 0) / SAMPLES;
  const levels: number[] = [];
  let offset = step / 2;
  for (const { first, last } of axis.segments) {
    let [level, then] = [0, historyStart(axis, first)];
    let [spike, time] = [firstFrom(train, then), first + offset];
    for (; time < last; time += step) {
      for (; train[spike] <= time; then = train[spike++])
        level = 1 + level * Math.exp(-decay * (train[spike] - then));
      levels.push(level * Math.exp(-decay * (time - then)));
    }
    offset = time - last;
  }
  return levels.sort((a, b) => a - b);
}

/** At the quantiles of the level. */
export function chooseCuts(levels: number[], { states }: Settings): number[] {
  let cut = 0;
  return range(1, states).map(
    (state) => (cut = Math.max(cut + LEAST_STEP, quantileSorted(levels, state / states) ?? 0)),
  );
}

/** A unit rises only at a spike, and falls at the first tick at which its level has decayed far enough. Each segment starts afresh. */
export function statePath(
  { spikes }: Unit,
  axis: Axis,
  cuts: readonly number[],
  { memory, hysteresis }: Settings,
): Path {
  const [train, decay, margin] = [ticksOf(spikes, axis), axis.tick / memory, 1 + hysteresis];
  const [times, states]: number[][] = [[], []];
  let state = 0;
  const enter = (time: number, next: number): void => {
    if (next === state) return;
    if (times[times.length - 1] === time) states[states.length - 1] = state = next;
    else {
      times.push(time);
      states.push((state = next));
    }
  };
  for (const { first, last } of axis.segments) {
    let [level, then] = [0, historyStart(axis, first)];
    enter(then, 0);
    for (let spike = firstFrom(train, then); ;) {
      const time = train[spike] <= last ? train[spike] : last + 1;
      for (
        let fall;
        state > 0 &&
        (fall = then + Math.max(1, Math.ceil(Math.log((level * margin) / cuts[state - 1]) / decay))) < time;
      )
        enter(fall, state - 1);
      if (time > last) break;
      level *= Math.exp(-decay * (time - then));
      for (then = time; train[spike] === time; spike++) level++;
      enter(time, Math.max(state, cuts.filter((cut) => level >= cut * margin).length));
    }
  }
  return { times: Float64Array.from(times), states: Uint8Array.from(states), levels: cuts.length + 1 };
}

/** The level, cut at many quantiles, wherever one more spike would start to make it rise, and just before each fall. */
export function phasePath(
  unit: Unit,
  axis: Axis,
  levels: number[],
  cuts: readonly number[],
  settings: Settings,
): Path {
  const [margin, inOneTick] = [1 + settings.hysteresis, Math.exp(axis.tick / settings.memory)];
  const fine = [
    ...range(1, PHASES).map((phase) => quantileSorted(levels, phase / PHASES) ?? 0),
    ...cuts.flatMap((cut) => [
      (cut * margin - 1) * inOneTick,
      (cut / margin) * Math.max(ABOUT_TO_FALL, inOneTick),
    ]),
  ];
  return statePath(
    unit,
    axis,
    [...new Set(fine.filter((cut) => cut > 0))].sort((a, b) => a - b),
    { ...settings, hysteresis: 0 },
  );
}

/** The lengths of the stays in a state that end inside a segment, in ticks. */
export function staysIn({ times, states }: Path, state: number, { segments }: Axis): number[] {
  const stays: number[] = [];
  for (const { first, last } of segments) {
    for (let at = firstFrom(times, first + 1); times[at + 1] <= last; at++)
      if (states[at] === state) stays.push(times[at + 1] - times[at]);
  }
  return stays;
}

export function stateNames(states: number): string[] {
  return [
    ['low', 'high'],
    ['low', 'middle', 'high'],
    ['lowest', 'low', 'high', 'highest'],
  ][states - 2];
}
