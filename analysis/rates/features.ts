/** Finds where a rate bends sharply, and at what scale, without any grid. */
import { firstFrom, timesIn } from '../data/times.ts';
import type { Repeats } from './repeats.ts';

/** The rate bends more than chance allows over three adjacent windows of `width`, centred on `time`. */
export interface Feature {
  time: number;
  width: number;
}

/** Standard deviations added to the threshold. More finds fewer false features, and fewer true ones. */
const MARGIN = 0.9;
/** The narrowest window: about a spike's own length, or less in a short trial. */
const FINEST_WIDTH = 0.001;
const FINEST_SHARE = 1 / 2000;
const SCALE_STEP = 2 ** (1 / 3);
/** Windows move by this fraction of their width, and are counted this many positions at a time. */
const STEPS = 4;
const BATCH = 256;

/**
 * Three windows can't prove a cluster of under some twenty spikes, however quiet the time around it. In a single
 * trial, where no repeat adds to it, one that stands out from its neighbours is weighed against this many windows.
 */
const SURROUND = 33;

/** Twice the log likelihood ratio against the middle one of some equal windows holding its share of the spikes. */
function deviance(middle: number, total: number, windows = 3): number {
  const term = (count: number, share: number): number => count && count * Math.log(count / (share * total));
  return 2 * (term(middle, 1 / windows) + term(total - middle, 1 - 1 / windows));
}

function clusterEvidence({ times, length }: Repeats, middle: number, centre: number, width: number): number {
  const [from, to] = [
    Math.max(0, centre - (SURROUND * width) / 2),
    Math.min(length, centre + (SURROUND * width) / 2),
  ];
  return deviance(middle, timesIn(times, from, to).length, (to - from) / width);
}

/**
 * How much more the contrast (−1, 2, −1) of three windows varies between trials than Poisson spikes would
 * make it. Bursts raise it, and would otherwise pass for features.
 */
function dispersion({ trials, times, labels }: Repeats, width: number): number {
  if (trials < 2) return 1;
  const contrasts = new Float64Array(trials);
  const blocks = new Float64Array(trials).fill(-1);
  let [block, pooled, withinTrials, betweenTrials, poisson] = [-1, 0, 0, 0, 0];
  for (let spike = 0; spike < times.length; spike++) {
    const window = Math.floor(times[spike] / width);
    const own = Math.floor(window / 3);
    const weight = window - 3 * own === 1 ? 2 : -1;
    const trial = labels[spike];
    if (own !== block) pooled = 0;
    if (own !== blocks[trial]) contrasts[trial] = 0;
    block = blocks[trial] = own;
    poisson += weight * weight;
    withinTrials += 2 * weight * contrasts[trial];
    betweenTrials += 2 * weight * (pooled - contrasts[trial]);
    contrasts[trial] += weight;
    pooled += weight;
  }
  return Math.max(1, 1 + (withinTrials - betweenTrials / (trials - 1)) / poisson);
}

/** Fills `before` with the number of spikes from step `origin` up to each later step. */
function countSteps(times: Float64Array, origin: number, step: number, before: Int32Array): void {
  before.fill(0);
  const perSecond = 1 / step;
  for (let spike = firstFrom(times, origin * step); spike < times.length; spike++) {
    const place = (times[spike] * perSecond - origin + 1) | 0;
    if (place >= before.length) break;
    before[place]++;
  }
  for (let place = 1; place < before.length; place++) before[place] += before[place - 1];
}

/** Centres of the windows of one width that bend, and that hold none of the `known` times. */
function scan(repeats: Repeats, width: number, known: Float64Array, before: Int32Array): number[] {
  const { times, length, trials } = repeats;
  // The scale-dependent threshold of Dümbgen and Spokoiny (2001), which bounds the error over all scales.
  const threshold = (Math.sqrt(2 * Math.log((Math.E * length) / width)) + MARGIN) ** 2;
  const fewest = Math.ceil(threshold / deviance(1, 1, trials === 1 ? SURROUND : 3));
  const step = width / STEPS;
  const positions = Math.floor(length / step) - 3 * STEPS + 1;
  const found: number[] = [];
  let inflation = NaN;
  for (let origin = 0; origin < positions; origin += BATCH) {
    // Jump to where three windows hold enough spikes to matter, so that a long recording costs only its spikes.
    let last = firstFrom(times, origin * step) + fewest - 1;
    while (last < times.length && times[last] - times[last - fewest + 1] > 3 * width) last++;
    if (last >= times.length) break;
    origin = Math.max(origin, Math.floor(times[last] / step) - 3 * STEPS);
    countSteps(times, origin, step, before);
    for (let place = 0, end = Math.min(BATCH, positions - origin); place < end; place++) {
      const middle = before[place + 2 * STEPS] - before[place + STEPS];
      const total = before[place + 3 * STEPS] - before[place];
      const isCluster = trials === 1 && middle >= fewest && 3 * middle >= 2 * total;
      // Pearson's statistic is at least half the deviance, and needs no logarithm.
      if (!isCluster && (3 * middle - total) * (3 * middle - total) <= threshold * total) continue;
      const start = (origin + place) * step;
      const evidence = Math.max(
        deviance(middle, total),
        isCluster ? clusterEvidence(repeats, middle, start + 1.5 * width, width) : 0,
      );
      if (evidence < threshold || known[firstFrom(known, start)] < start + 3 * width) continue;
      inflation ||= dispersion(repeats, width);
      if (evidence > threshold * inflation) found.push(start + 1.5 * width);
    }
  }
  return found;
}

/** A bend is reported at the finest scale that shows it, and not again at coarser ones. */
export function findFeatures(repeats: Repeats): Feature[] {
  const finest = Math.min(FINEST_WIDTH, FINEST_SHARE * repeats.length);
  const before = new Int32Array(BATCH + 3 * STEPS);
  let features: Feature[] = [];
  let known = new Float64Array(0);
  for (let width = finest; 3 * width <= repeats.length; width *= SCALE_STEP) {
    const found = scan(repeats, width, known, before);
    if (found.length === 0) continue;
    features = features.concat(found.map((time) => ({ time, width })));
    known = Float64Array.from(features, ({ time }) => time).sort();
  }
  return features;
}
