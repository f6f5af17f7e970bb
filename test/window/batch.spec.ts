/** A result repeated on another recording, from the window. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { hasRecordings, recording } from '../recordings.ts';
import { expect, test } from './app.ts';

test.skip(!hasRecordings, 'The public recordings are absent.');

test('a batch runs on another file, and its result joins the project', async ({ app, page }) => {
  await app.preview(recording('cockroach-antennal-lobe/e070528-spontaneous.csv'));
  await app.confirmImport();
  await app.ask('intervals');
  await app.run();
  await app.choose(page.getByRole('banner').getByRole('button').first(), /^Run on many/);
  const saved = page.waitForEvent('download');
  await app.button('Save recipe').click();
  expect((await saved).suggestedFilename()).toBe('recipe.json');

  await app.button('Add files…').click();
  await app.type('Name or path', recording('cockroach-antennal-lobe/e060817.csv'));
  await app.button('Choose a folder for the results').click();
  await app.type('Name or path', join(app.home, 'batch'));
  await app.expectAccessible();
  await app.button('Run batch').click();
  await expect(page.getByText('1 of 1 recording done.')).toBeVisible({ timeout: 60_000 });
  await expect(app.region('Results').getByRole('listitem')).toHaveCount(2);
  expect(existsSync(join(app.home, 'batch', 'report.html'))).toBe(true);
});
