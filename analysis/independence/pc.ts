/**
 * The PC search (Spirtes, Glymour and Scheines, 2000) in its stable form (Colombo and Maathuis, 2014): sets grow by one
 * in each round, and are drawn from the neighbours that a node had when the round began, strongest first.
 */
import { byEvidence, challenge, createLink } from './links.ts';
import type { Link, Search } from './links.ts';

export interface PcSearch extends Search {
  /** Orders a node's neighbours. By default, by their least evidence. */
  order?: (a: Link, b: Link) => number;
  /** Links that may be removed; all by default. The others still supply conditions. */
  isOpen?: (link: Link) => boolean;
}

const otherEnd = ({ source, target }: Link, node: number): number => (source === node ? target : source);

/** Thins a graph in place. A link that is listed at both of its ends is tried against the neighbours of each. */
function thinGraph(linksAt: ReadonlyMap<number, readonly Link[]>, search: PcSearch): void {
  const { mostGiven, mostSets, order = byEvidence, isOpen = () => true } = search;
  let stars = [...linksAt];
  for (let size = 0; size <= mostGiven && stars.length > 0; size++) {
    stars = stars
      .map(([node, links]): [number, Link[]] => [node, links.filter(({ kept }) => kept).sort(order)])
      .filter(([, links]) => links.length > size);
    for (const [node, links] of stars) {
      // The first `mostSets` sets reach no further down the list than this.
      const neighbours = links.slice(0, size === 0 ? 0 : size + mostSets).map((link) => otherEnd(link, node));
      for (const [place, link] of links.entries()) {
        if (link.kept && isOpen(link)) challenge(link, neighbours.toSpliced(place, 1), size, search);
      }
    }
  }
}

/** Where time orders the variables, each target's parents are found by themselves. Links are in the candidates' order. */
export function pcParents(target: number, candidates: readonly number[], search: PcSearch): Link[] {
  const links = candidates.map((source) => createLink(source, target));
  thinGraph(new Map([[target, links]]), search);
  return links;
}

/** Thins an undirected graph in place. */
export function pcSkeleton(links: readonly Link[], search: PcSearch): void {
  const linksAt = new Map<number, Link[]>();
  for (const link of links.filter(({ kept }) => kept)) {
    for (const end of [link.source, link.target])
      (linksAt.get(end) ?? linksAt.set(end, []).get(end))?.push(link);
  }
  thinGraph(linksAt, search);
}
