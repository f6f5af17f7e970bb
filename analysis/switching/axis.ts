/**
 * The analysed time in whole ticks of the recording's clock, with trials laid apart. A span runs from just after its
 * start to its stop, so what happens at one tick acts from the next, and simultaneous spikes are not each other's past.
 */
import type { Unit } from '../data/session.ts';
import { observedSegments, observedTime, segmentSeconds } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { timesIn } from '../data/times.ts';
import { timeStep } from '../pairs/lag-bins.ts';
import { buildBaseline, chooseLayers, driftLayer } from '../point-process/baseline.ts';
import type { Layer } from '../point-process/baseline.ts';
import { fittedSeconds, laySegments } from '../point-process/timeline.ts';
import type { LaidSegment } from '../point-process/timeline.ts';
import { duration, percent } from '../wording.ts';

export interface Axis {
  /** In seconds. */
  tick: number;
  reach: number;
  /** With the ticks that each runs between. Its history lies before the first. */
  segments: (LaidSegment & { first: number; last: number })[];
}

/** The analysed time in order, cut wherever the baseline may change. */
export interface Pieces {
  starts: Float64Array;
  stops: Float64Array;
  /** For each factor of the baseline, each piece's part. */
  layers: Int32Array[];
  /** Each piece's block. Blocks are long enough to count as independent. */
  blocks: Int32Array;
}

const FINEST_TICK = 1e-6;
/** In ticks: allows for times that were rounded when they were written. */
const SLACK = 0.1;
const BLOCK_SECONDS = 2;
const FEWEST_BLOCKS = 40;

/** @param history How far back a state depends on spikes. It is read from before each trial where that was observed. */
export function layAxis(slice: Slice, units: readonly Unit[], history: number): Axis {
  const tick = timeStep(slice) || FINEST_TICK;
  const reach = tick * Math.max(2, Math.ceil(history / tick - SLACK));
  const segments = laySegments(observedSegments(slice, units), observedTime(slice, units), reach).map(
    (laid) => {
      const first = Math.round(laid.from / tick);
      return { ...laid, first, last: first + Math.floor((laid.to - laid.from) / tick + SLACK) };
    },
  );
  return { tick, reach, segments: segments.filter(({ first, last }) => last > first) };
}

/** Where nothing was observed before a trial, its start is spent as history. */
export function historyWarning({ reach, segments }: Axis): string | false {
  const share = fittedSeconds(segments) / segmentSeconds(segments.map(({ segment }) => segment));
  return (
    share < 0.7 &&
    `Only ${percent(share)} of the selected time was fitted. Nothing was observed before it, so the first ${duration(reach)} of each trial served as history.`
  );
}

/** Those in the segments and in their histories, ascending. */
export function ticksOf(times: Float64Array, { tick, reach, segments }: Axis): Float64Array {
  const ticks: number[] = [];
  for (const { from, to, shift, first, last } of segments) {
    for (const time of timesIn(times, from - reach - shift, to - shift)) {
      const own = first + 1 + Math.floor((time + shift - from) / tick + SLACK);
      if (own <= last) ticks.push(own);
    }
  }
  return Float64Array.from(ticks);
}

/** Steps that are about as long as a trial, or longer, hold whole trials. */
function driftSteps({ window }: Slice, segments: readonly LaidSegment[], step: number): Layer {
  const trials = window ? Math.min(segments.length, Math.round(step / (window[1] - window[0]))) : 0;
  if (trials === 0) return driftLayer(segments, Math.max(1, Math.round(fittedSeconds(segments) / step)));
  const columns = Math.round(segments.length / trials);
  return { columns, at: (index) => [Math.floor((index * columns) / segments.length), Infinity] };
}

export function cutPieces(
  slice: Slice,
  units: readonly Unit[],
  { tick, segments }: Axis,
  { baseline, driftStep }: { baseline: readonly string[]; driftStep: number | null },
): Pieces {
  const seconds = fittedSeconds(segments);
  const [, ...stimulus] = chooseLayers(
    slice,
    units.map(({ spikes }) => spikes),
    segments,
    baseline,
  );
  const factors = [
    driftSteps(slice, segments, baseline.includes('drift') ? Number(driftStep) : Infinity),
    ...stimulus,
  ];
  const cut = buildBaseline(segments, [
    ...factors,
    driftLayer(segments, Math.max(FEWEST_BLOCKS, Math.round(seconds / BLOCK_SECONDS))),
  ]);
  const [starts, stops] = [cut.starts.slice(), cut.stops.slice()];
  for (let piece = 0, index = 0; piece < starts.length; piece++) {
    while (cut.starts[piece] >= segments[index].to) index++;
    const { from, first, last } = segments[index];
    for (const ends of [starts, stops])
      ends[piece] = Math.min(last, first + Math.round((ends[piece] - from) / tick));
  }
  const partsIn = (layer: number): Int32Array => {
    const before = factors.slice(0, layer).reduce((sum, { columns }) => sum + columns, 0);
    return Int32Array.from(starts, (_, piece) => cut.pieceColumns[piece * cut.layers + layer] - before);
  };
  return {
    starts,
    stops,
    layers: factors.map((_, layer) => partsIn(layer)),
    blocks: partsIn(factors.length),
  };
}

export const blockCount = ({ blocks }: Pieces): number => blocks[blocks.length - 1] + 1;
