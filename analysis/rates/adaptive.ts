/** The default estimator: smooth everywhere, with a bandwidth that narrows only where the rate bends sharply. */
import { least } from 'd3-array';
import type { Random } from '../numerics/random.ts';
import { diffusion, diffusionGain } from './diffusion.ts';
import { findFeatures } from './features.ts';
import { bandwidthProfile, profileEdges } from './profile.ts';
import type { Profile } from './profile.ts';
import { foldCounts, pairsAcross, splitIntoFolds } from './repeats.ts';
import type { Folds, Repeats } from './repeats.ts';
import { widthRange } from './smoother.ts';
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
    apply: diffusion(edges, CELLS_PER_BANDWIDTH),
  };
}

/** As `heldOutRisk`, for a linear smoother on any cells. */
function riskOnCells({ edges, apply }: Smoother, { times, trials }: Repeats, folds: Folds): number {
  const allCounts = new Float64Array(edges.length - 1);
  const allRates = new Float64Array(edges.length - 1);
  let acrossFolds = 0;
  for (const counts of foldCounts(times, folds, edges)) {
    const rates = apply(counts);
    for (let cell = 0; cell < counts.length; cell++) {
      acrossFolds += rates[cell] * allCounts[cell] + allRates[cell] * counts[cell];
      allCounts[cell] += counts[cell];
      allRates[cell] += rates[cell];
    }
  }
  const square = allRates.reduce((sum, rate, cell) => sum + rate ** 2 * (edges[cell + 1] - edges[cell]), 0);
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
