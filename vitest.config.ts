import { availableParallelism } from 'node:os';
import { defaultExclude, defineConfig } from 'vitest/config';
import { useCompileCache } from './engine/jobs/compile-cache.ts';

// For the threads that tests start, which load the sources.
useCompileCache();

const limits = { testTimeout: 300_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // The default leaves a core idle, which doubles the time on a machine with two.
    maxWorkers: Math.min(8, availableParallelism()),
    projects: [
      // Pure computation leaves nothing behind for the next file, so its modules are loaded once.
      { test: { ...limits, name: 'analysis', include: ['analysis/**/*.test.ts'], isolate: false } },
      {
        test: {
          ...limits,
          name: 'rest',
          include: ['**/*.test.ts'],
          exclude: [...defaultExclude, 'analysis/**'],
        },
      },
    ],
  },
});
