import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['**/*.test.ts'],
    // The default leaves a core idle, which doubles the time on a machine with two.
    maxWorkers: Math.min(8, availableParallelism()),
    testTimeout: 300_000,
    hookTimeout: 120_000,
  },
});
