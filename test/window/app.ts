/** A running Spikeweave with an empty home folder, driven as a user would drive it. */
import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { AxeBuilder } from '@axe-core/playwright';
import { test as base, expect } from '@playwright/test';
import type { Locator, Page } from '@playwright/test';

export class App {
  readonly home = mkdtempSync(join(tmpdir(), 'spikeweave-test-'));
  /** The engine's environment. */
  readonly env: NodeJS.ProcessEnv = { ...process.env, SPIKEWEAVE_HOME: this.home };
  readonly page: Page;
  private engine: ChildProcess | undefined;

  constructor(page: Page) {
    this.page = page;
  }

  async start(...words: string[]) {
    const engine = spawn(process.execPath, ['bin/spikeweave.js', 'serve', ...words], {
      env: this.env,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    this.engine = engine;
    const { value: url } = await createInterface(engine.stdout)[Symbol.asyncIterator]().next();
    if (url === undefined) throw new Error('The engine ended without giving an address');
    await this.page.goto(url);
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    if (this.engine?.kill(signal)) await once(this.engine, 'exit');
    this.engine = undefined;
  }

  /** Kills the engine outright, starts another and opens the most recent project. */
  async restart() {
    await this.stop('SIGKILL');
    await expect(this.page.getByRole('heading', { name: 'The engine has stopped' })).toBeVisible();
    await this.start();
    await this.region('Recent projects').getByRole('listitem').first().click();
  }

  button(name: string | RegExp, within: Page | Locator = this.page) {
    return within.getByRole('button', { name, exact: true });
  }

  region(name: string) {
    return this.page.getByRole('region', { name, exact: true });
  }

  field(label: string) {
    return this.page.getByLabel(label, { exact: true });
  }

  chart(id: string) {
    return this.page.locator(`[data-chart="${id}"]`);
  }

  async type(label: string, text: string) {
    await this.field(label).fill(text);
    await this.field(label).press('Enter');
  }

  /** From the welcome screen, up to the preview. */
  async preview(path: string) {
    await this.button('Open a recording…').click();
    await this.type('Name or path', path);
  }

  async confirmImport() {
    await this.button(/^Import( \d+ sessions)?$/).click();
    await this.page.locator('main [data-chart]').first().waitFor();
  }

  async openExample() {
    await this.button('Open the example').click();
    await this.page.locator('main [data-chart]').first().waitFor();
  }

  async ask(analysis: string) {
    await this.button('Analyse').click();
    const question = this.field('Question');
    for (
      let index = 0;
      (await this.field('Method').locator(`[value="${analysis}"]`).count()) === 0;
      index++
    ) {
      await question.selectOption({ index });
    }
    await this.field('Method').selectOption(analysis);
  }

  /** Resolves to the result's opening sentence. */
  async run() {
    await this.button('Run').click();
    await expect(this.page.getByTestId('summary')).toBeVisible({ timeout: 180_000 });
    await this.page.locator('[aria-busy=false] [data-chart]').first().waitFor();
    return this.page.getByTestId('summary').innerText();
  }

  async choose(menu: Locator, item: string | RegExp) {
    await menu.click();
    await this.page.getByRole('menuitem', { name: item, exact: true }).click();
  }

  /** In light and in dark. */
  async expectAccessible() {
    for (const colorScheme of ['dark', 'light'] as const) {
      await this.page.emulateMedia({ colorScheme });
      const { violations } = await new AxeBuilder({ page: this.page })
        .withTags(['wcag2a', 'wcag2aa'])
        .analyze();
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
    }
    expect(await this.page.evaluate('document.documentElement.scrollWidth - innerWidth')).toBe(0);
  }

  async download(menu: Locator, item: string | RegExp) {
    const started = this.page.waitForEvent('download');
    await this.choose(menu, item);
    return readFileSync(await (await started).path());
  }

  exportResult(item: string | RegExp) {
    return this.download(this.button('Export'), item);
  }

  exportChart(id: string, item: string | RegExp) {
    return this.download(this.button(/^Export /, this.chart(id)), item);
  }
}

/** Every test also fails on an error in the page, which includes a breach of the content security policy, and on a request to the network. */
export const test = base.extend<{ app: App }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  launchOptions: [({}, use) => use({ executablePath: process.env.SPIKEWEAVE_BROWSER }), { scope: 'worker' }],
  async app({ page }, use) {
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.stack ?? error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on(
      'request',
      (request) => /^(http:\/\/127\.0\.0\.1:|blob:|data:)/.test(request.url()) || errors.push(request.url()),
    );
    const app = new App(page);
    await app.start();
    await use(app);
    await app.stop();
    rmSync(app.home, { recursive: true });
    expect(errors).toEqual([]);
  },
});

export { expect };
