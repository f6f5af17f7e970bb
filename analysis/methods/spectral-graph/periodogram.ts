/** Smoothed periodograms in a few bands (Foti et al., 2016, eqs. 6 to 8), at unit power. Matrices are those of `hermitian.ts`. */
import { least, range, sum } from 'd3-array';
import { addHermitianGram, eigenvalues } from '../../numerics/hermitian.ts';
import { sharedFloat64 } from '../../data/times.ts';
import { summed } from '../../selection/stability.ts';
import { readResiduals } from '../../series/baseline.ts';
import type { Series } from '../../series/baseline.ts';
import { seriesCount } from '../../series/source.ts';
import { sampleTransform } from '../../spectral/transform.ts';

/** Sums over windows, one matrix a frequency. */
export interface Periodogram {
  sums: Float64Array;
  /** How many independent ones the windows are worth. */
  windows: number;
}

/** One group's estimate in every band, and the independent samples behind each. */
export interface Spectra {
  matrices: Float64Array;
  samples: number;
}

const WINDOWS_AT_ONCE = 32;
/** The squared correlations of Hann-tapered transforms one and two frequencies apart, and of windows that overlap by half. */
const NEIGHBOURS = [4 / 9, 1 / 36];
const OVERLAP = 1 / 36;

/** Each trial is transformed by itself, in windows that overlap by about half. */
export function periodogram(
  { samples, count }: { samples: number; count: number },
  series: Series,
): Periodogram {
  const size = seriesCount(series);
  const [transform, output] = [sampleTransform(samples, count), new Float64Array(2 * count)];
  const sums = new Float64Array(2 * count * size * size);
  const [residuals, means] = range(2).map(() => new Float64Array(samples * size));
  const [real, imaginary] = range(2).map(() => new Float64Array(count * WINDOWS_AT_ONCE * size));
  let [held, windows] = [0, 0];
  const flush = (): void => {
    for (let at = 0; at < count && held > 0; at++) {
      const [from, to] = [at * WINDOWS_AT_ONCE * size, (at * WINDOWS_AT_ONCE + held) * size];
      addHermitianGram(
        sums.subarray(2 * at * size * size, 2 * (at + 1) * size * size),
        real.subarray(from, to),
        imaginary.subarray(from, to),
        size,
      );
    }
    held = 0;
  };
  for (const [stretch, { bins }] of series.stretches.entries()) {
    const steps = Math.floor((2 * (bins - samples)) / samples + 1e-9);
    for (let step = 0; step <= steps; step++) {
      readResiduals(series, stretch, Math.round((step * (bins - samples)) / (steps || 1)), residuals, means);
      for (let channel = 0; channel < size; channel++) {
        transform(residuals, channel, size, output);
        for (let at = 0, cell = held * size + channel; at < count; at++, cell += WINDOWS_AT_ONCE * size)
          [real[cell], imaginary[cell]] = [output[2 * at], output[2 * at + 1]];
      }
      if (++held === WINDOWS_AT_ONCE) flush();
    }
    if (steps >= 0) windows += (steps + 1) / (1 + (2 * OVERLAP * steps) / (steps + 1));
  }
  flush();
  return { sums, windows };
}

const independentIn = (width: number): number =>
  width / (1 + 2 * sum(NEIGHBOURS, (share, gap) => share * Math.max(0, 1 - (gap + 1) / width)));

/** The mean over some frequencies, each first scaled by `powers`, so that none outweighs the rest. */
function averaged(
  sums: Float64Array,
  powers: Float64Array,
  size: number,
  places: readonly number[],
): Float64Array {
  const [area, mean] = [size * size, new Float64Array(2 * size * size)];
  for (const place of places) {
    const scales = new Float64Array(size).map(
      (_, at) => (powers[2 * place * area + at * (size + 1)] || 1) ** -0.5,
    );
    for (let row = 0, cell = 0; row < 2 * size; row++)
      for (let column = 0; column < size; column++, cell++)
        mean[cell] += (sums[2 * place * area + cell] * scales[row % size] * scales[column]) / places.length;
  }
  return mean;
}

/** By AIC on the Whittle likelihood (eq. 5), of a spectrum that is constant over so many neighbouring frequencies. */
export function chooseSmoothing(
  groups: readonly Periodogram[],
  size: number,
  bands: readonly number[][],
): number {
  const widest = Math.max(...bands.map(({ length }) => length));
  const widths = [
    ...new Set(range(Math.ceil(Math.log2(widest)) + 1).map((halvings) => Math.ceil(widest / 2 ** halvings))),
  ];
  const criterion = (width: number): number =>
    sum(groups, ({ sums, windows }) =>
      sum(
        bands.flatMap((band) =>
          range(0, band.length, width).map((first) => band.slice(first, first + width)),
        ),
        (places) => {
          const logDeterminant = sum(eigenvalues(averaged(sums, sums, size, places), size), (value) =>
            Math.log(Math.max(1e-9, value)),
          );
          return (
            (2 * windows * places.length * logDeterminant * independentIn(widest)) / widest + 2 * size * size
          );
        },
      ),
    );
  // With few samples for its size a determinant is far too small, and would always win.
  return (
    least(
      widths.filter((width) => groups.every(({ windows }) => windows * independentIn(width) > 5 * size)),
      criterion,
    ) ?? widest
  );
}

/** Each fold's share of the whole estimate in each band. They sum to a matrix with a unit diagonal. */
export function bandFolds(
  folds: readonly Periodogram[],
  size: number,
  bands: readonly number[][],
): Spectra[] {
  const total = summed(folds.map(({ sums }) => sums));
  const independent = sum(bands, ({ length }) => independentIn(length)) / bands.length;
  return folds.map(({ sums, windows }) => {
    const matrices = sharedFloat64(2 * bands.length * size * size);
    for (const [band, places] of bands.entries())
      matrices.set(averaged(sums, total, size, places), 2 * band * size * size);
    return { matrices, samples: windows * independent };
  });
}

/** The estimate from some of the folds. */
export function spectraOf(
  folds: readonly Spectra[],
  chosen: readonly number[],
  size: number,
  ridge: number,
): Spectra {
  const samples = sum(chosen, (fold) => folds[fold].samples);
  const matrices = summed(
    chosen.map((fold) => folds[fold].matrices),
    sum(folds, (fold) => fold.samples) / samples,
  );
  for (let first = 0; first < matrices.length; first += 2 * size * size)
    for (let at = 0; at < size; at++) matrices[first + at * (size + 1)] += ridge;
  return { matrices, samples };
}
