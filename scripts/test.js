/** `npm test`: installs and builds what is missing, then runs the unit, command-line and window tests. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { onProjectNode } from './bootstrap.js';

const STEPS = [
  ['scripts/build.ts'],
  ['node_modules/vitest/vitest.mjs', 'run'],
  ['node_modules/@playwright/test/cli.js', 'test'],
];

await onProjectNode(async () => {
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  const failed = STEPS.some(
    (words) => spawnSync(process.execPath, words, { cwd, stdio: 'inherit' }).status !== 0,
  );
  return failed ? 1 : 0;
});
