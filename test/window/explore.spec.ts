/** Looking at a recording on a small screen, mostly by keyboard. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import type { App } from './app.ts';
import { expect, test } from './app.ts';

test.use({ viewport: { width: 1280, height: 720 } });

/** Twenty trials of 2 s, one every 5 s. Unit k fires k spikes, 0.1 s apart, from each trial's `go`, which comes earlier each time. */
async function openTask(app: App) {
  const trials = Array.from({ length: 20 }, (_, trial) => ({
    start: 5 * trial,
    stop: 5 * trial + 2,
    condition: trial % 2 ? 'right' : 'left',
    go: 5 * trial + 1 - trial / 32,
  }));
  const spikes = [1, 2, 3].flatMap((unit) =>
    trials.flatMap(({ go }) =>
      Array.from({ length: unit }, (_, spike) => ({ unit: `u${unit}`, time: go + 0.01 + spike / 10 })),
    ),
  );
  const units = [1, 2, 3].map((unit) => ({ unit: `u${unit}`, area: unit < 3 ? 'V1' : 'V2' }));
  for (const [name, rows] of Object.entries<object[]>({
    task: spikes,
    task_trials: trials,
    task_units: units,
  }))
    writeFileSync(join(app.home, `${name}.csv`), Papa.unparse(rows));
  await app.preview(join(app.home, 'task.csv'));
  await app.confirmImport();
}

const drawn = async (app: App, chart: string) =>
  Papa.parse<Record<string, number | string>>(String(await app.exportChart(chart, /^CSV/)), {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  }).data;
const spikesIn = async (app: App, chart: string) =>
  (await drawn(app, chart)).filter(({ mark }) => mark === 'spike');

test('responses are stepped through, aligned, sorted and filtered', async ({ app, page }) => {
  await openTask(app);
  await app.expectAccessible();
  await page.keyboard.press('ArrowDown');
  await expect(app.chart('raster')).toContainText('u2 by trial');

  await app.field('Split by').selectOption('');
  await app.field('Sort trials by').selectOption('go');
  await app.type('Only trials with', 'condition=left, #>10');
  const firsts = (await spikesIn(app, 'raster')).filter((_, spike) => spike % 2 === 0);
  expect(firsts.map(({ x }) => x)).toEqual(
    [18, 16, 14, 12, 10].map((trial) => expect.closeTo(1.01 - trial / 32, 6)),
  );
  await app.type('Only trials with', 'colour=red');
  await expect(page.getByRole('alert')).toContainText('Choose from condition, go and #');
  await app.type('Only trials with', '');

  await app.field('Align to').selectOption('go');
  await app.type('From', '-0.2');
  await app.type('To', '0.4');
  await app.type('Bin width', '100');
  const line = (await drawn(app, 'raster')).filter(({ mark }) => mark === 'line');
  expect(line.filter((_, point) => point % 2 === 0).map(({ y }) => y)).toEqual([0, 0, 10, 10, 0, 0]);

  await app.button('Population').press('Enter');
  await app.field('Colour').selectOption('rate');
  await app.expectAccessible();
  const firing = (await drawn(app, 'population')).filter(({ value }) => value === 10);
  expect(firing.map(({ y }) => y)).toEqual(['u1', 'u2', 'u2', 'u3', 'u3', 'u3']);
});

test('the timeline moves by keys and wheel, and its dragged intervals limit an analysis', async ({
  app,
  page,
}) => {
  await openTask(app);
  await app.button('Timeline').press('Enter');
  const axis = app.chart('session').getByRole('application');
  await expect(axis).toHaveAccessibleName(/from 0 to 97 s/);
  await app.expectAccessible();
  for (const key of ['+', '+', 'ArrowLeft']) await axis.press(key);
  await expect(axis).toHaveAccessibleName(/from 31.5\d* to 55.7\d* s/);
  await expect(axis).toHaveAttribute('aria-busy', 'false');
  expect(await spikesIn(app, 'session')).toHaveLength(4 * 6 + 5);
  await axis.press('Enter');
  await expect(app.field('Only within')).toHaveValue(/^31.5\d*\.\.55.7\d*$/);

  await axis.hover();
  await page.keyboard.down('Control');
  for (let turn = 0; turn < 6; turn++) await page.mouse.wheel(0, 100);
  await page.keyboard.up('Control');
  await expect(axis).toHaveAccessibleName(/from 0 to 97 s/);
  await app.chart('session').getByRole('combobox').selectOption('select');
  await axis.dragTo(axis, { sourcePosition: { x: 60, y: 60 }, targetPosition: { x: 160, y: 60 } });
  await expect(app.field('Only within')).toHaveValue(/,\d.*\.\./);

  await app.type('Only within', '0..19, 90..100');
  await app.ask('psth');
  await app.run();
  const rates = Papa.parse<{ trials: string }>(String(await app.exportResult('rates.csv')), {
    header: true,
    skipEmptyLines: true,
  }).data;
  expect(new Set(rates.map(({ trials }) => trials))).toEqual(new Set(['3']));
  await app.button('Methods').click();
  await expect(app.region('Command')).toContainText('--within 0..19,90..100');
});

test('units are filtered, labelled and kept as a group', async ({ app }) => {
  await openTask(app);
  await app.button('Unit table').press('Enter');
  await app.field('Filter the units').fill('v1, spikes>20');
  await expect(app.region('Unit table').getByRole('row')).toHaveText([/^unit/, /^u2/]);
  await app.choose(app.button('1 unit'), 'good');
  await app.field('Filter the units').fill('quality!=good');
  await expect(app.region('Unit table').getByRole('row')).toHaveCount(3);
  await app.choose(app.button('2 units'), 'Save as a group…');
  await app.type('Name', '<b>rest');
  await expect(app.region('Unit table')).toContainText('group <b>rest');
  await app.expectAccessible();
  expect(String(await app.exportResult(/^PDF/)).match(/\/Type \/Page\n/g)).toHaveLength(2);

  await app.restart();
  await app.choose(app.button('Sort or group units'), '<b>rest');
  await expect(app.region('Units')).toContainText('2 of 3');
  await expect(app.field('Use u2')).not.toBeChecked();
});
