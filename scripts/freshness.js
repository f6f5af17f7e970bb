/** Whether a checkout's `dist/` was built from its sources as they now are. The launcher asks at every start. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const FOLDERS = ['analysis', 'db', 'docs', 'electron', 'engine', 'figures', 'renderer', 'scripts'];
const FILES = ['index.ts', 'package.json', 'package-lock.json', 'tsconfig.json', 'vite.config.ts'];

/** Holds the fingerprint that the sources had when the build began. */
export const STAMP = 'dist/.built';

/**
 * Changes when a source is added, removed or written, even with an older date.
 * @param {string} root
 * @returns {string}
 */
export function fingerprint(root) {
  const paths = FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
      .filter((entry) => !entry.isDirectory() && !entry.name.endsWith('.test.ts'))
      .map(({ parentPath, name }) => join(parentPath, name)),
  );
  const stamps = [...FILES.map((name) => join(root, name)), ...paths].map((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return `${path} ${stats?.size} ${stats?.ctimeMs}`;
  });
  return createHash('sha256').update(stamps.join('\n')).digest('hex');
}

/**
 * @param {string} root
 * @returns {boolean}
 */
export function isBuilt(root) {
  const stamp = join(root, STAMP);
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint(root);
}
