/** The one interface between the searches for a graph and the tests of conditional independence. Variables are numbers. */

export interface Finding {
  /** The size of the dependence, with its sign if the test knows one. */
  value: number;
  /** Larger is more evidence of dependence: −ln p where the test has a p-value. NaN if the data are too few to tell. */
  evidence: number;
}

/** Does the target depend on the source, once the given variables are known? It must not keep or change `given`. */
export type IndependenceTest = (source: number, target: number, given: readonly number[]) => Finding;

export const UNTESTABLE: Finding = { value: NaN, evidence: NaN };
export const NO_DEPENDENCE: Finding = { value: 0, evidence: 0 };

export const evidenceOf = (p: number): number => -Math.log(p);
export const pOf = (evidence: number): number => Math.min(1, Math.exp(-evidence));

export interface CachedTest {
  test: IndependenceTest;
  /** The number of distinct tests so far, by the size of the conditioning set. */
  counts: number[];
}

/** About 250 MB. Later tests are made, and counted, each time that they are asked for. */
const MOST_CACHED = 2_500_000;

/**
 * Makes each test once, in whatever order its set is given.
 * @param isSymmetric Source and target can be swapped.
 */
export function cached(inner: IndependenceTest, variables: number, isSymmetric = false): CachedTest {
  const known = new Map<number, Finding>();
  const counts: number[] = [];
  const base = variables + 1;
  const mostInNumber = Math.floor(53 / Math.log2(base)) - 2;
  /** Long sets are numbered as they come, and the last is remembered because searches repeat it. */
  const longSets = new Map<string, number>();
  let last = { given: [] as readonly number[], number: 0 };
  const numberOf = (given: readonly number[]): number => {
    const sorted = (): readonly number[] => (given.length > 1 ? given.toSorted((a, b) => a - b) : given);
    if (given.length <= mostInNumber) return sorted().reduce((key, variable) => key * base + variable + 1, 0);
    if (given.length === last.given.length && given.every((variable, at) => variable === last.given[at]))
      return last.number;
    const name = sorted().join();
    if (!longSets.has(name)) longSets.set(name, -1 - longSets.size);
    last = { given: given.slice(), number: Number(longSets.get(name)) };
    return last.number;
  };
  const keyOf = (source: number, target: number, given: readonly number[]): number =>
    numberOf(given) * base * base +
    (isSymmetric && source > target ? target * base + source : source * base + target);
  return {
    counts,
    test(source, target, given) {
      const key = keyOf(source, target, given);
      let finding = known.get(key);
      if (finding) return finding;
      finding = inner(source, target, given);
      if (known.size < MOST_CACHED) known.set(key, finding);
      while (counts.length <= given.length) counts.push(0);
      counts[given.length]++;
      return finding;
    },
  };
}
