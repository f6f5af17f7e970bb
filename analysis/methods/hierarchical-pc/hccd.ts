/** HCCD (Nisimov et al., §3.2): PC within each cluster, then between them, then on the whole. */
import { createLink } from '../../independence/links.ts';
import type { Link } from '../../independence/links.ts';
import { pcSkeleton } from '../../independence/pc.ts';
import type { PcSearch } from '../../independence/pc.ts';
import type { Cluster } from './clusters.ts';

/** When line 18 runs: after every merge, after the last, or not at all. */
export type Recheck = 'always' | 'last' | 'never';

function linksBetween(groups: readonly (readonly number[])[]): Link[] {
  return groups.flatMap((own, place) =>
    groups
      .slice(place + 1)
      .flatMap((others) => own.flatMap((a) => others.map((b) => createLink(Math.min(a, b), Math.max(a, b))))),
  );
}

/** A link for every pair, with the lower node as its source. Only skeletons and separating sets go up the tree, never arrows. */
export function learnSkeleton(
  { nodes, parts }: Pick<Cluster, 'nodes' | 'parts'>,
  search: PcSearch,
  recheck: Recheck,
): Link[] {
  const added = linksBetween(
    parts.length > 0 ? parts.map((part) => part.nodes) : nodes.map((node) => [node]),
  );
  const links = parts
    .flatMap((part) => learnSkeleton(part, search, recheck === 'last' ? 'never' : recheck))
    .concat(added);
  const open = new Set(added);
  pcSkeleton(links, { ...search, isOpen: (link) => open.has(link) });
  if (parts.length > 0 && recheck !== 'never') pcSkeleton(links, search);
  return links;
}
