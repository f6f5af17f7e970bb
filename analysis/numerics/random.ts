import gammaln from '@stdlib/math-base-special-gammaln';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

/** MurmurHash3's finaliser: near inputs give unrelated outputs. */
function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

const bell = (value: number): number => Math.exp(-0.5 * value * value);

/** The ziggurat's 256 layers of equal area. The lowest holds the tail, and each is as wide as its edge. */
const TAIL = 3.654152885361009;
const LAYER_AREA = 0.004928673233974658;
const EDGES = new Float64Array(257);
EDGES.set([LAYER_AREA / bell(TAIL), TAIL]);
for (let layer = 2; layer < 256; layer++) {
  EDGES[layer] = Math.sqrt(-2 * Math.log(LAYER_AREA / EDGES[layer - 1] + bell(EDGES[layer - 1])));
}

/** A seeded stream of random numbers. Streams with different keys are independent. */
export class Random {
  private readonly generator: { next(): number };

  /** @param key The seed, then any integers that name a task within the run. */
  constructor(...key: number[]) {
    const state = [1, 2, 3, 4].map((word) =>
      key.reduce((hash, part) => scramble(hash + scramble(part) + 0x9e3779b9), scramble(word)),
    );
    this.generator = xoroshiro128plusFromState(state);
  }

  /** On the open interval (0, 1), so its logarithm is finite. */
  uniform(): number {
    return ((this.generator.next() >>> 6) * 2 ** 26 + (this.generator.next() >>> 6) + 0.5) / 2 ** 52;
  }

  /** One of 0, 1, …, count − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** With mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }

  /** Standard normal, by the ziggurat (Marsaglia and Tsang, 2000), with the layer drawn apart from the value. */
  normal(): number {
    for (;;) {
      const layer = this.generator.next() >>> 24;
      const value = (this.generator.next() + 0.5) * 2 ** -31 * EDGES[layer];
      if (Math.abs(value) < EDGES[layer + 1]) return value;
      if (layer === 0) return Math.sign(value) * this.normalTail();
      const [low, high] = [bell(EDGES[layer]), bell(EDGES[layer + 1])];
      if (low + this.uniform() * (high - low) < bell(value)) return value;
    }
  }

  /** In place. */
  fillNormal(values: Float64Array): Float64Array {
    for (let index = 0; index < values.length; index++) values[index] = this.normal();
    return values;
  }

  private normalTail(): number {
    for (;;) {
      const excess = this.exponential() / TAIL;
      if (2 * this.exponential() > excess * excess) return TAIL + excess;
    }
  }

  /** With rate 1 (Marsaglia and Tsang, 2000). */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const centre = shape - 1 / 3;
    for (;;) {
      const normal = this.normal();
      const cube = (1 + normal / Math.sqrt(9 * centre)) ** 3;
      if (cube > 0 && -this.exponential() < normal ** 2 / 2 + centre * (1 - cube + Math.log(cube)))
        return centre * cube;
    }
  }

  /** By multiplying uniforms for small means, and by transformed rejection (Hörmann, 1993) for large ones. */
  poisson(mean: number): number {
    if (mean < 10) {
      let count = 0;
      for (let product = this.uniform(), floor = Math.exp(-mean); product > floor; product *= this.uniform())
        count++;
      return count;
    }
    const b = 0.931 + 2.53 * Math.sqrt(mean);
    const a = -0.059 + 0.02483 * b;
    for (;;) {
      const u = this.uniform() - 0.5;
      const v = this.uniform();
      const margin = 0.5 - Math.abs(u);
      const count = Math.floor(((2 * a) / margin + b) * u + mean + 0.43);
      if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count;
      if (count < 0 || (margin < 0.013 && v > margin)) continue;
      const height = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / margin ** 2 + b);
      if (Math.log(height) <= count * Math.log(mean) - mean - gammaln(count + 1)) return count;
    }
  }

  /** In place. */
  shuffle<T>(items: T[]): T[] {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.integer(last + 1);
      [items[last], items[other]] = [items[other], items[last]];
    }
    return items;
  }
}
