/** The engine as Electron's utility process. Its one argument is a project to open. */
import { join } from 'node:path';
import type { ShellMessage } from '../engine/api/types.ts';
import { useCompileCache } from '../engine/jobs/compile-cache.ts';

useCompileCache();
const { startEngine } = await import('../engine/engine.ts');

const tell = (message: ShellMessage): void => process.parentPort.postMessage(message);

const engine = await startEngine({
  windowFolder: join(import.meta.dirname, '../renderer'),
  launch: { paths: process.argv.slice(2), options: {} },
  onState: ({ project, recent }) =>
    tell({ project: project && { name: project.name, path: project.path }, recent }),
});
// The shell's only message asks the engine to stop.
process.parentPort.once('message', () => void engine.close().finally(() => process.exit()));
tell({ url: engine.url });
