/** From a question to a recommended method, and on to its checks. */
import { hasRecordings, recording } from '../recordings.ts';
import { expect, test } from './app.ts';

test.skip(!hasRecordings, 'The public recordings are absent.');

test('a network is recommended, checked on surrogates, and compared with another', async ({ app, page }) => {
  await app.preview(recording('cockroach-antennal-lobe/e070528-spontaneous.csv'));
  await app.confirmImport();
  await app.button('Analyse').click();
  const advice = app.region('Which method?');
  await advice.getByRole('combobox').selectOption('trial');
  await expect(advice.getByRole('status')).toContainText('No trials are selected');
  await advice.getByRole('combobox').selectOption('drive');
  await expect(advice.getByRole('row').first()).toContainText('Recommended');
  await app.expectAccessible();
  await app.button('Hawkes network', advice).click();
  await app.run();

  await app.choose(app.button('Check'), /Check on surrogates/);
  await expect(app.field('Analysis')).toHaveValue('hawkes');
  await app.type('Surrogates', '4');
  await app.button('Run').click();
  await expect(page.getByTestId('summary')).toContainText('4 surrogates give', { timeout: 60_000 });
  await expect(app.chart('fdr')).toBeVisible();

  await app.ask('synapses');
  await app.run();
  await app.choose(app.button('Check'), /Comparison/);
  await page.getByRole('checkbox', { name: /^Hawkes network, / }).check();
  await app.button('Run').click();
  await expect(page.getByTestId('summary')).toContainText('The 2 lagged networks');
  await expect(app.chart('consensus-lagged')).toBeVisible();
});
