/** How keys and lists are spelled on the command line. */
export { joinList, splitList } from '../../analysis/contract/parameters.ts';

/** `maxLag` is `--max-lag`. */
export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
