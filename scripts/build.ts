/** Builds `dist/` if a source has changed: the window, and the engine and shell as JavaScript. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fingerprint, isBuilt, STAMP } from './freshness.js';
import { thirdPartyNotices } from './notices.ts';

const ROOT = join(import.meta.dirname, '..');

if (!isBuilt(ROOT)) {
  console.error('Building the application.');
  const sources = fingerprint(ROOT);
  const [{ build }, { bundleEngine }, { Resvg }] = await Promise.all([
    import('vite'),
    import('./bundle.ts'),
    import('@resvg/resvg-js'),
  ]);
  process.chdir(ROOT);
  for (const old of [STAMP, 'dist']) rmSync(old, { recursive: true, force: true });
  await build({ configFile: 'vite.config.ts' });
  await bundleEngine(ROOT);
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', thirdPartyNotices(ROOT));
  writeFileSync('dist/icon.png', new Resvg(readFileSync('renderer/public/icon.svg')).render().asPng());
  writeFileSync(STAMP, sources);
}
