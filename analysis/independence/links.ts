/** What a search knows of a candidate link, and the step that every search takes: trying it against conditioning sets. */
import { UNTESTABLE } from './test.ts';
import type { Finding, IndependenceTest } from './test.ts';

export interface Link {
  source: number;
  target: number;
  /** No test has shown independence. */
  kept: boolean;
  /** The test with least evidence so far. Its p-value bounds that of the link. */
  weakest: Finding;
  /** That test's conditioning set, which for a link that was not kept is its separating set. */
  given: number[];
  /** The least |value| so far. */
  least: number;
}

export interface Search {
  test: IndependenceTest;
  /** Evidence of this much or less counts as independence. */
  threshold: number;
  /** The most variables in a conditioning set. */
  mostGiven: number;
  /** The most sets of one size that a link is tried against. Those of the strongest variables come first. */
  mostSets: number;
}

export function createLink(source: number, target: number): Link {
  return { source, target, kept: true, weakest: UNTESTABLE, given: [], least: Infinity };
}

/** Visits subsets in lexicographic order until `visit` returns false. The array that it gets is reused. */
export function eachSubset(
  items: readonly number[],
  size: number,
  visit: (subset: number[]) => boolean,
): void {
  const subset = items.slice(0, size);
  const places = subset.map((_, place) => place);
  while (subset.length === size && visit(subset)) {
    let last = size - 1;
    while (last >= 0 && places[last] === items.length - size + last) last--;
    if (last < 0) return;
    places[last]++;
    for (let place = last; place < size; place++) {
      if (place > last) places[place] = places[place - 1] + 1;
      subset[place] = items[places[place]];
    }
  }
}

/**
 * Tries a link against subsets of `others` of one size, each followed by `always`, until one separates it.
 * A set for which the data are too few says nothing; a link that can't be tested even by itself is dropped.
 */
export function challenge(
  link: Link,
  others: readonly number[],
  size: number,
  { test, threshold, mostSets }: Search,
  always: readonly number[] = [],
): void {
  let tried = 0;
  eachSubset(others, size, (subset) => {
    const given = always.length > 0 ? [...subset, ...always] : subset;
    const finding = test(link.source, link.target, given);
    if (Number.isNaN(finding.evidence)) link.kept &&= given.length > 0;
    else {
      link.least = Math.min(link.least, Math.abs(finding.value));
      if (!(finding.evidence >= link.weakest.evidence)) [link.weakest, link.given] = [finding, given.slice()];
      link.kept &&= finding.evidence > threshold;
    }
    return link.kept && ++tried < mostSets;
  });
}

/** For sorting, strongest first. */
export const byEvidence = (a: Link, b: Link): number => b.weakest.evidence - a.weakest.evidence || 0;
export const byValue = (a: Link, b: Link): number => b.least - a.least || 0;
