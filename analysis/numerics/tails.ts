/** Tails and intervals of the laws that tests of counts and correlations refer to. */
import betainc from '@stdlib/math-base-special-betainc';
import gammainc from '@stdlib/math-base-special-gammainc';
import gammaln from '@stdlib/math-base-special-gammaln';
import normalCdf from '@stdlib/stats-base-dists-normal-cdf';

/** Two-sided p-value of Student's t. */
export function studentP(t: number, degrees: number): number {
  return betainc(degrees / (degrees + t * t), degrees / 2, 0.5, true, false);
}

/** The chance of exceeding `z` for a gamma law with mean 0, variance 1 and this skewness (Pearson's type III). */
export function skewedTail(z: number, skewness: number): number {
  if (Math.abs(skewness) < 1e-3) return normalCdf(-z, 0, 1);
  const shape = 4 / skewness ** 2;
  return gammainc(Math.max(0, shape + (2 * z) / skewness), shape, true, skewness > 0);
}

/** ln P(X ≥ count) for a Poisson count, which stays finite where the probability itself would underflow. */
export function logPoissonTail(count: number, mean: number): number {
  if (count <= 0) return 0;
  if (mean > 0.9 * count) return Math.log(gammainc(mean, count, true, false));
  let series = 1;
  for (let next = count + 1, term = 1; term > 1e-15; next++) series += term *= mean / next;
  return count * Math.log(mean) - mean - gammaln(count + 1) + Math.log(series);
}

export function chiSquareTail(statistic: number, degrees: number): number {
  return gammainc(statistic / 2, degrees / 2, true, true);
}

/** Below this, a tail is taken from its asymptote, so that its logarithm stays finite and ordered. */
const TINY = 1e-290;

/** −ln P(Z > z) for a standard normal. */
export function normalEvidence(z: number): number {
  return z < 35 ? -Math.log(normalCdf(-z, 0, 1)) : (z * z) / 2 + Math.log(z * Math.sqrt(2 * Math.PI));
}

/** −ln P(X > x) for a gamma law of rate 1. */
export function gammaEvidence(x: number, shape: number): number {
  const tail = x > 0 ? gammainc(x, shape, true, true) : 1;
  return tail > TINY
    ? -Math.log(tail)
    : x - (shape - 1) * Math.log(x) + gammaln(shape) + Math.log1p((1 - shape) / x);
}

export function chiSquareEvidence(statistic: number, degrees: number): number {
  return degrees === 1
    ? normalEvidence(Math.sqrt(Math.max(0, statistic))) - Math.LN2
    : gammaEvidence(statistic / 2, degrees / 2);
}

/** −ln P(F > ratio) for Fisher's F. With one degree above, that is the two-sided tail of Student's t = √ratio. */
export function fisherEvidence(ratio: number, above: number, below: number): number {
  const [a, b, x] = [below / 2, above / 2, below / (below + above * Math.max(0, ratio))];
  const tail = betainc(x, a, b, true, false);
  return tail > TINY
    ? -Math.log(tail)
    : Math.log(a) + gammaln(a) + gammaln(b) - gammaln(a + b) - a * Math.log(x) - (b - 1) * Math.log1p(-x);
}
