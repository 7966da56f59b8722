// Needs Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { projectRoot, tempFolder } from '../support/app.js';
import { startServer } from '../support/process.js';

test('a visitor signs up, logs in and adds a wish with a picture in a real browser, a friend reserves it, and the admin removes it', async (t) => {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const origin = await startServer(t, 'examples/wishlist/server.js', {
    cwd: projectRoot,
    env: { PORT: '0', APPLICATION_ENV: 'testing', DATA_PATH: tempFolder(t) },
  });
  const page = await browser.newPage();
  const blocked = [];
  page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && blocked.push(message.text()));
  const title = 'Två <b>kites</b> & a "string"';

  await page.goto(origin);
  assert.equal(await page.locator('header').evaluate((it) => globalThis.getComputedStyle(it).display), 'flex');
  const enter = async (button, name = 'ada') => {
    await page.getByLabel('Name').fill(name);
    await page.getByLabel('Password').fill('long enough');
    await page.getByRole('button', { name: button }).click();
  };
  await page.getByRole('link', { name: 'Sign up' }).click();
  await enter('Create my account');
  await page.getByRole('button', { name: 'Log out' }).click();
  await page.getByRole('link', { name: 'Log in' }).waitFor();
  await page.getByRole('link', { name: 'Add a wish' }).click();
  await enter('Log in');
  await page.getByLabel('What do you wish for?').fill(title);
  assert.equal(await page.locator('#left').textContent(), `${80 - title.length} characters left`);
  const buffer = await page.screenshot({ clip: { x: 0, y: 0, width: 64, height: 48 } });
  await page.getByLabel('Picture').setInputFiles({ name: '凧.png', mimeType: 'image/png', buffer });
  await page.getByRole('button', { name: 'Add it' }).click();
  await page.waitForURL('**/wish/*');
  assert.equal(await page.locator('h1').textContent(), title);
  assert.equal(await page.getByRole('img').evaluate((it) => it.naturalWidth), 64);

  await page.getByRole('button', { name: 'Log out' }).click();
  await page.getByRole('link', { name: 'Sign up' }).click();
  await enter('Create my account', 'bo');
  await page.waitForURL('**/list/bo');
  await page.goto(`${origin}/ada`);
  await page.getByRole('link', { name: title }).click();
  await page.waitForURL('**/wish/*');
  await page.evaluate(() => (globalThis.isSamePage = true));
  await page.getByRole('button', { name: 'Reserve' }).click();
  await page.getByText('Reserved by bo.').waitFor();
  assert.equal(await page.evaluate(() => globalThis.isSamePage), true);
  await page.getByRole('button', { name: 'Log out' }).click();
  await page.getByRole('link', { name: 'Log in' }).click();
  await enter('Log in');

  await page.getByRole('link', { name: 'All wishes', exact: true }).click();
  await page.getByRole('button', { name: 'Use the notebook theme' }).click();
  await page.locator('.notebook').getByRole('link', { name: title }).waitFor();

  await page.getByRole('link', { name: 'Admin' }).click();
  const remove = page.getByRole('button', { name: `Remove ${title}` });
  await remove.click();
  await remove.waitFor({ state: 'detached' });

  await page.getByRole('link', { name: 'Audit trail' }).click();
  await page.getByRole('cell', { name: 'POST /wishes/add' }).waitFor();
  await page.waitForLoadState();
  assert.equal(
    await page.locator('.audit').evaluate((it) => globalThis.getComputedStyle(it).borderCollapse),
    'collapse',
  );

  await page.getByRole('link', { name: 'Admin' }).click();
  await page.getByRole('link', { name: 'error page' }).click();
  await page.getByRole('heading', { name: 'Internal Server Error' }).waitFor();
  assert.doesNotMatch(await page.content(), /on purpose/);
  assert.deepEqual(blocked, []);
});
