/** Starts the application that `npm run dist` has built, and runs an analysis in its window. */
import { spawn } from 'node:child_process';
import { globSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, expect } from '@playwright/test';
import { App } from '../window/app.ts';

const [binary] = globSync([
  'release/linux*-unpacked/spikeweave',
  'release/win*-unpacked/Spikeweave.exe',
  'release/mac*/Spikeweave.app/Contents/MacOS/Spikeweave',
]);
if (!binary) throw new Error('There is no built application in release/. Run `npm run dist` first.');

// The fuses turn off Node's inspector, which Playwright's own launcher needs.
const home = mkdtempSync(join(tmpdir(), 'spikeweave 試 '));
const words = [
  '--remote-debugging-port=0',
  `--user-data-dir=${join(home, 'profile')}`,
  ...process.argv.slice(2),
];
const shell = spawn(binary, words, {
  env: { ...process.env, SPIKEWEAVE_HOME: home },
  stdio: ['ignore', 'inherit', 'pipe'],
});
try {
  const address = await new Promise<string>((found, failed) => {
    let printed = '';
    shell.stderr.on('data', (text) => {
      const match = /ws:\/\/\S+(?=\s)/.exec((printed += text));
      if (match) found(match[0]);
    });
    shell.on('exit', () => failed(new Error(printed)));
  });
  const browser = await chromium.connectOverCDP(address);
  const [context] = browser.contexts();
  const app = new App(context.pages()[0] ?? (await context.waitForEvent('page')));
  await app.openExample();
  await app.ask('hawkes');
  expect(await app.run()).toContain('false discovery rate');
  await browser.close();
} finally {
  shell.kill();
}
