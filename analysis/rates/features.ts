/** Finds where a rate bends sharply, and at what scale, without any grid. */
import { firstFrom } from '../data/times.ts';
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
const POSITIONS_PER_WIDTH = 4;

/** Twice the log likelihood ratio against a third of the spikes lying in the middle window. */
function deviance(middle: number, total: number): number {
  const term = (count: number, share: number): number => count && count * Math.log(count / (share * total));
  return 2 * (term(middle, 1 / 3) + term(total - middle, 2 / 3));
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

/** Centres of the windows of one width that bend, and that hold none of the `known` times. */
function scan(repeats: Repeats, width: number, known: Float64Array): number[] {
  const { times, length } = repeats;
  // The scale-dependent threshold of Dümbgen and Spokoiny (2001), which bounds the error over all scales.
  const threshold = (Math.sqrt(2 * Math.log((Math.E * length) / width)) + MARGIN) ** 2;
  const fewest = Math.ceil(threshold / deviance(1, 1));
  const step = width / POSITIONS_PER_WIDTH;
  const found: number[] = [];
  let inflation = NaN;
  let [first, second, third, end] = [0, 0, 0, 0];
  for (let position = 0; position * step + 3 * width <= length; position++) {
    const start = position * step;
    while (times[first] < start) first++;
    if (first + fewest > times.length) break;
    const needed = times[first + fewest - 1] - 3 * width;
    if (needed > start) {
      position = Math.max(position, Math.floor(needed / step));
      continue;
    }
    while (times[second] < start + width) second++;
    while (times[third] < start + 2 * width) third++;
    while (times[end] < start + 3 * width) end++;
    const [middle, total] = [third - second, end - first];
    // Pearson's statistic is at least half the deviance, and needs no logarithm.
    if ((3 * middle - total) ** 2 < threshold * total) continue;
    const evidence = deviance(middle, total);
    if (evidence < threshold || known[firstFrom(known, start)] < start + 3 * width) continue;
    inflation ||= dispersion(repeats, width);
    if (evidence > threshold * inflation) found.push(start + 1.5 * width);
  }
  return found;
}

/** A bend is reported at the finest scale that shows it, and not again at coarser ones. */
export function findFeatures(repeats: Repeats): Feature[] {
  const finest = Math.min(FINEST_WIDTH, FINEST_SHARE * repeats.length);
  let features: Feature[] = [];
  let known = new Float64Array(0);
  for (let width = finest; 3 * width <= repeats.length; width *= SCALE_STEP) {
    const found = scan(repeats, width, known);
    if (found.length === 0) continue;
    features = features.concat(found.map((time) => ({ time, width })));
    known = Float64Array.from(features, ({ time }) => time).sort();
  }
  return features;
}
