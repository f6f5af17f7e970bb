import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vite';

export default defineConfig({
  root: 'renderer',
  // Relative addresses keep the engine's secret, the first part of the path, on every request.
  base: './',
  plugins: [svelte({ configFile: false })],
  logLevel: 'warn',
  build: {
    license: { fileName: 'licences.md' },
    rolldownOptions: { checks: { bundlerTimings: false } },
    outDir: '../dist/renderer',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
  },
});
