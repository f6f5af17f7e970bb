#!/usr/bin/env node
import module from 'node:module';
import { onProjectNode } from '../scripts/bootstrap.js';

await onProjectNode(async () => {
  module.enableCompileCache();
  const { main } = await import('../engine/cli/main.ts');
  return main(process.argv.slice(2));
});
