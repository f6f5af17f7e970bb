/** Three ways to choose a Gaussian kernel's bandwidth (Reynaud-Bouret et al., 2013, §4.1). */
import { deviation, least, median } from 'd3-array';
import type { Random } from '../numerics/random.ts';
import { splitIntoFolds } from './repeats.ts';
import type { Repeats } from './repeats.ts';
import { bandwidthsBetween, heldOutRisk, spectrumOf } from './spectrum.ts';
import type { Spectrum } from './spectrum.ts';

const FOLDS = 10;
const FINEST_SHARE = 2 ** -13;
const GAUSSIAN_NORM = 2 ** -0.5 * Math.PI ** -0.25;

/** A kernel narrower than the usual gap between spikes only redraws them. */
function finestBandwidth({ length, times, trials }: Repeats): number {
  if (times.length < 2) return length;
  if (trials === 1) return length / times.length;
  const gaps = times.subarray(1).map((time, spike) => time - times[spike]);
  return Math.max(median(gaps) ?? 0, FINEST_SHARE * length);
}

function search(repeats: Repeats, random: Random): { spectrum: Spectrum; bandwidths: number[] } {
  const finest = finestBandwidth(repeats);
  return {
    spectrum: spectrumOf(repeats, splitIntoFolds(repeats, FOLDS, random), finest / 2),
    bandwidths: bandwidthsBetween(repeats.length, finest, 4),
  };
}

/** Eq 6, for spikes spread like a Gaussian. */
export function ruleOfThumb(repeats: Repeats): number {
  const spread = deviation(repeats.times) ?? 0;
  return Math.max((4 / 3) ** 0.2 * spread * repeats.times.length ** -0.2 || 0, finestBandwidth(repeats));
}

/** Leaves out whole trials, as bursts and ties would drive leaving out single spikes to zero. */
export function crossValidatedBandwidth(repeats: Repeats, random: Random): number {
  const { spectrum, bandwidths } = search(repeats, random);
  const risk = (bandwidth: number): number =>
    heldOutRisk(spectrum, (frequency) => Math.exp(-0.5 * (frequency * bandwidth) ** 2));
  return least(bandwidths, risk) ?? repeats.length;
}

/** Eq 7, with the constant η. */
export function goldenshlugerLepski(repeats: Repeats, eta: number, random: Random): number {
  const { spectrum, bandwidths } = search(repeats, random);
  const { fundamental, power } = spectrum;
  const gains = bandwidths.map((bandwidth) =>
    Float64Array.from(
      { length: Math.min(power.length, Math.ceil(6 / (bandwidth * fundamental))) },
      (_, wave) => Math.exp(-0.5 * (wave * fundamental * bandwidth) ** 2),
    ),
  );
  const penalties = bandwidths.map(
    (bandwidth) =>
      (2 * (1 + eta) * GAUSSIAN_NORM * Math.sqrt(repeats.times.length / bandwidth)) / repeats.trials,
  );
  const criterion = (own: number): number => {
    const excesses = gains.map((gain, other) => {
      let square = 0;
      for (let wave = 1; wave < gain.length; wave++) {
        square += power[wave] * (gain[wave] * (wave < gains[own].length ? 1 - gains[own][wave] : 1)) ** 2;
      }
      return Math.sqrt(square) - penalties[other];
    });
    return Math.max(0, ...excesses) + penalties[own];
  };
  return bandwidths[least(bandwidths.keys(), criterion) ?? 0];
}
