/** The engine, the library and the shell as a few files, which load several times faster than their modules one by one. */
import { build } from 'vite';
import type { Rolldown } from 'vite';

/** These read binaries or data from beside their own files, or must be the same copy as such a package uses. */
const LEFT_IN_PLACE = [
  '@resvg/resvg-js',
  'better-sqlite3',
  'electron',
  'fontkit',
  'h5wasm',
  'open',
  'pdfkit',
  'subset-font',
];

/** Threads are started by file name, from the folder that the shared chunks are in. */
const ENTRIES = {
  index: 'index.ts',
  'engine/main': 'engine/cli/main.ts',
  'engine/compile-cache': 'engine/jobs/compile-cache.ts',
  'engine/job-worker': 'engine/jobs/job-worker.ts',
  'engine/task-worker': 'engine/jobs/task-worker.ts',
  'electron/main': 'electron/main.ts',
  'electron/engine-entry': 'electron/engine-entry.ts',
};

async function bundle(
  root: string,
  input: Record<string, string>,
  output: Rolldown.OutputOptions,
): Promise<void> {
  await build({
    root,
    configFile: false,
    logLevel: 'warn',
    ssr: { noExternal: true, external: LEFT_IN_PLACE },
    build: {
      ssr: true,
      target: 'node24',
      emptyOutDir: false,
      rolldownOptions: {
        input,
        checks: { bundlerTimings: false },
        // V8 folds a module's constants into hot loops, but not its variables.
        output: { ...output, topLevelVar: false },
      },
    },
  });
}

export async function bundleEngine(root: string): Promise<void> {
  await bundle(root, ENTRIES, { entryFileNames: '[name].js', chunkFileNames: 'engine/[name]-[hash].js' });
  await bundle(
    root,
    { 'electron/preload': 'electron/preload.cts' },
    { format: 'cjs', entryFileNames: '[name].cjs' },
  );
}
