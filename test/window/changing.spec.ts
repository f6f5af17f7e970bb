/** The view of a network that changes. */
import { hasRecordings, recording } from '../recordings.ts';
import { expect, test } from './app.ts';

test.skip(!hasRecordings, 'The public recordings are absent.');

test('the slider, a click on the raster and playing all move the map, and exports follow', async ({
  app,
  page,
}) => {
  await app.preview(recording('cockroach-antennal-lobe/e060817.csv'));
  await app.confirmImport();
  await app.ask('dynamic-causal');
  await app.run();
  const [slider, title] = [
    page.getByRole('slider', { name: 'Time shown' }),
    app.chart('map').getByRole('heading'),
  ];
  const timeOf = async () => Number(/at ([\d.]+) s/.exec(await title.innerText())?.[1]);

  await slider.press('Home');
  await expect.poll(timeOf).toBeLessThan(3);
  await slider.press('End');
  await expect.poll(timeOf).toBeGreaterThan(10);
  expect(String(await app.exportChart('map', 'SVG'))).toContain(await title.innerText());
  await app.chart('raster').locator('canvas').click();
  await expect.poll(async () => Math.abs((await timeOf()) - 7)).toBeLessThan(2);

  await app.button('Play').click();
  await expect.poll(timeOf).toBeGreaterThan(9);
  await app.button('Pause').click();
  await expect(app.button('Play')).toBeVisible();
  await app.expectAccessible();
});
