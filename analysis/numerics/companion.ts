/** Vector autoregressions. Coefficients are [A¹ … Aᴰ], one row a target. */
import { multiply } from './dense.ts';
import { dotAt } from './gram.ts';

const SQUARINGS = 12;

/** Of the companion matrix, to about 0.1%, by Gelfand's formula. The process is stable if it is under 1. */
export function companionRadius(coefficients: Float64Array, series: number): number {
  const size = coefficients.length / series;
  let power: Float64Array = new Float64Array(size * size);
  power.set(coefficients);
  for (let row = series; row < size; row++) power[row * size + row - series] = 1;
  let logRadius = 0;
  for (let squaring = 0; squaring <= SQUARINGS; squaring++) {
    const norm = Math.sqrt(dotAt(power, 0, power, 0, power.length));
    if (norm === 0) return 0;
    logRadius += Math.log(norm) / 2 ** squaring;
    const scaled = power.map((entry) => (Math.abs(entry) > 1e-100 * norm ? entry / norm : 0));
    power = multiply(scaled, scaled, { rows: size, depth: size, columns: size });
  }
  return Math.exp(logRadius);
}
