import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ANALYSES } from '../analysis/methods/index.ts';
import { referencePage } from './reference.ts';

it('keeps docs/reference.md as `npm run reference` would write it', () => {
  expect(readFileSync('docs/reference.md', 'utf8').replaceAll('\r\n', '\n')).toBe(referencePage());
});

it.each(ANALYSES.map(({ id }) => id))('has a manual page for %s', (id) => {
  expect(existsSync(`docs/analyses/${id}.md`)).toBe(true);
});
