import type { Place } from '../help/links.ts';

/** The manual's pages that have been opened, the one shown last. Empty while it is closed. */
export const help = $state<{ trail: Place[] }>({ trail: [] });

export function openHelp(page = 'tutorial.md'): void {
  help.trail = [{ page }];
}
