// Needs Chromium: on the PATH, or named by CHROMIUM. With SCREENSHOTS naming a folder, it saves every page there.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { boot, projectRoot, serve, tempFolder } from '../support/app.js';
import { faultsOf } from '../support/packed-project.js';
import { startServer } from '../support/process.js';

/** `faults` holds what the policy blocked, what scripts threw, and requests to other sites. */
async function open(t, origin) {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const page = await browser.newPage();
  const faults = [];
  page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => request.url().startsWith(origin) || faults.push(request.url()));
  return { page, faults };
}

test('a visitor signs up, logs in and adds a wish with a picture in a real browser, a friend reserves it, and the admin removes it', async (t) => {
  const origin = await startServer(t, 'examples/wishlist/server.js', {
    cwd: projectRoot,
    env: { PORT: '0', APPLICATION_ENV: 'testing', DATA_PATH: tempFolder(t) },
  });
  const { page, faults } = await open(t, origin);
  const title = 'Två <b>kites</b> & a "string"';

  await page.goto(origin);
  await page.getByText('Nobody has made a wish yet.').waitFor();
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
  assert.equal(await page.locator('#form-title--hint').textContent(), `${80 - title.length} characters left`);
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
  await page.getByText('You have reserved this wish.').waitFor();
  // The focus has moved to the button that undoes it.
  await page.keyboard.press('Enter');
  await page.getByText('You have taken your reservation back.').waitFor();
  await page.keyboard.press('Enter');
  await page.getByText('You have reserved this wish.').waitFor();
  assert.equal(await page.evaluate(() => globalThis.isSamePage), true);
  await page.reload();
  await page.getByText('Reserved by bo.').waitFor();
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
  assert.deepEqual(faults, []);
});

test('every page passes axe and fits the screen, on a phone and a desktop, light and dark', async (t) => {
  const resources = { db: { params: { dbname: ':memory:' } }, session: { store: 'memory' } };
  const app = await boot(t, { root: join(projectRoot, 'examples/wishlist/application'), resources });
  for (let at = 0; at < 14; at++) await app.services.wishes.add({ owner: 'otter', title: `Pebble ${at}`, note: '' });
  const origin = await serve(t, app);
  const { page, faults } = await open(t, origin);
  const press = (name) => page.getByRole('button', { name }).click();
  const follow = (name) => page.getByRole('link', { name }).click();
  const fill = async (fields) => {
    for (const [label, text] of Object.entries(fields)) await page.getByLabel(label).fill(text);
  };
  async function inspect(name, text) {
    await page.locator('main').getByText(text).first().waitFor();
    faults.push(...(await faultsOf(page, name)));
  }

  await page.goto(origin);
  await inspect('home', 'A red kite');
  for (const key of ['Tab', 'Enter', 'Tab']) await page.keyboard.press(key);
  assert.equal(await page.locator(':focus').textContent(), 'Start your list');
  await page.keyboard.press('Enter');
  await fill({ Name: 'no spaces', Password: 'short' });
  // The browser would stop this password itself, and the server's errors are to be inspected.
  assert.equal(await page.locator('main input:invalid').getAttribute('name'), 'password');
  await page.locator('main form').evaluate((it) => (it.noValidate = true));
  await press('Create my account');
  await inspect('sign-up', 'Use 10 to 200 characters.');
  await page.locator('.error-summary:focus').waitFor();
  await fill({ Name: 'sample1', Password: 'long enough' });
  await press('Create my account');
  await inspect('empty-list', 'Welcome, sample1.');

  await follow('Add a wish');
  await fill({ 'What do you wish for?': ' ' });
  await page.getByLabel('Picture').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('a') });
  await press('Add it');
  await inspect('add', 'Say what you wish for.');
  await fill({ 'What do you wish for?': 'W'.repeat(80) });
  await press('Add it');
  await page.getByText('Remove this wish').click();
  await inspect('own-wish', 'Your wish is on your list.');

  await press('Log out');
  await page.getByText('You are logged out.').waitFor();
  await follow('A red kite');
  await inspect('guest-wish', 'Log in to reserve');
  await follow('Log in to reserve');
  await fill({ Name: 'sample1', Password: 'wrong' });
  await press('Log in');
  await inspect('login', 'The name or the password is wrong.');
  await fill({ Password: 'long enough' });
  await press('Log in');
  await press('Reserve');
  await inspect('wish', 'You have reserved this wish.');

  for (const [name, path, text] of [
    ['list', '/otter', 'Reserved'],
    ['admin', '/admin', 'A red kite'],
    ['audit', '/audit', 'POST /wishes/reserve'],
    ['404', '/no-such-page', 'Not Found'],
  ]) {
    await page.goto(origin + path);
    await inspect(name, text);
  }
  await follow('Back to all wishes');
  await page.getByText('Get what you wish for').waitFor();
  await press('Use the notebook theme');
  await page.locator('.notebook').first().waitFor();
  await inspect('notebook', 'A red kite');
  assert.deepEqual(faults, []);
});
