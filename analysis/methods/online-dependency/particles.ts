/** Particle learning of one target's coefficients w = c + θ ⊙ η (Zeng et al., 2016, Algorithm 1), and its baselines. */
import type { Random } from '../../numerics/random.ts';
import { inverseGaussian, NOISE_PRIOR, Regression, regressionLayout } from './regression.ts';
import type { Allocate } from './regression.ts';
import { Walk, walkLayout } from './walk.ts';

export interface Model {
  /**
   * How R is found. `fixed`: a Gaussian prior. `redrawn`: from its prior at every step (eq. 21). `learnt`: from its
   * posterior (Park and Casella, 2008), every few steps.
   */
  mixing: 'fixed' | 'redrawn' | 'learnt';
  /** On c: λ₁ or, for a Gaussian prior, its precision. */
  constant: number;
  /** The same on θ. Null if nothing drifts. */
  drift: number | null;
  particles: number;
}

/** A refit takes about as long as P steps, so it comes after 2P of them, or this many. */
const FEWEST_BETWEEN_REFITS = 10;

/** Systematic resampling: how many copies of each particle there are to be. */
export function countCopies(weights: Float64Array, total: number, offset: number, copies: Int32Array): void {
  const count = weights.length;
  for (let particle = 0, sum = 0, placed = 0; particle < count; particle++) {
    sum += weights[particle];
    const reached =
      particle === count - 1 ? count : Math.min(count, Math.floor((sum / total) * count + offset));
    copies[particle] = reached - placed;
    placed = reached;
  }
}

/** Its arrays are lent by `allocate`, and it is valid as long as they are. */
export class Particles {
  /** The effective number of particles at the last observation. */
  effective = NaN;
  readonly count: number;
  private readonly size: number;
  private readonly model: Model;
  private readonly random: Random;
  /** One particle after another, each `stride` long and ending in its last error and Q. */
  private readonly state: Float64Array;
  private readonly stride: number;
  private readonly regression: Regression;
  private readonly walk: Walk | null;
  private readonly penalties: Float64Array;
  private readonly weights: Float64Array;
  private readonly copies: Int32Array;
  private seen = 0;
  private squares = 0;

  constructor(size: number, model: Model, allocate: Allocate, random: Random) {
    const { constant, drift, mixing, particles } = model;
    const first = regressionLayout(drift === null ? size : 2 * size, mixing === 'learnt');
    const second = drift === null ? null : walkLayout(size, first.drawn + size, first.end);
    this.size = size;
    this.model = model;
    this.random = random;
    this.count = particles;
    this.stride = 2 * Math.ceil((second ?? first).end / 2) + 2;
    this.state = allocate(particles * this.stride + 8);
    this.regression = new Regression(first, this.state, allocate, random);
    this.walk = second && new Walk(second, this.state, allocate, random);
    this.penalties = new Float64Array(first.size).fill(constant).fill(drift ?? 0, size);
    this.weights = new Float64Array(particles);
    this.copies = new Int32Array(particles);
    for (let at = 0; at < particles * this.stride; at += this.stride) {
      if (mixing !== 'fixed') this.redrawMixing(at);
      else
        this.state.set(
          this.penalties.map((precision) => precision ** -0.5),
          at + first.mixing,
        );
      this.regression.start(at);
    }
  }

  /** @param elapsed Steps of the walk since the last observation. */
  observe(inputs: Float64Array, value: number, elapsed: number): void {
    const { state, stride, size, walk, regression, count } = this;
    const { regressor } = regression;
    this.resample(this.weigh(inputs, value, elapsed));
    const isRefitDue = this.seen > 0 && this.seen % Math.max(FEWEST_BETWEEN_REFITS, 2 * size) === 0;
    const shape = NOISE_PRIOR.shape + ++this.seen / 2;
    for (let entry = 0; entry < size; entry++) regressor[entry] = inputs[entry];
    for (let at = 0; at < count * stride; at += stride) {
      if (walk) {
        walk.correct(at, state[at + stride - 2], state[at + stride - 1]);
        const drawn = at + walk.layout.drawn;
        for (let entry = 0; entry < size; entry++)
          regressor[size + entry] = inputs[entry] * state[drawn + entry];
      }
      if (this.model.mixing === 'redrawn') this.redrawMixing(at);
      else if (this.model.mixing === 'learnt' && isRefitDue) this.learnMixing(at);
      regression.observe(at, value, shape);
    }
    this.squares += value * value;
  }

  /** One particle's draw of an entry of w (eq. 13). */
  coefficient(particle: number, entry: number): number {
    const { state, walk } = this;
    const at = particle * this.stride + entry;
    const constant = state[at + this.regression.layout.drawn];
    return walk ? constant + state[at + walk.layout.scales] * state[at + walk.layout.drawn] : constant;
  }

  /** The mean of w. With no drift, each particle's exact mean stands for its draw. */
  mean(into: Float64Array): Float64Array {
    const { count, stride, state, size } = this;
    into.fill(0);
    for (let particle = 0; particle < count; particle++) {
      const exact = particle * stride + this.regression.layout.mean;
      for (let entry = 0; entry < size; entry++)
        into[entry] += (this.walk ? this.coefficient(particle, entry) : state[exact + entry]) / count;
    }
    return into;
  }

  /** The means of c and then of |θ|, whose sign means nothing. */
  parts(): Float64Array {
    const parts = new Float64Array(2 * this.size);
    const { drawn, size } = this.regression.layout;
    for (let particle = 0; particle < this.count; particle++) {
      for (let entry = 0; entry < size; entry++) {
        const value = this.state[particle * this.stride + drawn + entry];
        parts[entry] += (entry < this.size ? value : Math.abs(value)) / this.count;
      }
    }
    return parts;
  }

  /** Eqs. 16 to 18. Returns the sum of the weights, of which the largest is 1. */
  private weigh(inputs: Float64Array, value: number, elapsed: number): number {
    const { state, stride, size, walk, weights, count } = this;
    const { drawn, variance } = this.regression.layout;
    let highest = -Infinity;
    for (let particle = 0, at = 0; particle < count; particle++, at += stride) {
      let error = value;
      let spread = state[at + variance];
      for (let entry = 0; entry < size; entry++) error -= inputs[entry] * state[at + drawn + entry];
      if (walk) {
        walk.predict(at, inputs, elapsed);
        error -= walk.shift;
        spread += walk.spread;
      }
      state[at + stride - 2] = error;
      state[at + stride - 1] = spread;
      weights[particle] = -0.5 * ((error * error) / spread + Math.log(spread));
      highest = Math.max(highest, weights[particle]);
    }
    let total = 0;
    let squares = 0;
    for (let particle = 0; particle < count; particle++) {
      const weight = (weights[particle] = Math.exp(weights[particle] - highest));
      total += weight;
      squares += weight * weight;
    }
    this.effective = (total * total) / squares;
    return total;
  }

  /** Survivors stay where they are, so only their extra copies cost any time. */
  private resample(total: number): void {
    const { copies, stride, count } = this;
    countCopies(this.weights, total, this.random.uniform(), copies);
    for (let particle = 0, free = 0; particle < count; particle++) {
      for (let copy = 1; copy < copies[particle]; copy++) {
        while (copies[free] > 0) free++;
        this.state.copyWithin(free++ * stride, particle * stride, (particle + 1) * stride);
      }
    }
  }

  /** Eq. 21, which draws γ² at the rate λ²/2. */
  private redrawMixing(at: number): void {
    const { state, penalties, random } = this;
    const mixing = at + this.regression.layout.mixing;
    for (let entry = 0; entry < penalties.length; entry++)
      state[mixing + entry] = Math.sqrt(2 * random.exponential()) / penalties[entry];
  }

  private learnMixing(at: number): void {
    const { state, penalties, random } = this;
    const { mixing, drawn, variance } = this.regression.layout;
    const deviation = Math.sqrt(state[at + variance]);
    for (let entry = 0; entry < penalties.length; entry++) {
      const mean = (penalties[entry] * deviation) / Math.abs(state[at + drawn + entry]);
      state[at + mixing + entry] = 1 / Math.sqrt(inverseGaussian(mean, penalties[entry] ** 2, random));
    }
    this.regression.refit(at, this.squares);
  }
}
