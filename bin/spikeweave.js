#!/usr/bin/env node
import { onProjectNode } from '../scripts/bootstrap.js';

await onProjectNode(async () => {
  (await import('../engine/jobs/compile-cache.ts')).useCompileCache();
  const { main } = await import('../engine/cli/main.ts');
  return main(process.argv.slice(2));
});
