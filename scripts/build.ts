/** Builds `dist/` if a source is newer than it: the window with Vite, and the engine and shell as JavaScript for Electron and the package. */
import { execFileSync } from 'node:child_process';
import { globSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Resvg } from '@resvg/resvg-js';
import { thirdPartyNotices } from './notices.ts';

const ROOT = join(import.meta.dirname, '..');
const STAMP = join(ROOT, 'dist/.built');
const SOURCES = [
  '{analysis,db,electron,engine,figures,renderer}/**',
  'docs/**/*.md',
  'index.ts',
  'package*.json',
  'tsconfig*.json',
  'vite.config.ts',
];

const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;
const built = changedAt(STAMP);

if (globSync(SOURCES, { cwd: ROOT }).some((path) => changedAt(join(ROOT, path)) > built)) {
  console.error('Building the application.');
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
  for (const tool of [
    ['vite/bin/vite.js', 'build'],
    ['typescript/bin/tsc', '-p', 'tsconfig.build.json'],
  ]) {
    execFileSync(process.execPath, [join(ROOT, 'node_modules', tool[0]), ...tool.slice(1)], {
      cwd: ROOT,
      stdio: 'inherit',
    });
  }
  writeFileSync(join(ROOT, 'dist/THIRD-PARTY-NOTICES.txt'), thirdPartyNotices(ROOT));
  writeFileSync(
    join(ROOT, 'dist/icon.png'),
    new Resvg(readFileSync(join(ROOT, 'renderer/public/icon.svg'))).render().asPng(),
  );
  writeFileSync(STAMP, '');
}
