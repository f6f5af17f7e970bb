/** Tests on series of a few symbols, by the plug-in conditional mutual information (Runge et al., 2019, eq. S12). */
import type { Random } from '../numerics/random.ts';
import { chiSquareEvidence } from '../numerics/tails.ts';
import { logRatio } from './contingency.ts';
import { permutationEvidence } from './permutation.ts';
import { NO_DEPENDENCE } from './test.ts';
import type { IndependenceTest } from './test.ts';

export interface Symbols {
  /** A variable's symbol in each row, from 0 to `levels` − 1. */
  column(variable: number): Uint8Array;
  levels: number;
  /** Every test is also given the row's stratum, such as its condition. They count from 0. */
  strata: Int32Array;
}

/** Source by target, for each value of the conditions in which both vary. The others tell nothing. */
function tablesOf(
  { column, levels, strata }: Symbols,
  source: number,
  target: number,
  given: readonly number[],
): Int32Array[] {
  const cells = strata.slice();
  let count = cells.reduce((most, cell) => Math.max(most, cell), 0) + 1;
  for (const variable of given) {
    const [own, renumbered] = [column(variable), new Int32Array(count * levels)];
    count = 0;
    for (let row = 0; row < cells.length; row++)
      cells[row] = (renumbered[cells[row] * levels + own[row]] ||= ++count) - 1;
  }
  const area = levels * levels;
  const [counts, x, y] = [new Int32Array(count * area), column(source), column(target)];
  for (let row = 0; row < cells.length; row++) counts[cells[row] * area + x[row] * levels + y[row]]++;
  const tables: Int32Array[] = [];
  for (let first = 0; first < counts.length; first += area) {
    let [sources, targets] = [0, 0];
    for (let cell = 0; cell < area; cell++) {
      if (counts[first + cell] === 0) continue;
      sources |= 1 << Math.floor(cell / levels);
      targets |= 1 << (cell % levels);
    }
    if (sources & (sources - 1) && targets & (targets - 1)) tables.push(counts.subarray(first, first + area));
  }
  return tables;
}

interface Margins {
  sources: number[];
  targets: number[];
  total: number;
}

function marginsOf(table: Int32Array, levels: number): Margins {
  const [sources, targets] = [new Array<number>(levels).fill(0), new Array<number>(levels).fill(0)];
  for (let cell = 0; cell < table.length; cell++) {
    sources[Math.floor(cell / levels)] += table[cell];
    targets[cell % levels] += table[cell];
  }
  return { sources, targets, total: sources.reduce((sum, count) => sum + count, 0) };
}

/** The rows times the mutual information. */
function informationIn(table: Int32Array, { sources, targets, total }: Margins): number {
  let sum = 0;
  for (let cell = 0; cell < table.length; cell++)
    sum += logRatio(
      table[cell],
      (sources[Math.floor(cell / targets.length)] * targets[cell % targets.length]) / total,
    );
  return sum;
}

/** The table after the source is shuffled. Only its rarer symbols need be dealt. */
function shuffled(table: Int32Array, { sources, targets, total }: Margins, random: Random): Int32Array {
  const [left, commonest] = [targets.slice(), sources.indexOf(Math.max(...sources))];
  table.fill(0);
  for (let symbol = 0, rows = total; symbol < sources.length; symbol++) {
    for (let dealt = 0; symbol !== commonest && dealt < sources[symbol]; dealt++) {
      let partner = 0;
      for (let draw = random.integer(rows--); draw >= left[partner]; partner++) draw -= left[partner];
      left[partner]--;
      table[symbol * left.length + partner]++;
    }
  }
  table.set(left, commonest * left.length);
  return table;
}

/** CMIsymb: the source is shuffled within each value of the conditions. The value is in nats. */
export function shuffleTest(symbols: Symbols, permutations: number, random: Random): IndependenceTest {
  const room = new Int32Array(symbols.levels ** 2);
  return (source, target, given) => {
    const tables = tablesOf(symbols, source, target, given);
    const margins = tables.map((table) => marginsOf(table, symbols.levels));
    const found = margins.reduce((sum, own, at) => sum + informationIn(tables[at], own), 0);
    const draw = (): number =>
      margins.reduce((sum, own) => sum + informationIn(shuffled(room, own, random), own), 0);
    return { value: found / symbols.strata.length, evidence: permutationEvidence(found, draw, permutations) };
  };
}

/** G², with the degrees of freedom of the symbols that occur, and Williams's (1976) correction for small tables. */
export function likelihoodRatioTest(symbols: Symbols): IndependenceTest {
  return (source, target, given) => {
    let [information, corrected, degrees] = [0, 0, 0];
    for (const table of tablesOf(symbols, source, target, given)) {
      const margins = marginsOf(table, symbols.levels);
      const seen = [margins.sources, margins.targets].map((counts) => counts.filter((count) => count > 0));
      const free = (seen[0].length - 1) * (seen[1].length - 1);
      const [a, b] = seen.map((counts) => counts.reduce((sum, count) => sum + margins.total / count, -1));
      const own = informationIn(table, margins);
      information += own;
      corrected += own / (1 + (a * b) / (6 * margins.total * free));
      degrees += free;
    }
    if (degrees === 0) return NO_DEPENDENCE;
    return {
      value: information / symbols.strata.length,
      evidence: chiSquareEvidence(2 * corrected, degrees),
    };
  };
}
