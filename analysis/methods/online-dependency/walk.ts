/** Each particle's Kalman filter for the random walk η, given its c, θ and σ² (Zeng et al., 2016, §IV-A and §IV-B). */
import { kernels } from '../../numerics/kernels/memory.ts';
import type { Random } from '../../numerics/random.ts';
import type { Allocate } from './regression.ts';

/** Where a particle's numbers lie, counted from its start. */
export interface WalkLayout {
  /** P. */
  size: number;
  /** θ. */
  scales: number;
  /** η, μ_η, Σ_η(x ⊙ θ) and Σ_η. */
  drawn: number;
  mean: number;
  gain: number;
  covariance: number;
  end: number;
}

export function walkLayout(size: number, scales: number, from: number): WalkLayout {
  const covariance = from + 3 * size;
  const end = covariance + size * size;
  return { size, scales, drawn: from, mean: from + size, gain: from + 2 * size, covariance, end };
}

/** Works on particles that lie in `state`, which needs eight spare entries at its end; `at` is where one starts. */
export class Walk {
  /** After `predict`: what the walk adds to m and to Q of eq. 18. */
  shift = NaN;
  spread = NaN;
  readonly layout: WalkLayout;
  private readonly state: Float64Array;
  private readonly random: Random;
  private readonly vector: Float64Array;
  private readonly addresses: { state: number; vector: number; room: number };

  constructor(layout: WalkLayout, state: Float64Array, allocate: Allocate, random: Random) {
    this.layout = layout;
    this.state = state;
    this.random = random;
    this.vector = allocate(layout.size);
    const room = allocate(layout.size * (layout.size + 8)).byteOffset;
    this.addresses = { state: state.byteOffset, vector: this.vector.byteOffset, room };
  }

  /** Lets `elapsed` steps of the walk pass. Eq. 18 prints η where its mean belongs, since η is integrated out. */
  predict(at: number, inputs: Float64Array, elapsed: number): void {
    const { state, vector, layout, addresses } = this;
    const { size } = layout;
    let shift = 0;
    for (let entry = 0; entry < size; entry++) {
      state[at + layout.covariance + entry * (size + 1)] += elapsed;
      vector[entry] = inputs[entry] * state[at + layout.scales + entry];
      shift += vector[entry] * state[at + layout.mean + entry];
    }
    const own = addresses.state + 8 * at;
    kernels.applyMatrix(size, size, own + 8 * layout.covariance, addresses.vector, own + 8 * layout.gain);
    let spread = 0;
    for (let entry = 0; entry < size; entry++) spread += vector[entry] * state[at + layout.gain + entry];
    this.shift = shift;
    this.spread = Math.max(0, spread);
  }

  /** Eqs. 19 and 20. Σ_η loses the outer product of one vector with itself, so it stays symmetric to the bit. */
  correct(at: number, error: number, variance: number): void {
    const { state, vector, layout, addresses, random } = this;
    const { size } = layout;
    const inverse = 1 / Math.sqrt(variance);
    for (let entry = 0; entry < size; entry++) {
      const gain = (state[at + layout.gain + entry] *= inverse);
      state[at + layout.drawn + entry] = state[at + layout.mean + entry] += gain * error * inverse;
      vector[entry] = random.normal();
    }
    const own = addresses.state + 8 * at;
    const covariance = own + 8 * layout.covariance;
    kernels.addOuter(size, size, -1, own + 8 * layout.gain, own + 8 * layout.gain, covariance);
    kernels.addCorrelated(size, covariance, addresses.room, addresses.vector, own + 8 * layout.drawn);
  }
}
