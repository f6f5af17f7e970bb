import { expect, test } from './app.ts';

test('the manual opens in the window, and its links lead to their pages and headings', async ({
  app,
  page,
}) => {
  await app.button('Help').click();
  const [help, address] = [page.getByRole('dialog', { name: 'Help' }), page.url()];
  await expect(help.getByRole('heading', { level: 1 })).toHaveText('Tutorial');
  await app.expectAccessible();
  await help.getByRole('link', { name: 'which analysis answers your question' }).click();
  await help.getByRole('link', { name: 'surrogates' }).first().click();
  await help.getByRole('link', { name: 'Validation' }).click();
  await expect(help.getByRole('heading', { name: 'surrogates', exact: true })).toBeInViewport();
  await app.button('Back').click();
  await expect(help.getByRole('heading', { level: 1 })).toHaveText('Check on surrogates');
  expect(page.url()).toBe(address);
});
