import { MediaQuery } from 'svelte/reactivity';
import { DARK, LIGHT } from '../../figures/theme.ts';
import type { Theme } from '../../figures/theme.ts';

const dark = new MediaQuery('prefers-color-scheme: dark');

/** Follows the system. Exports are always light. */
export function screenTheme(): Theme {
  return dark.current ? DARK : LIGHT;
}
