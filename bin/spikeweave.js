#!/usr/bin/env node
import { IS_CHECKOUT, onProjectNode, ROOT } from '../scripts/bootstrap.js';

await onProjectNode(async () => {
  // The sources start more slowly than the build, but are never out of date.
  const isStale = IS_CHECKOUT && !(await import('../scripts/freshness.js')).isBuilt(ROOT);
  const [cache, commands] = isStale
    ? ['../engine/jobs/compile-cache.ts', '../engine/cli/main.ts']
    : ['../dist/engine/compile-cache.js', '../dist/engine/main.js'];
  (await import(cache)).useCompileCache();
  return (await import(commands)).main(process.argv.slice(2));
});
