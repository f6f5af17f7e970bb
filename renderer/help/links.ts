/** Links between the manual's pages, which are written for GitHub. */

export interface Place {
  /** Its path under `docs/`. */
  page: string;
  anchor?: string;
}

export function anchorOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
}

export function follow(from: string, href: string): Place {
  const { pathname, hash } = new URL(href, `manual:/docs/${from}`);
  return { page: pathname.replace('/docs/', ''), anchor: decodeURIComponent(hash.slice(1)) || undefined };
}
