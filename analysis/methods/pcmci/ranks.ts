/** The columns that the nonlinear tests take. */
import type { Random } from '../../numerics/random.ts';

export type Columns = (variable: number) => Float64Array;

/** From 0 up. */
export function ranksOf(values: Float64Array): Int32Array {
  const order = Int32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  const ranks = new Int32Array(values.length);
  for (const [rank, row] of order.entries()) ranks[row] = rank;
  return ranks;
}

/** Standardised, and kept once made. Uniform noise of this width, and a trace in any case, breaks ties. */
export function standardised(columns: Columns, jitter: number, random: Random): Columns {
  const known: Float64Array[] = [];
  const make = (variable: number): Float64Array => {
    const values = columns(variable).map((value) => value + jitter * random.uniform());
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    const spread =
      Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length) || 1;
    return values.map((value) => (value - mean) / spread + 1e-9 * random.uniform());
  };
  return (variable) => (known[variable] ??= make(variable));
}
