#!/usr/bin/env node
import { IS_CHECKOUT, onProjectNode } from '../scripts/bootstrap.js';

/** @type {(name: string) => string} */
const engineModule = (name) => (IS_CHECKOUT ? `../engine/${name}.ts` : `../dist/engine/${name}.js`);

await onProjectNode(async () => {
  (await import(engineModule('jobs/compile-cache'))).useCompileCache();
  const { main } = await import(engineModule('cli/main'));
  return main(process.argv.slice(2));
});
