/** From a skeleton and its separating sets to a partially directed graph: colliders, then the rules of Meek (1995). */
import { range } from 'd3-array';
import type { Link } from '../../independence/links.ts';

export type Arrow = 'forward' | 'backward' | 'conflict' | 'none';

type Judged = Pick<Link, 'source' | 'target' | 'kept' | 'given'>;

/** By link; null for one that was not kept. Each round sees the same graph, so the order in which rules apply does not matter. */
export function orient(count: number, links: readonly Judged[]): (Arrow | null)[] {
  const neighbours = range(count).map((): number[] => []);
  const between = new Array<Judged | undefined>(count * count);
  for (const link of links) {
    between[link.source * count + link.target] = between[link.target * count + link.source] = link;
    if (!link.kept) continue;
    neighbours[link.source].push(link.target);
    neighbours[link.target].push(link.source);
  }
  /** a × count + b is set where there is a head at b. Heads at both ends are a conflict, from which nothing follows. */
  const heads = new Uint8Array(count * count);
  const apart = (a: number, b: number): boolean => a !== b && !between[a * count + b]?.kept;
  const points = (a: number, b: number): boolean => heads[a * count + b] > heads[b * count + a];
  const isPlain = (a: number, b: number): boolean =>
    !apart(a, b) && heads[a * count + b] + heads[b * count + a] === 0;

  for (const [middle, around] of neighbours.entries()) {
    for (const a of around)
      if (around.some((b) => apart(a, b) && !between[a * count + b]?.given.includes(middle)))
        heads[a * count + middle] = 1;
  }
  const isCompelled = (a: number, b: number): boolean => {
    const into = neighbours[b].filter((c) => points(c, b));
    const beside = into.filter((c) => isPlain(a, c));
    return (
      neighbours[a].some((c) => points(c, a) && apart(c, b)) ||
      into.some((c) => points(a, c)) ||
      beside.some((c) => beside.some((d) => apart(c, d)))
    );
  };
  for (let found = [0]; found.length > 0;) {
    found = neighbours.flatMap((around, a) =>
      around.filter((b) => isPlain(a, b) && isCompelled(a, b)).map((b) => a * count + b),
    );
    for (const cell of found) heads[cell] = 1;
  }
  return links.map(({ source, target, kept }) =>
    kept
      ? (['none', 'forward', 'backward', 'conflict'] as const)[
          heads[source * count + target] + 2 * heads[target * count + source]
        ]
      : null,
  );
}
