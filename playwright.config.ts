import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'test/window',
  testMatch: '*.spec.ts',
  globalSetup: './test/window/find-browser.ts',
  // Each test runs an engine of its own, which uses every core.
  workers: 1,
  timeout: 240_000,
  expect: { timeout: 30_000 },
  reporter: 'list',
  use: { viewport: { width: 1440, height: 900 }, actionTimeout: 30_000, screenshot: 'only-on-failure' },
});
