/** One parent at a time: the likelihood of a target's spikes against the window (Bhattacharjya et al., eq. 1 and §3.2). Times are ticks. */
import { bisectLeft, bisectRight, maxIndex, range } from 'd3-array';
import { logRatio } from '../../independence/contingency.ts';
import { fitFactors } from '../../numerics/factors.ts';
import { blockCount } from '../../switching/axis.ts';
import type { Pieces } from '../../switching/axis.ts';
import { designEffect } from '../../switching/ratio.ts';

/** A target over some of the pieces. The count that its baseline predicts takes the place of the paper's duration D. */
export interface Target {
  pieces: Pieces;
  /** By piece: whether it is used, and the baseline's spikes a tick, which is 0 if not. */
  isUsed: Uint8Array;
  rates: Float64Array;
  /** The same just after a spike of its own. That spike raised the level that was fitted to its step of drift, and is taken out again. */
  ratesAfterOwn: Float64Array;
  /** Its spikes in the used pieces, and the piece of each. */
  spikes: Float64Array;
  spikePieces: Int32Array;
}

export function poseTarget(
  train: Float64Array,
  pieces: Pieces,
  uses: (piece: number) => boolean = () => true,
): Target {
  const { starts, stops, layers } = pieces;
  const isUsed = Uint8Array.from(starts, (_, piece) => Number(uses(piece)));
  const counts = new Float64Array(starts.length);
  const [spikes, spikePieces]: number[][] = [[], []];
  let piece = 0;
  for (const time of train) {
    while (stops[piece] < time) piece++;
    if (!(starts[piece] < time && isUsed[piece])) continue;
    spikes.push(time);
    spikePieces.push(piece);
    counts[piece]++;
  }
  const inStep = new Float64Array(layers[0].reduce((most, step) => Math.max(most, step), 0) + 1);
  for (const at of spikePieces) inStep[layers[0][at]]++;
  const lengths = starts.map((start, at) => isUsed[at] * (stops[at] - start));
  const rates = fitFactors(layers, lengths, counts, 'multiply', 1e-6).map((rate, at) => rate * isUsed[at]);
  return {
    pieces,
    isUsed,
    rates,
    ratesAfterOwn: rates.map((rate, at) => rate * Math.max(0, 1 - 1 / inStep[layers[0][at]])),
    spikes: Float64Array.from(spikes),
    spikePieces: Int32Array.from(spikePieces),
  };
}

/** For the label that is the target itself. */
export const afterOwn = (target: Target): Target => ({ ...target, rates: target.ratesAfterOwn });

/** From each target spike back to the latest earlier source spike; Infinity if there is none. */
function lagsAfter(source: Float64Array, { spikes }: Target): Float64Array {
  const lags = new Float64Array(spikes.length);
  for (let spike = 0, next = 0; spike < spikes.length; spike++) {
    while (next < source.length && source[next] < spikes[spike]) next++;
    lags[spike] = next === 0 ? Infinity : spikes[spike] - source[next - 1];
  }
  return lags;
}

/** Visits the time in which each source spike is the latest and no older than `longest`, as ranges of lag within one piece. */
function eachRecent(
  source: Float64Array,
  { starts, stops }: Pieces,
  longest: number,
  visit: (from: number, to: number, piece: number) => void,
): void {
  for (let spike = 0, first = 0; spike < source.length; spike++) {
    const time = source[spike];
    const end = spike + 1 < source.length ? Math.min(time + longest, source[spike + 1]) : time + longest;
    while (first < stops.length && stops[first] <= time) first++;
    for (let piece = first; piece < starts.length && starts[piece] < end; piece++)
      visit(Math.max(0, starts[piece] - time), Math.min(end, stops[piece]) - time, piece);
  }
}

/** For each window, ascending: the target's spikes within it of a source spike, those that its baseline predicts, and the gain in log-likelihood. */
export function profile(
  source: Float64Array,
  target: Target,
  windows: ArrayLike<number>,
): Record<'counts' | 'exposures' | 'gains', Float64Array> {
  const [size, longest, total] = [windows.length, windows[windows.length - 1], target.spikes.length];
  const [counts, slopes, offsets] = range(3).map(() => new Float64Array(size + 1));
  for (const lag of lagsAfter(source, target)) if (lag <= longest) counts[bisectLeft(windows, lag)]++;
  // The exposure is piecewise linear in the window: each range of lags raises its slope and lowers it again.
  eachRecent(source, target.pieces, longest, (from, to, piece) => {
    const rate = target.rates[piece];
    const [rise, fall] = [
      from === 0 ? 0 : bisectRight(windows, from),
      to === longest ? size : bisectRight(windows, to),
    ];
    slopes[rise] += rate;
    offsets[rise] -= rate * from;
    slopes[fall] -= rate;
    offsets[fall] += rate * to;
  });
  for (const sums of [counts, slopes, offsets]) for (let at = 1; at < size; at++) sums[at] += sums[at - 1];
  const exposures = new Float64Array(size).map((_, at) =>
    Math.max(0, Math.min(total, slopes[at] * windows[at] + offsets[at])),
  );
  const gains = exposures.map((exposure, at) => {
    const gain = logRatio(counts[at], exposure) + logRatio(total - counts[at], total - exposure);
    return Number.isFinite(gain) ? Math.max(0, gain) : 0;
  });
  return { counts: counts.subarray(0, size), exposures, gains };
}

/** Whole ticks, each about √2 times the last. */
export function ladder(shortest: number, longest: number): number[] {
  const steps = Math.ceil(2 * Math.log2(longest / shortest));
  return [
    ...new Set(
      range(steps + 1).map((step) => Math.round(shortest * (longest / shortest) ** (step / (steps || 1)))),
    ),
  ];
}

/** Between two lags that occur the count is constant and the likelihood is convex in the exposure, so the best window is at one of them or a tick short. */
export function bestWindow(source: Float64Array, target: Target, shortest: number, longest: number): number {
  const lags = lagsAfter(source, target).filter((lag) => lag > shortest && lag <= longest);
  const windows = Float64Array.from(
    new Set([shortest, longest, ...lags, ...lags.map((lag) => lag - 1)]),
  ).sort();
  return windows[maxIndex(profile(source, target, windows).gains)];
}

/** The variance of the target's count in a window this long, over its mean, beyond what its baseline gives. */
function fanoFactor({ spikes, spikePieces, rates }: Target, window: number): number {
  let excess = 0;
  for (let spike = 0; spike < spikes.length; spike++) {
    excess -= window * rates[spikePieces[spike]];
    for (let later = spike + 1; spikes[later] - spikes[spike] < window; later++)
      excess += 2 * (1 - (spikes[later] - spikes[spike]) / window);
  }
  return 1 + excess / spikes.length;
}

/** For any source and window. A shortfall of spikes leaves few to measure it by, so the target's own bursts then set a floor. */
export function dispersions(
  target: Target,
): (source: Float64Array, window: number, recentRates: Float64Array) => number {
  const { pieces, rates, spikePieces } = target;
  const whole = new Float64Array(4 * blockCount(pieces));
  for (const piece of spikePieces) whole[4 * pieces.blocks[piece] + 2]++;
  for (const [piece, block] of pieces.blocks.entries())
    whole[4 * block + 3] += rates[piece] * (pieces.stops[piece] - pieces.starts[piece]);
  const floors = new Map<number, number>();
  return (source, window, recentRates) => {
    const [blocks, lags] = [whole.slice(), lagsAfter(source, target)];
    let excess = 0;
    for (let spike = 0; spike < lags.length; spike++)
      if (lags[spike] <= window) blocks[4 * pieces.blocks[spikePieces[spike]]]++;
    eachRecent(
      source,
      pieces,
      window,
      (from, to, piece) => (blocks[4 * pieces.blocks[piece] + 1] += recentRates[piece] * (to - from)),
    );
    for (let at = 0; at < blocks.length; at += 4) excess += blocks[at] - blocks[at + 1];
    if (excess < 0 && !floors.has(window)) floors.set(window, fanoFactor(target, window));
    return Math.max(1, designEffect(blocks) || 1, excess < 0 ? Number(floors.get(window)) : 1);
  };
}
