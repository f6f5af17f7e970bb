/** The spikes in the Fourier domain, where every norm that a choice of bandwidth needs is one weighted sum. */
import FFT from 'fft.js';
import { evenEdges, foldCounts, pairsAcross } from './repeats.ts';
import type { Folds, Repeats } from './repeats.ts';

/** What a kernel does to a wave, as a function of its angular frequency. It must fall as that rises. */
export type Gain = (frequency: number) => number;

/** Entry k is for the cosine with k half-periods in the window, whose ends are thus mirrors. The mean is left out. */
export interface Spectrum {
  /** The angular frequency of entry 1. */
  fundamental: number;
  /** Each cosine's part of the squared norm of the trial average. */
  power: Float64Array;
  /** The same from pairs of spikes in different folds alone, which leaves out the noise. */
  sharedPower: Float64Array;
}

/** `resolution` is the widest bin that may be used. */
export function spectrumOf(repeats: Repeats, folds: Folds, resolution: number): Spectrum {
  const { length, times, trials } = repeats;
  const bins = 2 ** Math.max(3, Math.ceil(Math.log2(length / resolution)));
  const fft = new FFT(2 * bins);
  const mirrored = new Float64Array(2 * bins);
  const waves = new Float64Array(4 * bins);
  const total = new Float64Array(2 * bins);
  const withinFolds = new Float64Array(bins);
  for (const counts of foldCounts(times, folds, evenEdges(length, bins))) {
    mirrored.set(counts);
    mirrored.set(counts.reverse(), bins);
    fft.realTransform(waves, mirrored);
    for (let part = 2; part < 2 * bins; part++) {
      total[part] += waves[part];
      withinFolds[part >> 1] += waves[part] ** 2;
    }
  }
  const all = withinFolds.map((_, wave) => total[2 * wave] ** 2 + total[2 * wave + 1] ** 2);
  const pairs = pairsAcross(folds);
  return {
    fundamental: Math.PI / length,
    power: all.map((value) => value / (2 * length * trials ** 2)),
    sharedPower: all.map((value, wave) => (value - withinFolds[wave]) / (2 * length * pairs)),
  };
}

/** ‖λ̂‖² − 2⟨λ̂, λ⟩ estimated on held-out folds: the integrated squared error, up to a constant. */
export function heldOutRisk({ fundamental, power, sharedPower }: Spectrum, gainAt: Gain): number {
  let risk = 0;
  for (let wave = 1, gain = 1; wave < power.length && gain > 1e-6; wave++) {
    gain = gainAt(wave * fundamental);
    risk += gain * (gain * power[wave] - 2 * sharedPower[wave]);
  }
  return risk;
}

/** From `widest` down to `finest`, in `perOctave` equal ratios to the octave. */
export function bandwidthsBetween(widest: number, finest: number, perOctave: number): number[] {
  const steps = Math.max(0, Math.floor(perOctave * Math.log2(widest / finest) + 1e-9));
  return Array.from({ length: steps + 1 }, (_, step) => widest * 2 ** (-step / perOctave));
}
