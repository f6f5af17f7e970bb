/** Sums over the joint states of discrete variables. */

/** Cases in which each variable has a state from 0 up, and each case carries a few measures, such as a count and a time. */
export interface Cases {
  /** By variable, then case. */
  states: readonly Uint8Array[];
  levels: readonly number[];
  /** By case, then measure. */
  measures: Float64Array;
  width: number;
}

/** Cell `a + levels(a) × b + …` holds the measures of the cases in which the first variable is in state a, and so on. */
export type Tabulator = (variables: readonly number[]) => Float64Array;

/** In numbers held. */
const MOST_CACHED = 4_000_000;

/** A table is split from that of its first variables, which is kept, by the cases alone in which its last is not in state 0. */
export function tabulator({ states, levels, measures, width }: Cases): Tabulator {
  const known = new Map<string, Float64Array>();
  let held = 0;
  const raised: Int32Array[] = [];
  const raisedCases = (variable: number): Int32Array => {
    const own = states[variable];
    const cases = new Int32Array(own.length);
    let count = 0;
    for (let at = 0; at < own.length; at++) if (own[at] > 0) cases[count++] = at;
    return cases.slice(0, count);
  };
  const whole = new Float64Array(width);
  for (let at = 0; at < measures.length; at++) whole[at % width] += measures[at];
  const cells = new Int32Array(measures.length / width);

  function split(variables: readonly number[]): Float64Array {
    if (variables.length === 0) return whole;
    const last = variables[variables.length - 1];
    const coarse = kept(variables.slice(0, -1));
    const cases = (raised[last] ??= raisedCases(last));
    cells.fill(0, 0, cases.length);
    let stride = width;
    for (const variable of variables) {
      const own = states[variable];
      for (let at = 0; at < cases.length; at++) cells[at] += stride * own[cases[at]];
      stride *= levels[variable];
    }
    const table = new Float64Array(stride);
    for (let at = 0; at < cases.length; at++) {
      const [into, from] = [cells[at], cases[at] * width];
      for (let measure = 0; measure < width; measure++) table[into + measure] += measures[from + measure];
    }
    for (let cell = 0; cell < coarse.length; cell++) {
      let rest = coarse[cell];
      for (let other = cell + coarse.length; other < stride; other += coarse.length) rest -= table[other];
      // What rounding leaves of an empty cell would pass for a brief visit.
      table[cell] = rest > 1e-11 * whole[cell % width] ? rest : 0;
    }
    return table;
  }

  function kept(variables: readonly number[]): Float64Array {
    const key = variables.join();
    let table = known.get(key);
    if (table) return table;
    table = split(variables);
    if ((held += table.length) > MOST_CACHED) {
      known.clear();
      held = table.length;
    }
    known.set(key, table);
    return table;
  }

  return split;
}

/** n ln(n / expected), which is 0 where n is. */
export const logRatio = (count: number, expected: number): number =>
  count > 0 ? count * Math.log(count / expected) : 0;
