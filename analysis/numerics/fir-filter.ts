/** Zero-phase filters of finite length, so that a span can be filtered alone and equal the same span of the whole. */
import { addProduct, withKernelArrays } from './dense.ts';

/** A Hamming window of n taps goes from pass to stop within this many times rate / n. */
const HAMMING_WIDTH = 3.3;
const OUTPUTS_A_PRODUCT = 24;

/** In Hz, where the gain is one half. A null edge leaves that side open. */
export interface Band {
  low: number | null;
  high: number | null;
}

/** The width in Hz of the change from pass to stop, which is centred on each edge. */
export function transitionOf({ low, high }: Band): number {
  return Math.min(low ?? Infinity, high === null ? Infinity : low === null ? high / 2 : high - low) / 2;
}

/** A Hamming-windowed sinc of odd length, with a gain of 1 in the middle of its band. */
export function bandPassTaps(band: Band, rate: number): Float64Array {
  const half = Math.ceil((HAMMING_WIDTH * rate) / transitionOf(band) / 2);
  if (half === 0) return Float64Array.of(1);
  const [low, high] = [(band.low ?? 0) / rate, (band.high ?? rate / 2) / rate];
  const taps = Float64Array.from({ length: 2 * half + 1 }, (_, tap) => {
    const angle = Math.PI * (tap - half);
    const ideal =
      angle === 0 ? 2 * (high - low) : (Math.sin(2 * high * angle) - Math.sin(2 * low * angle)) / angle;
    return ideal * (0.54 + 0.46 * Math.cos(angle / half));
  });
  const middle = band.low === null ? 0 : band.high === null ? 0.5 : (low + high) / 2;
  const gain = taps.reduce(
    (sum, value, tap) => sum + value * Math.cos(2 * Math.PI * middle * (tap - half)),
    0,
  );
  return taps.map((value) => value / gain);
}

/**
 * Filters every channel and keeps one output in `step`. Output k is centred on input k·step + (taps − 1)/2.
 * @param input One sample's channels after another's, as is `output`.
 */
export function filterAndDecimate(
  input: Float64Array,
  channels: number,
  taps: Float64Array,
  step: number,
  output: Float64Array,
): Float64Array {
  const count = output.length / channels;
  output.fill(0);
  withKernelArrays((allocate) => {
    let weights = allocate(0);
    for (let done = 0; done < count; done += OUTPUTS_A_PRODUCT) {
      const rows = Math.min(OUTPUTS_A_PRODUCT, count - done);
      const depth = (rows - 1) * step + taps.length;
      if (weights.length !== rows * depth) {
        weights = allocate(rows * depth);
        for (let row = 0; row < rows; row++) weights.set(taps, row * (depth + step));
      }
      addProduct(
        output.subarray(done * channels, (done + rows) * channels),
        weights,
        input.subarray(done * step * channels, (done * step + depth) * channels),
        { rows, depth, columns: channels },
      );
    }
  });
  return output;
}
