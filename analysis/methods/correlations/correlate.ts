/** Correlations of many series at once, with p-values that hold for sparse and skewed values. */
import { addProduct } from '../../numerics/dense.ts';
import { skewedTail, studentP } from '../../numerics/tails.ts';
import { blockedVariances, serialVariances } from '../../pairs/serial.ts';

/** Series of one length, stored one after another, each scaled to mean 0 and variance 1 in every stratum where it varies. */
export interface Scores {
  values: Float64Array;
  series: number;
  /** Of each stratum. */
  sizes: number[];
  /** Sums of squares and of cubes, by series and then stratum. */
  squares: Float64Array;
  cubes: Float64Array;
}

/** @param strata For each place in a series. */
export function standardise(raw: Float64Array, strata: readonly number[]): Scores {
  const members = [...Map.groupBy(strata.keys(), (place) => strata[place]).values()];
  const series = raw.length / strata.length;
  const values = new Float64Array(raw.length);
  const [squares, cubes] = [0, 1].map(() => new Float64Array(series * members.length));
  for (let row = 0, cell = 0; row < raw.length; row += strata.length) {
    for (const places of members) {
      const mean = places.reduce((sum, place) => sum + raw[row + place], 0) / places.length;
      const spread = Math.sqrt(
        places.reduce((sum, place) => sum + (raw[row + place] - mean) ** 2, 0) / (places.length - 1),
      );
      if (spread > 1e-12 * Math.abs(mean)) {
        squares[cell] = places.length - 1;
        for (const place of places)
          cubes[cell] += (values[row + place] = (raw[row + place] - mean) / spread) ** 3;
      }
      cell++;
    }
  }
  return { values, series, sizes: members.map(({ length }) => length), squares, cubes };
}

/** The dot product of each series of `a` with each of `b`. */
function products(a: Float64Array, b: Float64Array, series: number): Float64Array {
  const shape = { rows: series, depth: a.length / series, columns: series, transposeB: true };
  return addProduct(new Float64Array(series ** 2), a, b, shape);
}

/** Of each series with each other, about zero; NaN where either is all zero. */
export function cosines(values: Float64Array, series: number): Float64Array {
  const dots = products(values, values, series);
  const square = (row: number): number => dots[row * (series + 1)];
  return dots.map((dot, cell) =>
    Math.max(-1, Math.min(1, dot / Math.sqrt(square(Math.floor(cell / series)) * square(cell % series)))),
  );
}

/**
 * A two-sided test of one series against another. It takes the larger of Student's p-value and that of a
 * gamma law with the exact variance and skewness of the dot product under shuffling within strata (Pitman, 1937).
 * Student's alone is far too small when two sparse units happen to fire in the same trial.
 * Where drift makes the variance larger than that, degrees of freedom are lost in proportion.
 * @param unblocked If the strata are also blocks of time: the series with the blocks' means left in, on the scores' scale.
 */
export function correlationTest(
  scores: Scores,
  unblocked?: Float64Array,
): (first: number, second: number) => { z: number; p: number } {
  const { values, series, sizes, squares, cubes } = scores;
  const serial = unblocked ? blockedVariances(values, unblocked, series) : serialVariances(values, series);
  const weighted = (sums: Float64Array, weight: (size: number) => number): Float64Array =>
    sums.map((sum, cell) => sum * weight(sizes[cell % sizes.length]));
  const dots = products(values, values, series);
  const variances = products(
    weighted(squares, (size) => 1 / Math.max(1, size - 1)),
    squares,
    series,
  );
  const thirds = products(
    weighted(cubes, (size) => (size > 2 ? size / ((size - 1) * (size - 2)) : 0)),
    cubes,
    series,
  );
  return (first, second) => {
    const cell = first * series + second;
    // For standardised series the variance is also the degrees of freedom in the strata where both vary.
    const variance = variances[cell];
    if (variance < 1.5) return { z: NaN, p: NaN };
    const inflation = Math.max(1, serial[cell] / variance);
    const degrees = Math.max(0.5, variance / inflation - 1);
    const [z, r] = [dots[cell] / Math.sqrt(variance * inflation), dots[cell] / variance];
    const t = r * Math.sqrt(degrees / Math.max(1e-12, 1 - r * r));
    const skewness = ((z < 0 ? -1 : 1) * thirds[cell]) / variance ** 1.5;
    return { z, p: Math.min(1, Math.max(studentP(t, degrees), 2 * skewedTail(Math.abs(z), skewness))) };
  };
}
