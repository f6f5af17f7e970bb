import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeSignalDays } from '../signal-files.ts';
import { expect, test } from './app.ts';

test('imports signals without units, mends their match, lassoes an area and tests its pairs', async ({
  app,
  page,
}) => {
  const folder = join(app.home, 'days');
  mkdirSync(folder);
  const [first, second] = writeSignalDays(folder);
  await app.preview(first);
  await app.button('Import').click();
  await expect(app.chart('signal')).toBeVisible();
  await app.button('Add a session').click();
  await page.getByRole('menuitem', { name: 'Import a recording…' }).click();
  await app.type('Name or path', second);
  await app.button('Import').click();
  await expect(page.getByRole('heading', { name: 'day-2' })).toBeVisible();

  await app.button('Analyse').click();
  await expect(app.field('Method')).not.toHaveValue('psth');
  await app.ask('multi-session-edges');
  await expect(app.field('Bin width')).toHaveCount(0);
  await app.button('See 11 matched').click();
  await expect(page.getByRole('dialog')).toContainText('Left out: no match in day-2');
  await app.type('Match c11 as', 'spare');
  await expect(page.getByRole('dialog')).toContainText('12 names are in every session');
  await app.expectAccessible();
  await app.button('Done').click();

  await app.button('With one end in: pick on the map').click();
  const box = await page.getByRole('dialog').locator('canvas').boundingBox();
  if (!box) throw new Error('The map is not drawn');
  await page.mouse.move(box.x + 2, box.y + 2);
  await page.mouse.down();
  for (const [across, down] of [
    [0.5, 0],
    [0.5, 1],
    [0, 1],
  ])
    await page.mouse.move(box.x + across * box.width, box.y + down * box.height, { steps: 3 });
  await page.mouse.up();
  await app.button('Use these').click();
  await expect(app.field('With one end in')).toHaveValue('A');
  await app.type('And the other in', 'B');
  expect(await app.run()).toMatch(/^Over 2 sessions, 1 of 36 chosen pairs in LFP is directly coupled/);
  expect(String(await app.exportChart('map', 'CSV of what is drawn'))).toMatch(/\nc2,c9,0\.3/);
});

test('draws a signal under the raster, zooms both, and filters and exports it', async ({ app, page }) => {
  const [signal] = writeSignalDays(app.home);
  writeFileSync(join(app.home, 'spikes.csv'), 'unit,time\na,1\nb,20\na,59.9\n');
  await app.preview(join(app.home, 'spikes.csv'));
  await app.button(/other options/).click();
  await app.button('Choose a signal file').click();
  await app.type('Name or path', signal);
  await expect(page.getByRole('dialog')).toContainText('12 channels of LFP at 500 Hz');
  await app.confirmImport();
  const box = await app.chart('session').locator('canvas').boundingBox();
  if (!box) throw new Error('The raster is not drawn');
  await page.mouse.move(box.x + 300, box.y + 20);
  await page.mouse.down();
  await page.mouse.move(box.x + 320, box.y + 20);
  await page.mouse.up();
  await expect(app.button('Show all', app.chart('signal'))).toBeVisible();
  await app.field('Use channel c0').uncheck();
  await app.type('Signal below', '30');
  await expect(app.chart('signal')).toContainText('LFP, below 30 Hz');
  const rows = String(await app.exportChart('signal', 'CSV of what is drawn'))
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(','));
  expect(new Set(rows.map(([channel]) => channel)).size).toBe(11);
  expect(Number(rows.at(-1)?.[1]) - Number(rows[0][1])).toBeLessThan(3);
});

test('says which analyses a session can’t give, and unfolds the field that a run failed on', async ({
  app,
  page,
}) => {
  const rows = Array.from({ length: 100 }, (_, spike) => `${'ab'[spike % 2]},${(spike ** 1.2).toFixed(4)}`);
  writeFileSync(join(app.home, 'slow.csv'), `unit,time_s\n${rows.join('\n')}\n`);
  await app.preview(join(app.home, 'slow.csv'));
  await app.confirmImport();
  await app.button('Analyse').click();
  await expect(app.button(/^Spike–field coupling/)).toContainText('Needs a continuous signal');
  await expect(app.button(/^Tuning curves/)).toContainText('Needs trials');
  await expect(app.button(/^Bursts/)).not.toContainText('Needs');
  await app.button(/^Smoothly changing networks/).click();
  await expect(app.field('Lowest rate')).toBeHidden();
  await app.button('Run').click();
  await expect(page.getByText('reduce “Lowest rate”')).toBeVisible();
  await expect(app.field('Lowest rate')).toBeVisible();
});
