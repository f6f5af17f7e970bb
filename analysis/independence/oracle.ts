/** Tests that read the answer from a known graph. With them, a search must return that graph. */
import { NO_DEPENDENCE } from './test.ts';
import type { IndependenceTest } from './test.ts';

/** Each node's parents. */
export type Graph = readonly (readonly number[])[];

/** Whether a path of at least one edge joins two nodes, with every collider an ancestor of `given` and no other inner node in it. */
function isConnected(parents: Graph, from: number, to: number, given: readonly number[]): boolean {
  const children = parents.map((): number[] => []);
  for (const [child, own] of parents.entries()) for (const parent of own) children[parent].push(child);
  // A walk that turns back at a given descendant opens the collider above it (Shachter, 1998).
  const [upward, downward] = [new Set(parents[from]), new Set(children[from])];
  for (let seen = -1; seen < upward.size + downward.size;) {
    seen = upward.size + downward.size;
    for (const node of upward) {
      if (given.includes(node)) continue;
      for (const parent of parents[node]) upward.add(parent);
      for (const child of children[node]) downward.add(child);
    }
    for (const node of downward) {
      if (given.includes(node)) for (const parent of parents[node]) upward.add(parent);
      else for (const child of children[node]) downward.add(child);
    }
  }
  return upward.has(to) || downward.has(to);
}

const answer = (isDependent: boolean): ReturnType<IndependenceTest> =>
  isDependent ? { value: 1, evidence: Infinity } : NO_DEPENDENCE;

/** d-separation, in an acyclic graph. */
export function separationOracle(parents: Graph): IndependenceTest {
  return (source, target, given) => answer(isConnected(parents, source, target, given));
}

/**
 * δ*-separation, for processes whose graph may have cycles and self-loops (Bhattacharjya et al., Definitions 1 and 5).
 * The target's next event is a new node with the target's parents, so the path must end with an arrow into it.
 */
export function processOracle(parents: Graph): IndependenceTest {
  return (source, target, given) =>
    answer(isConnected([...parents, parents[target]], source, parents.length, given));
}
