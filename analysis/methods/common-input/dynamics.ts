/**
 * The hidden inputs follow dN = −DN dt + noise (Kulkarni and Paninski, 2007, eq 4). Mixing them changes nothing that can be seen, so
 * we fix their covariance at the identity and turn them until the symmetric part of D is diagonal. Any stable D has such a form.
 */
import { range } from 'd3-array';
import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import type { Dynamics, StepMoments } from '../../glm/belief.ts';
import { allPairs } from '../../numerics/covariance.ts';
import { identity } from '../../numerics/inverse.ts';
import { multiplySmall } from '../../numerics/small-matrix.ts';

/** In seconds. */
const LONGEST = 100;
const TERMS = 12;

const matrixOf = (values: Float64Array): Matrix =>
  Matrix.from1DArray(Math.sqrt(values.length), Math.sqrt(values.length), values);

/** exp(−D × time), by scaling and squaring. */
export function transitionOver(decay: Float64Array, time: number): Float64Array {
  const size = Math.sqrt(decay.length);
  const times = (a: Float64Array, b: Float64Array): Float64Array =>
    multiplySmall(new Float64Array(a.length), a, b, size);
  const halvings = Math.min(60, Math.max(0, Math.ceil(Math.log2(4 * Math.abs(time) * Math.hypot(...decay)))));
  const one = identity(size);
  let power = one;
  for (let term = TERMS; term > 0; term--)
    power = times(decay, power).map((value, cell) => one[cell] - (value * time) / 2 ** halvings / term);
  for (let squaring = 0; squaring < halvings; squaring++) power = times(power, power);
  return power;
}

export function dynamicsFrom(decay: Float64Array, bin: number): Dynamics {
  const size = Math.sqrt(decay.length);
  const [transition, prior] = [transitionOver(decay, bin), identity(size)];
  const noise = multiplySmall(new Float64Array(decay.length), transition, transition, size, true).map(
    (value, cell) => prior[cell] - value,
  );
  return { size, transition, noise, prior };
}

/** A time constant from a number without bounds, and back. */
export const timeOf = (free: number, shortest: number): number =>
  shortest * (LONGEST / shortest) ** (1 / (1 + Math.exp(-free)));

export function freeOf(time: number, shortest: number): number {
  const share = Math.min(0.98, Math.max(0.02, Math.log(time / shortest) / Math.log(LONGEST / shortest)));
  return Math.log(share / (1 - share));
}

/** D from its free numbers: one for each time constant, and then one for the rotation of each pair. */
export function decayOf(free: Float64Array, size: number, shortest: number): Float64Array {
  const decay = new Float64Array(size * size);
  for (let input = 0; input < size; input++) decay[input * (size + 1)] = 1 / timeOf(free[input], shortest);
  for (const [pair, [a, b]] of allPairs(size).entries()) {
    decay[a * size + b] =
      Math.sinh(Math.max(-10, Math.min(10, free[size + pair]))) *
      Math.sqrt(decay[a * (size + 1)] * decay[b * (size + 1)]);
    decay[b * size + a] = -decay[a * size + b];
  }
  return decay;
}

export function freeNumbers(decay: Float64Array, shortest: number): number[] {
  const size = Math.sqrt(decay.length);
  const rates = range(size).map((input) => Math.max(1 / LONGEST, decay[input * (size + 1)]));
  return [
    ...rates.map((rate) => freeOf(1 / rate, shortest)),
    ...allPairs(size).map(([a, b]) => Math.asinh(decay[a * size + b] / Math.sqrt(rates[a] * rates[b]))),
  ];
}

/** In Hz: the fastest turn among D's eigenvalues. */
export function frequencyOf(decay: Float64Array): number {
  return (
    Math.max(...new EigenvalueDecomposition(matrixOf(decay)).imaginaryEigenvalues.map(Math.abs)) /
    (2 * Math.PI)
  );
}

/**
 * The M-step for the dynamics (eq 38), brought back to our form. `mixing` is what the loadings must then be multiplied by.
 * The logarithm is by the series in (I − φ)(I + φ)⁻¹, which converges for any φ whose eigenvalues have a positive real part.
 */
export function fitDynamics(
  { steps, before, across }: StepMoments,
  bin: number,
): { decay: Float64Array; mixing: Float64Array } {
  const root = new CholeskyDecomposition(
    matrixOf(before.map((sum) => sum / steps))
      .add(matrixOf(before.map((sum) => sum / steps)).transpose())
      .div(2),
  ).lowerTriangularMatrix;
  const transition = inverse(root)
    .mmul(matrixOf(across))
    .mmul(inverse(matrixOf(before)))
    .mmul(root);
  const one = Matrix.eye(root.rows);
  const ratio = Matrix.sub(one, transition).mmul(inverse(Matrix.add(one, transition)));
  const decay = Matrix.zeros(root.rows, root.rows);
  for (let term = 0, power = ratio; term < TERMS; term++, power = power.mmul(ratio).mmul(ratio))
    decay.add(Matrix.mul(power, 2 / (2 * term + 1) / bin));
  const turn = new EigenvalueDecomposition(Matrix.add(decay, decay.transpose()), { assumeSymmetric: true })
    .eigenvectorMatrix;
  return {
    decay: Float64Array.from(turn.transpose().mmul(decay).mmul(turn).to1DArray()),
    mixing: Float64Array.from(root.mmul(turn).to1DArray()),
  };
}
