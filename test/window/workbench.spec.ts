/** The window on the simulated example and on small files made here. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { unzipSync } from 'fflate';
import { simulateExample } from '../../analysis/simulate/example.ts';
import { expect, test } from './app.ts';

async function drop(page: Page, name: string, text: string) {
  // The window takes drops once it has reached the engine, which is when its footer appears.
  await page.getByRole('contentinfo').waitFor();
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent('body', 'drop', { dataTransfer });
}

test("the example's planted edges are found, and a picked edge is picked everywhere", async ({
  app,
  page,
}) => {
  await app.expectAccessible();
  await app.openExample();
  await app.expectAccessible();
  await app.ask('hawkes');
  await app.run();
  await app.expectAccessible();

  const { source, target, weight } = simulateExample().truth.edges;
  const planted = Array.from(
    weight as Float64Array,
    (value, row) => `${source[row]},${target[row]},${Math.sign(value)}`,
  );
  const drawn = String(await app.exportChart('map', /^CSV/))
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const found = drawn
    .filter(([from, to]) => from !== to)
    .map(([from, to, value]) => `${from},${to},${Math.sign(Number(value))}`);
  expect(found).toEqual(expect.arrayContaining(planted));
  // At a false discovery rate of 5%, four false edges beside fifteen true ones come by chance in under 2% of runs.
  expect(found.length - planted.length).toBeLessThan(4);

  await app.button('Tables').click();
  const row = app
    .region('Table edges')
    .getByRole('row')
    .filter({ hasText: /^u13\s*u09/ });
  await row.click();
  await app.button('Charts').click();
  await expect(page.getByRole('heading', { name: /u13 to u09/ })).toBeVisible();
  await expect(app.region('Units').locator('[aria-current=true]')).toContainText('u09');

  const archive = unzipSync(await app.exportResult(/ZIP/));
  expect(Object.keys(archive)).toEqual(
    expect.arrayContaining(['figure.pdf', 'map.png', 'edges.csv', 'methods.txt']),
  );
});

test('results can be cancelled, renamed, deleted and brought back, and a project saved as a copy', async ({
  app,
  page,
}) => {
  await app.openExample();
  await app.ask('goodness-of-fit');
  await app.button('Run').click();
  await app.button('Cancel').click();
  await expect(page.getByRole('heading', { name: 'What do you want to know?' })).toBeVisible();

  await app.ask('hawkes');
  await app.type('Longest lag', '-3');
  await expect(page.getByRole('alert')).toContainText('Longest lag must be a time');
  await expect(app.button('Run')).toBeDisabled();
  await app.type('Longest lag', '10');
  await app.field('Use all units').uncheck();
  for (const unit of ['u02', 'u04']) await app.field(`Use ${unit}`).check();
  await app.run();
  await app.button('Methods').click();
  await expect(app.region('Command')).toContainText(/--units u02,u04 .*--max-lag 0.01 /);

  const results = app.region('Results');
  const choose = async (item: string) => {
    await app.button(/^Rename or delete/).click();
    await page.getByRole('menuitem', { name: item }).click();
  };
  await choose('Rename…');
  await app.type('Name', '<i>two</i> units');
  await choose('Delete');
  await expect(results).toContainText('None yet');
  await app.button('Undo').click();
  await expect(results.getByRole('listitem')).toHaveText(['<i>two</i> units']);

  await app.button('Example (simulated)').click();
  await page.getByRole('menuitem', { name: 'Save project as…' }).click();
  await app.type('Name or path', join(app.home, 'copy'));
  await expect(page).toHaveTitle('copy – Spikeweave');
  await expect(results.getByRole('listitem')).toHaveText(['<i>two</i> units']);
});

test('a dropped file is previewed, names stay text, and a bad file changes nothing', async ({
  app,
  page,
}) => {
  const names = ['=1+1', '<b>x</b>', '../x', '神経 1'];
  await drop(
    page,
    'names.csv',
    ['unit,time', ...names.flatMap((name) => [`${name},0.5`, `${name},1.5`])].join('\n'),
  );
  await expect(page.getByRole('dialog')).toContainText('4 units, with 8 spikes');
  await app.expectAccessible();
  await app.confirmImport();
  for (const name of names) await expect(app.region('Units').getByText(name, { exact: true })).toBeVisible();

  const project = join(app.home, 'names.spikeweave');
  const before = readFileSync(project);
  await drop(page, 'wrong.csv', 'unit,time\na,0.5\na,soon\n');
  await expect(page.getByRole('alert')).toContainText(/wrong\.csv.*line 3.*soon/);
  await expect(app.button('Import')).toBeDisabled();
  await page.keyboard.press('Escape');
  await drop(page, 'broken.spikeweave', 'not a project');
  await expect(page.getByRole('alert')).toContainText('broken.spikeweave');
  await expect(page).toHaveTitle('names – Spikeweave');
  expect(readFileSync(project).equals(before)).toBe(true);
});

test('a recording named on the command line is offered, and its raster zooms', async ({ app, page }) => {
  const path = join(app.home, 'given.csv');
  writeFileSync(
    path,
    ['unit,time', ...Array.from({ length: 100 }, (_, spike) => `a,${100 * spike + 50}`)].join('\n'),
  );
  await page.goto('about:blank');
  await app.stop();
  await app.start(path, '--time-unit', 'ms');
  await app.confirmImport();
  const drawnSpikes = async () => String(await app.exportChart('session', /^CSV/)).match(/spike/g)?.length;
  expect(await drawnSpikes()).toBe(100);

  const canvas = app.chart('session').getByRole('application');
  const width = (await canvas.boundingBox())?.width ?? 0;
  await canvas.dragTo(canvas, {
    sourcePosition: { x: width * 0.4, y: 20 },
    targetPosition: { x: width * 0.6, y: 20 },
  });
  await expect(app.button('Show all')).toBeVisible();
  expect(Math.abs(Number(await drawnSpikes()) - 21)).toBeLessThanOrEqual(2);
});
