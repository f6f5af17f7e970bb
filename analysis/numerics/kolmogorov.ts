/** The Kolmogorov–Smirnov distance and its law. */
import gammaln from '@stdlib/math-base-special-gammaln';

const MOST_FOR_EXACT = 200;

/**
 * The distance between values in [0, 1], in any order, and the uniform law. With more buckets than values,
 * only a bucket's least and greatest can give the maximum, so nothing is sorted (Gonzalez, Sahni and Franta, 1977).
 */
export function distanceFromUniform(values: Float64Array): number {
  const count = values.length;
  const buckets = new Float64Array(3 * (count + 1));
  for (let index = 0; index < count; index++) {
    const value = values[index];
    const at = 3 * Math.floor(value * count);
    buckets[at]++;
    buckets[at + 1] = Math.max(buckets[at + 1], 1 - value);
    buckets[at + 2] = Math.max(buckets[at + 2], value);
  }
  let distance = 0;
  for (let at = 0, below = 0; at < buckets.length; at += 3) {
    if (buckets[at] === 0) continue;
    distance = Math.max(distance, 1 - buckets[at + 1] - below / count);
    below += buckets[at];
    distance = Math.max(distance, below / count - buckets[at + 2]);
  }
  return distance;
}

/** P(K > x) for Kolmogorov's limit law of √n times the distance, by whichever of its two series is quick. */
export function kolmogorovTail(x: number): number {
  if (x <= 0) return 1;
  let sum = 0;
  for (let k = 1; k <= 6; k++) {
    sum +=
      x < 1
        ? Math.exp(-(((2 * k - 1) * Math.PI) ** 2) / (8 * x * x))
        : (-1) ** (k - 1) * Math.exp(-2 * (k * x) ** 2);
  }
  return x < 1 ? 1 - (Math.sqrt(2 * Math.PI) / x) * sum : 2 * sum;
}

/** P(D < distance), by Durbin's matrix as Marsaglia, Tsang and Wang (2003) write it, applied to one vector. */
function exactDistribution(distance: number, count: number): number {
  const middle = Math.floor(count * distance);
  const size = 2 * middle + 1;
  const excess = middle + 1 - count * distance;
  const matrix = new Float64Array(size * size);
  const inverseFactorials = Array.from({ length: size + 1 }, (_, order) => Math.exp(-gammaln(order + 1)));
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= Math.min(row + 1, size - 1); column++) {
      const order = row - column + 1;
      const borders = Number(column === 0) + Number(row === size - 1);
      const corner = borders === 2 ? Math.max(0, 2 * excess - 1) ** order : 0;
      matrix[row * size + column] =
        (1 - (borders && borders * excess ** order) + corner) * inverseFactorials[order];
    }
  }
  let state = new Float64Array(size);
  let next = new Float64Array(size);
  state[middle] = 1;
  for (let step = 1; step <= count; step++) {
    for (let row = 0; row < size; row++) {
      let sum = 0;
      for (let column = Math.min(row + 1, size - 1); column >= 0; column--)
        sum += matrix[row * size + column] * state[column];
      next[row] = (sum * step) / count;
    }
    [state, next] = [next, state];
  }
  return state[middle];
}

/** P(D ≥ distance) for one side (Birnbaum and Tingey, 1951). Far in the tail, the two sides add. */
function oneSidedTail(distance: number, count: number): number {
  let sum = 0;
  for (let below = 0; below < count * (1 - distance); below++) {
    const ways = gammaln(count + 1) - gammaln(below + 1) - gammaln(count - below + 1);
    const level = distance + below / count;
    if (level < 1)
      sum += Math.exp(ways + (count - below) * Math.log(1 - level) + (below - 1) * Math.log(level));
  }
  return distance * sum;
}

/** The chance that `count` uniform values lie this far from uniform, or further. */
export function uniformityP(distance: number, count: number): number {
  const root = Math.sqrt(count);
  if (root * distance > 2) return 2 * oneSidedTail(distance, count);
  if (count <= MOST_FOR_EXACT) return Math.min(1, Math.max(0, 1 - exactDistribution(distance, count)));
  // Vrbik's (2018) correction to the limit law.
  return kolmogorovTail(root * distance + 1 / (6 * root) + (root * distance - 1) / (4 * count));
}
