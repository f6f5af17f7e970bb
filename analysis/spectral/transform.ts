/**
 * Hann-tapered Fourier transforms of one window, at whole numbers of cycles a window. Entries are real and imaginary
 * parts in turn. From two cycles up the taper passes nothing of a constant, so no mean need be removed.
 */
import { fourierTransform } from '../numerics/fourier.ts';

export const FIRST_CYCLE = 2;

/** The mean square of the taper. */
export const TAPER_POWER = 3 / 8;

/** @param share Of the window, from 0 to 1. */
const hann = (share: number): number => Math.sin(Math.PI * share) ** 2;

/** Writes the transform of every `stride`th value from `first` on. The values' times are their shares of the window. */
export type SampleTransform = (
  values: Float64Array,
  first: number,
  stride: number,
  output: Float64Array,
) => void;

/** For windows of any number of samples. Scaled as a mean over samples. */
export function sampleTransform(samples: number, count: number): SampleTransform {
  const transform = fourierTransform(samples, FIRST_CYCLE + count);
  const taper = Float64Array.from({ length: samples }, (_, at) => hann(at / samples) / samples);
  const [input, spectrum] = [new Float64Array(2 * samples), new Float64Array(2 * (FIRST_CYCLE + count))];
  return (values, first, stride, output) => {
    // Taking off the first value leaves a flat channel exactly zero.
    for (let at = 0; at < samples; at++)
      input[2 * at] = (values[first + at * stride] - values[first]) * taper[at];
    transform(input, spectrum);
    output.set(spectrum.subarray(2 * FIRST_CYCLE));
  };
}

/**
 * Writes the transform of spikes at their exact times, as a rate in spikes/s, and returns the part of its squared size
 * that comes from each spike with itself: all that a Poisson train is expected to have.
 */
export function spikeTransform(
  times: Float64Array,
  start: number,
  length: number,
  output: Float64Array,
): number {
  let own = 0;
  output.fill(0);
  for (const time of times) {
    const share = (time - start) / length;
    const cos = Math.cos(2 * Math.PI * share);
    const sin = -Math.sin(2 * Math.PI * share);
    const weight = (1 - cos) / (2 * length);
    let real = weight * Math.cos(2 * Math.PI * share * FIRST_CYCLE);
    let imaginary = -weight * Math.sin(2 * Math.PI * share * FIRST_CYCLE);
    own += weight * weight;
    for (let at = 0; at < output.length; at += 2) {
      output[at] += real;
      output[at + 1] += imaginary;
      const turned = real * cos - imaginary * sin;
      imaginary = real * sin + imaginary * cos;
      real = turned;
    }
  }
  return own;
}
