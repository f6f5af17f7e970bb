/** Each particle's normal-inverse-gamma regression on z (Zeng et al., 2016, §IV-C and §IV-D). */
import { choleskyInPlace, solveLowerInPlace } from '../../numerics/dense.ts';
import { kernels } from '../../numerics/kernels/memory.ts';
import type { Random } from '../../numerics/random.ts';

export type Allocate = (length: number) => Float64Array;

/** α and β of the noise variance's prior, for a series of unit variance. */
export const NOISE_PRIOR = { shape: 2, scale: 1 };

const even = (count: number): number => count + (count & 1);

/** Michael, Schucany and Haas (1976), with the smaller root in a form that does not cancel. */
export function inverseGaussian(mean: number, shape: number, random: Random): number {
  const half = (mean * random.normal() ** 2) / (2 * shape);
  const root = mean / (1 + half + Math.sqrt(half * (half + 2)));
  return random.uniform() * (mean + root) <= mean ? root : (mean * mean) / root;
}

/** Where a particle's numbers lie, counted from its start. */
export interface RegressionLayout {
  /** Of ν. */
  size: number;
  /** σ², and β. */
  variance: number;
  scale: number;
  /** ν, its mean μ, and γ: the diagonal of R^½. */
  drawn: number;
  mean: number;
  mixing: number;
  /** U, with Σ = UUᵀ, as `shrinkFactor` packs it. */
  factor: number;
  /** Σzzᵀ and then Σzy, if they are kept. */
  sums: number;
  end: number;
}

export function regressionLayout(size: number, keepsSums: boolean): RegressionLayout {
  const padded = even(size);
  const factor = 2 + 3 * padded;
  const sums = factor + (padded * (padded + 2)) / 2;
  const end = even(sums + (keepsSums ? size * (size + 1) : 0));
  return {
    size,
    variance: 0,
    scale: 1,
    drawn: 2,
    mean: 2 + padded,
    mixing: 2 + 2 * padded,
    factor,
    sums,
    end,
  };
}

/** Works on particles that lie in `state`; `at` is where one starts. */
export class Regression {
  /** z, which the caller fills. */
  readonly regressor: Float64Array;
  readonly layout: RegressionLayout;
  private readonly state: Float64Array;
  private readonly random: Random;
  /** R^½z, the noise, the gain and the draw. */
  private readonly vectors: Float64Array;
  private readonly squares: Float64Array[];
  /** Typed arrays are slow to tell their addresses. */
  private readonly addresses: { state: number; vectors: number; regressor: number };

  constructor(layout: RegressionLayout, state: Float64Array, allocate: Allocate, random: Random) {
    this.layout = layout;
    this.state = state;
    this.random = random;
    this.regressor = allocate(layout.size + 1);
    this.vectors = allocate(4 * even(layout.size));
    this.squares = [allocate(layout.size ** 2), allocate(layout.size ** 2)];
    this.addresses = {
      state: state.byteOffset,
      vectors: this.vectors.byteOffset,
      regressor: this.regressor.byteOffset,
    };
  }

  /** Σ = I, and σ² and ν from the prior, given the particle's R. */
  start(at: number): void {
    const { state, random, layout } = this;
    state[at + layout.scale] = NOISE_PRIOR.scale;
    const variance = (state[at + layout.variance] = NOISE_PRIOR.scale / random.gamma(NOISE_PRIOR.shape));
    for (let entry = 0, column = at + layout.factor; entry < layout.size; column += even(++entry)) {
      state[column + entry] = 1;
      state[at + layout.drawn + entry] =
        Math.sqrt(variance) * state[at + layout.mixing + entry] * random.normal();
    }
  }

  /**
   * Eq. 22 as a rank-one update, which mends its mean: μ moves by Vze/s, with V = R^½ΣR^½. Then eq. 23.
   * @param shape α, with this observation counted.
   */
  observe(at: number, value: number, shape: number): void {
    const { state, random, regressor, vectors, layout, addresses } = this;
    const { size } = layout;
    const padded = even(size);
    const mean = at + layout.mean;
    const mixing = at + layout.mixing;
    let error = value;
    for (let entry = 0; entry < size; entry++) {
      error -= regressor[entry] * state[mean + entry];
      vectors[entry] = regressor[entry] * state[mixing + entry];
      vectors[padded + entry] = random.normal();
    }
    const spread = kernels.shrinkFactor(
      size,
      addresses.state + 8 * (at + layout.factor),
      addresses.vectors,
      addresses.vectors + 8 * padded,
      addresses.vectors + 16 * padded,
      addresses.vectors + 24 * padded,
    );
    const step = error / spread;
    state[at + layout.scale] += (error * step) / 2;
    const deviation = Math.sqrt(
      (state[at + layout.variance] = state[at + layout.scale] / random.gamma(shape)),
    );
    for (let entry = 0; entry < size; entry++) {
      const own = state[mixing + entry];
      state[mean + entry] += own * vectors[2 * padded + entry] * step;
      state[at + layout.drawn + entry] = state[mean + entry] + deviation * own * vectors[3 * padded + entry];
    }
    if (layout.end === layout.sums) return;
    regressor[size] = value;
    const sums = addresses.state + 8 * (at + layout.sums);
    kernels.addOuter(size + 1, size, 1, addresses.regressor, addresses.regressor, sums);
  }

  /**
   * After R has changed: μ, Σ and β as the kept sums give them.
   * @param squares Σy².
   */
  refit(at: number, squares: number): void {
    const { state, layout } = this;
    const { size } = layout;
    const [lower, inverse] = this.squares;
    const [mixing, sums, mean] = [at + layout.mixing, at + layout.sums, at + layout.mean];
    inverse.fill(0);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++)
        lower[row * size + column] =
          state[mixing + row] * state[sums + row * size + column] * state[mixing + column];
      lower[row * (size + 1)]++;
      inverse[row * (size + 1)] = 1;
      state[mean + row] = 0;
    }
    solveLowerInPlace(choleskyInPlace(lower, size), size, inverse);
    let left = squares;
    for (let row = 0, packed = at + layout.factor; row < size; packed += even(++row)) {
      let along = 0;
      for (let column = 0; column <= row; column++) {
        state[packed + column] = inverse[row * size + column];
        along += state[packed + column] * state[mixing + column] * state[sums + size * size + column];
      }
      for (let column = 0; column <= row; column++)
        state[mean + column] += state[mixing + column] * state[packed + column] * along;
      left -= along * along;
    }
    state[at + layout.scale] = NOISE_PRIOR.scale + Math.max(0, left) / 2;
  }
}
