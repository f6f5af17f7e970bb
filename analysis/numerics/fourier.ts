/** The discrete Fourier transform of any length, as a convolution with a chirp (Bluestein, 1970). */
import FFT from 'fft.js';

/** Entries are real and imaginary parts in turn. The output may be the input. */
export type Fourier = (input: Float64Array, output: Float64Array) => void;

/** @param count Only so many of the lowest frequencies are computed. */
export function fourierTransform(length: number, count = length): Fourier {
  const size = 2 ** Math.max(1, Math.ceil(Math.log2(length + count)));
  const fft = new FFT(size);
  const [work, spectrum, kernel] = [0, 1, 2].map(() => new Float64Array(2 * size));
  const chirp = new Float64Array(2 * length);
  for (let at = 0; at < length; at++) {
    const angle = (Math.PI * ((at * at) % (2 * length))) / length;
    chirp.set([Math.cos(angle), -Math.sin(angle)], 2 * at);
    for (const place of at < count ? [at, (size - at) % size] : [size - at])
      work.set([Math.cos(angle), Math.sin(angle)], 2 * place);
  }
  fft.transform(kernel, work);
  const multiply = (into: Float64Array, a: Float64Array, b: Float64Array, entries: number): void => {
    for (let at = 0; at < 2 * entries; at += 2) {
      const real = a[at];
      into[at] = real * b[at] - a[at + 1] * b[at + 1];
      into[at + 1] = real * b[at + 1] + a[at + 1] * b[at];
    }
  };
  return (input, output) => {
    multiply(work, input, chirp, length);
    fft.transform(spectrum, work.fill(0, 2 * length));
    multiply(spectrum, spectrum, kernel, size);
    fft.inverseTransform(work, spectrum);
    multiply(output, work, chirp, count);
  };
}
