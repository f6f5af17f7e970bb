/** The default estimator: smooth everywhere, with a bandwidth that narrows only where the rate bends sharply. */
import { least } from 'd3-array';
import type { Random } from '../numerics/random.ts';
import { diffusion, diffusionGain } from './diffusion.ts';
import { findFeatures } from './features.ts';
import { bandwidthProfile, profileEdges } from './profile.ts';
import type { Profile } from './profile.ts';
import { pairsAcross, splitIntoFolds } from './repeats.ts';
import type { Folds, Repeats } from './repeats.ts';
import { LANES, smoothLanes, widthRange } from './smoother.ts';
import type { Smoother } from './smoother.ts';
import { bandwidthsBetween, heldOutRisk, spectrumOf } from './spectrum.ts';

const CELLS_PER_BANDWIDTH = 5;
const FOLDS = 10;
/** Away from features, a bandwidth spans at least this many spikes on average. Less would only redraw them. */
const FEWEST_SPIKES = 3;
/** The window that averages as much noise away as the smoother, in bandwidths. */
const REACH = 2.4;
/** Cross-validation errs towards narrow bandwidths, so variance is charged this share extra. */
const SURCHARGE = 0.3;
/** Features are found and judged on the same spikes, so they must gain this many degrees of freedom's worth. */
const FEATURE_COST = 12;

function smootherOn(profile: Profile, widest: number, length: number): Smoother {
  const edges = profileEdges(profile, widest, length, CELLS_PER_BANDWIDTH);
  return {
    edges,
    shape: 'smooth',
    finest: Math.min(widest, widthRange(edges).finest * CELLS_PER_BANDWIDTH),
    widest,
    reach: (cell) => Math.min(length, REACH * CELLS_PER_BANDWIDTH * (edges[cell + 1] - edges[cell])),
    ...diffusion(edges, CELLS_PER_BANDWIDTH),
  };
}

/** As `heldOutRisk`, for a linear smoother on any cells. */
function riskOnCells(smoother: Smoother, { times, trials }: Repeats, folds: Folds): number {
  const { edges } = smoother;
  const cells = edges.length - 1;
  const batches = Math.ceil(folds.sizes.length / LANES);
  const counts = new Float64Array(batches * cells * LANES);
  const firsts = Int32Array.from(
    folds.sizes,
    (_, fold) => Math.floor(fold / LANES) * cells * LANES + (fold % LANES),
  );
  const { labels } = folds;
  for (let cell = 0, spike = 0; cell < cells; cell++) {
    const end = cell + 1 < cells ? edges[cell + 1] : Infinity;
    for (; spike < times.length && times[spike] < end; spike++)
      counts[firsts[labels[spike]] + cell * LANES]++;
  }
  const rates = counts.slice();
  for (let at = 0; at < rates.length; at += cells * LANES)
    smoothLanes(smoother, rates.subarray(at, at + cells * LANES));
  let square = 0;
  let acrossFolds = 0;
  for (let cell = 0; cell < cells; cell++) {
    let count = 0;
    let rate = 0;
    for (let fold = 0; fold < firsts.length; fold++) {
      const at = firsts[fold] + cell * LANES;
      count += counts[at];
      rate += rates[at];
      acrossFolds -= counts[at] * rates[at];
    }
    acrossFolds += count * rate;
    square += rate * rate * (edges[cell + 1] - edges[cell]);
  }
  return square / trials ** 2 - (2 * acrossFolds) / pairsAcross(folds);
}

/**
 * Held-out trials choose the best single bandwidth, then the best widest bandwidth between the features, and
 * then between the two. With `fewestSpikes`, no bandwidth spans fewer on average and no feature is sought.
 */
export function adaptiveSmoother(repeats: Repeats, random: Random, fewestSpikes?: number): Smoother {
  const { length, times, trials } = repeats;
  const finest = (length * (fewestSpikes ?? FEWEST_SPIKES)) / times.length;
  if (finest >= length) return smootherOn([], length, length);
  const folds = splitIntoFolds(repeats, FOLDS, random);
  /** The error that one more degree of freedom adds. */
  const noise = times.length / (length * trials ** 2);
  const surcharge = (bandwidths: number): number => (SURCHARGE * noise * bandwidths) / REACH;

  const spectrum = spectrumOf(repeats, folds, finest);
  const evenRisk = (bandwidth: number): number =>
    heldOutRisk(spectrum, (frequency) => diffusionGain(frequency * bandwidth)) +
    surcharge(length / bandwidth);
  const bandwidth = least(bandwidthsBetween(length, finest, 4), evenRisk) ?? length;
  const even = smootherOn([], bandwidth, length);
  const profile = fewestSpikes === undefined ? bandwidthProfile(findFeatures(repeats)) : [];
  if (profile.length === 0) return even;

  const riskOf = (smoother: Smoother): number =>
    riskOnCells(smoother, repeats, folds) + surcharge(smoother.edges.length / CELLS_PER_BANDWIDTH);
  let best = { smoother: even, risk: riskOf(even) - FEATURE_COST * noise };
  for (const widest of bandwidthsBetween(length, bandwidth / Math.SQRT2, 2)) {
    const smoother = smootherOn(profile, widest, length);
    const risk = riskOf(smoother);
    if (risk < best.risk) best = { smoother, risk };
  }
  return best.smoother;
}
