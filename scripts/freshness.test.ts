import { mkdirSync, mkdtempSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeEach, expect, it } from 'vitest';
import { fingerprint, isBuilt, STAMP } from './freshness.js';

const root = mkdtempSync(join(tmpdir(), 'spikeweave-test-'));
const source = join(root, 'analysis/rates/rate.ts');

function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

beforeEach(() => {
  for (const folder of ['db', 'docs', 'electron', 'engine', 'figures', 'renderer', 'scripts'])
    mkdirSync(join(root, folder), { recursive: true });
  write(source, 'export const rate = 1;');
  write(join(root, STAMP), fingerprint(root));
});
afterAll(() => rmSync(root, { recursive: true }));

it.each([
  [
    'a source is rewritten under an older date',
    () => {
      write(source, 'export const rate = 10;');
      utimesSync(source, 0, 0);
    },
  ],
  ['a source is deleted', () => rmSync(source)],
  ['a source is moved', () => renameSync(source, join(root, 'analysis/rate.ts'))],
  ['the packages change', () => write(join(root, 'package-lock.json'), '{}')],
  ['the build did not end', () => rmSync(join(root, STAMP))],
])('a build is out of date if %s', (_, change) => {
  expect(isBuilt(root)).toBe(true);
  change();
  expect(isBuilt(root)).toBe(false);
});

it('a build outlasts a change to a test', () => {
  write(join(root, 'analysis/rates/rate.test.ts'), '');
  expect(isBuilt(root)).toBe(true);
});
