/** The desktop shell. It needs Electron's binary and a display, and is skipped without them. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron, expect, test } from '@playwright/test';

// Loading the package would start a download, so its record of the binary is read instead.
const record = 'node_modules/electron/path.txt';
const binary = existsSync(record) ? join('node_modules/electron/dist', readFileSync(record, 'utf8')) : '';
const hasDisplay =
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

test('the shell opens files, keeps to one instance and restarts its engine', async () => {
  test.skip(!existsSync(binary), 'Electron has not been downloaded; `npm start` does that.');
  test.skip(!hasDisplay, 'There is no display.');
  const home = mkdtempSync(join(tmpdir(), 'spikeweave-test-'));
  const [first, second] = ['first.csv', 'second.csv'].map((name) => join(home, name));
  for (const path of [first, second]) writeFileSync(path, 'unit,time\na,0.5\na,1.5\nb,1\n');
  const args = [
    '.',
    `--user-data-dir=${join(home, 'profile')}`,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
  const env = { ...process.env, SPIKEWEAVE_HOME: home };
  const shell = await _electron.launch({ executablePath: binary, args, env });
  try {
    const page = await shell.firstWindow();
    await expect(page.getByRole('heading', { name: 'Drop a recording here' })).toBeVisible();
    expect(await page.evaluate('[typeof require, typeof process]')).toEqual(['undefined', 'undefined']);

    await shell.evaluate(({ dialog, Menu }, path) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
      const file = Menu.getApplicationMenu()?.items.find((item) => item.label === '&File');
      file?.submenu?.items[0].click();
    }, first);
    await page.getByRole('button', { name: 'Import', exact: true }).click();
    await expect(page.getByRole('heading', { name: 'first', exact: true })).toBeVisible();

    expect(spawnSync(binary, [...args, second], { env, timeout: 60_000 }).status).toBe(0);
    await page.getByRole('button', { name: 'Import', exact: true }).click();
    await expect(page.getByRole('heading', { name: 'second', exact: true })).toBeVisible();

    await shell.evaluate(({ app }) => {
      const engine = app.getAppMetrics().find(({ name }) => name === 'Spikeweave engine');
      if (engine) process.kill(engine.pid, 'SIGKILL');
    });
    await expect(page.getByText('The engine stopped and was started again')).toBeVisible();
    await expect(page.getByRole('region', { name: 'Sessions' }).getByRole('listitem')).toHaveCount(2);
  } finally {
    await shell.close();
    rmSync(home, { recursive: true, force: true });
  }
});
