/** The coefficients of all pairs, and the test of one. */
import { range } from 'd3-array';
import { alignedSpikes, segmentSeconds } from '../../data/slice.ts';
import type { Segment } from '../../data/slice.ts';
import { EDGE_TOLERANCE, firstFrom } from '../../data/times.ts';
import type { Random } from '../../numerics/random.ts';
import { neighbourRuns } from '../../pairs/neighbours.ts';
import { sharedSegments } from '../../pairs/paired-units.ts';
import type { PairedUnits } from '../../pairs/paired-units.ts';
import { coefficientFrom, countNear, tile, tileTrain, tilingCoefficient } from './coefficient.ts';
import type { TiledTrain } from './coefficient.ts';
import { widenForDrift } from './drift.ts';
import type { Pairings } from './drift.ts';

/** A test ends once this many surrogates are as extreme as the data (Besag and Clifford, 1991). */
const ENOUGH_EXTREMES = 10;

/** One shift of a whole recording lands within Δt of none too often for a small p-value. Several, each on its own, do not. */
const FEWEST_PARTS = 4;
/** In Δt. */
const SHORTEST_PART = 50;

interface Shared {
  paired: PairedUnits;
  dt: number;
}

interface Testing extends Shared {
  grid: number;
  surrogates: number;
  canShuffle: boolean;
}

function tilePair({ paired, dt }: Shared, ends: [number, number], segments: Segment[]): TiledTrain[] {
  return ends.map((unit) => tileTrain(paired.units[unit].spikes, segments, dt));
}

/** With each later unit. `trains` are tiled over each unit's own segments. */
export function coefficientsOf(shared: Shared & { trains: TiledTrain[] }, unit: number): number[] {
  const { paired, trains, dt } = shared;
  return trains.slice(unit + 1).map((train, place) => {
    const other = unit + 1 + place;
    const [a, b] =
      paired.segments[unit] === paired.segments[other]
        ? [trains[unit], train]
        : tilePair(shared, [unit, other], sharedSegments(paired, unit, other));
    return tilingCoefficient(a, b, dt);
  });
}

/** Writes the spikes moved earlier by `shift`, with those that leave the segment brought round to its end. */
function rotate(
  into: Float64Array,
  spikes: Float64Array,
  { start, stop }: Segment,
  shift: number,
  period: number,
): void {
  const first = firstFrom(spikes, start + shift);
  const kept = spikes.length - first;
  for (let spike = 0; spike < kept; spike++) into[spike] = spikes[first + spike] - shift;
  for (let spike = 0; spike < first; spike++)
    into[kept + spike] = Math.min(stop, spikes[spike] - shift + period);
}

/** The segments, with those that hold much of the time cut into equal parts, at whole steps of any grid. */
function partsOf(segments: readonly Segment[], dt: number, grid: number): Segment[] {
  const usual = Math.max(SHORTEST_PART * dt, segmentSeconds(segments) / FEWEST_PARTS);
  return segments.flatMap((segment) => {
    const { start, stop } = segment;
    const parts = Math.max(1, Math.round((stop - start) / usual));
    const length = grid > 0 ? grid * Math.floor((stop - start) / parts / grid) : (stop - start) / parts;
    return range(parts).map((part) => ({
      ...segment,
      start: start + part * length,
      stop: part + 1 < parts ? start + (part + 1) * length : stop,
    }));
  });
}

/** The pair's coefficient, and a function that draws one in which the units are independent. */
type Null = [seen: number, draw: () => number];

/** The second train shifted round each part. Shifts are whole steps of `grid`, if there is one. */
function shifts(shared: Testing, ends: [number, number], random: Random): Null {
  const { paired, dt, grid } = shared;
  const segments = partsOf(sharedSegments(paired, ...ends), dt, grid);
  const [a, b] = tilePair(shared, ends, segments);
  const shifted = b.spikes.map((spikes) => new Float64Array(spikes.length));
  const draw = (): number => {
    for (const [index, segment] of segments.entries()) {
      const length = segment.stop - segment.start;
      const steps = Math.ceil((length - EDGE_TOLERANCE) / grid);
      const [shift, period] =
        grid > 0 ? [grid * random.integer(steps), grid * steps] : [length * random.uniform(), length];
      rotate(shifted[index], b.spikes[index], segment, shift, period);
    }
    return tilingCoefficient(a, tile(shifted, segments, dt), dt);
  };
  return [tilingCoefficient(a, b, dt), draw];
}

/** The second unit's trials shuffled among their neighbours. The tiled shares stay, so each pairing is counted once. */
function shuffles(shared: Testing, ends: [number, number], random: Random): Null | null {
  const { paired, dt } = shared;
  const trials = sharedSegments(paired, ...ends);
  const runs = neighbourRuns(trials);
  if (!runs) return null;
  const [a, b] = tilePair(shared, ends, trials);
  const [first, second] = ends.map((unit) => alignedSpikes(paired.units[unit].spikes, trials));
  const near = runs.map((run) =>
    run.map((own) =>
      run.map((other) => [
        countNear(first[own], second[other], dt),
        countNear(second[other], first[own], dt),
      ]),
    ),
  );
  const widened = widenForDrift(
    near,
    runs,
    trials,
    [first, second].map((own) => own.map(({ length }) => length)),
  );
  const orders = runs.map((run) => range(run.length));
  const coefficient = (pairings: Pairings): number => {
    let [ofFirst, ofSecond] = [0, 0];
    for (let run = 0; run < orders.length; run++)
      for (let place = 0; place < orders[run].length; place++) {
        const counts = pairings[run][place][orders[run][place]];
        ofFirst += counts[0];
        ofSecond += counts[1];
      }
    return coefficientFrom(a, b, ofFirst, ofSecond);
  };
  const draw = (): number => {
    for (const order of orders) random.shuffle(order);
    return coefficient(widened);
  };
  return [coefficient(near), draw];
}

/** The chance of a coefficient as far from zero, against shuffled trials where they can be had and otherwise shifts. */
export function surrogateP(shared: Testing, ends: [number, number], random: Random): number {
  const { surrogates, canShuffle } = shared;
  const [seen, draw] = (canShuffle && shuffles(shared, ends, random)) || shifts(shared, ends, random);
  let extremes = 0;
  for (let drawn = 1; drawn <= surrogates; drawn++) {
    const below = Math.abs(draw()) < Math.abs(seen) - 1e-12;
    if (!below && ++extremes === ENOUGH_EXTREMES) return extremes / drawn;
  }
  return (extremes + 1) / (surrogates + 1);
}
