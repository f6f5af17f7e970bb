/** The manual's pages, and the commands in them. */
import { globSync, readFileSync } from 'node:fs';

export const PAGES = ['README.md', ...globSync('docs/**/*.md')];
export const textOf = (page: string) => readFileSync(page, 'utf8').replaceAll('\r\n', '\n');

/** Each as its words after `spikeweave`. */
export function commandsIn(page: string) {
  const lines =
    textOf(page)
      .replace(/ *\\\n/g, ' ')
      .match(/^spikeweave .*/gm) ?? [];
  return lines.map((line) =>
    (line.replace(/ +# .*/, '').match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [])
      .slice(1)
      .map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2')),
  );
}
