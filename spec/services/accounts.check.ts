// Needs the npm registry, PostgreSQL, MariaDB, and Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { SMTPServer } from 'smtp-server';
import { until } from '../support/app.js';
import { freePort, startMariaDb, startPostgres } from '../support/databases.js';
import { faultsOf, installPacked, run, serve, useDatabase } from '../support/packed-project.js';
import { tokensSuite } from '../support/tokens-suite.js';

/** Starts an SMTP server. `nextLink` waits for a message to an address, and returns its link. */
async function startInbox(t) {
  const messages = [];
  const server = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    async onData(stream, { envelope }, done) {
      messages.push({ to: envelope.rcptTo.map((it) => it.address), source: await text(stream) });
      done();
    },
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => new Promise((resolve) => server.close(resolve)));
  async function nextLink(address) {
    await until(() => messages.length > 0);
    const { to, source } = messages.shift();
    assert.deepEqual(to, [address]);
    const decoded = source.replaceAll('=\r\n', '').replaceAll('=3D', '=');
    const [inText, inHtml] = decoded.match(/http:[^\s"<]+token=\w+/g);
    assert.equal(inHtml, inText.replaceAll('&', '&amp;'));
    return inText;
  }
  return { port: server.server.address().port, nextLink };
}

/** Signs up, logs in twice, resets and changes the password. The pages' looks are checked if `audits` is set. */
async function browse(t, browser, origin, inbox, audits) {
  const [page, other] = [await browser.newPage(), await browser.newPage()];
  t.after(() => Promise.all([page.close(), other.close()]));
  const [email, faults, referers] = ['ann@example.com', [], []];
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => referers.push(request.headers().referer));
  const press = (name) => page.getByRole('button', { name }).click();
  const follow = (name) => page.getByRole('link', { name }).click();
  async function see(words, name?) {
    await page.locator('main').getByText(words).first().waitFor();
    if (name && audits) faults.push(...(await faultsOf(page, name)));
  }
  async function logIn(page, password) {
    await page.getByLabel('Email address').fill(email);
    await page.getByLabel('Password').fill(password);
    await page.getByLabel('Remember me').check();
    await page.getByRole('button', { name: 'Log in' }).click();
  }

  await page.goto(`${origin}/account`);
  await see('New here?', 'login');
  await follow('Sign up');
  await see('confirm your address', 'sign-up');
  await page.getByLabel('Email address').fill('Ann@example.com');
  await press('Sign up');
  await see('Check your mail', 'sent');
  const firstLink = await inbox.nextLink(email);
  await press('Send it again');
  const link = await inbox.nextLink(email);
  // A mail scanner gets there first.
  assert.equal((await fetch(link)).status, 200);
  await page.goto(link);
  await see('Choose a password', 'confirm');
  await page.getByLabel('New password').fill('the first password');
  await press('Create account');
  await see('Your account is ready');
  await logIn(page, 'a wrong password');
  await see('The address or the password is wrong', 'refused');
  await logIn(page, 'the first password');
  await see('You are logged in', 'account');

  await other.goto(`${origin}/account`);
  await logIn(other, 'the first password');
  await other.getByText('You are logged in').waitFor();
  assert.ok((await other.context().cookies())[0].expires > Date.now() / 1000 + 86_400);

  await page.goto(`${origin}/auth/logout`);
  await see('Cancel', 'logout');
  await follow('Cancel');
  await see('You are logged in');
  await press('Log out');
  await see('You are logged out');
  await follow('Forgot your password?');
  await see('choose a new one', 'forgot');
  await page.getByLabel('Email address').fill(email);
  await press('Send the link');
  const resetLink = await inbox.nextLink(email);
  await page.goto(resetLink);
  await see('Choose a new password', 'reset');
  await page.getByLabel('New password').fill('the second password');
  await press('Change password');
  await see('Your password was changed');
  await other.reload();
  assert.equal(new URL(other.url()).pathname, '/auth/login');

  await logIn(page, 'the second password');
  await follow('Change your password');
  await see('Current password', 'password');
  await page.getByLabel('Current password').fill('the second password');
  await page.getByLabel('New password').fill('the third password');
  await press('Change password');
  await see('logged out everywhere else');

  for (const used of [firstLink, link, resetLink]) assert.equal((await page.goto(used)).status(), 410);
  await see('no longer works', 'expired');
  assert.doesNotMatch(referers.join(), /token/);
  assert.deepEqual(faults, []);
}

/** Two sign-up links of one address, each sent twice at once, make one account. One reset link works once. */
async function race(origin, inbox) {
  const email = 'bob@example.com';
  const post = (url, fields) => fetch(url, { method: 'POST', body: new URLSearchParams(fields), redirect: 'manual' });
  async function askForLink() {
    await post(`${origin}/auth/sign-up`, { email });
    return inbox.nextLink(email);
  }
  async function assertOneWins(links) {
    const responses = await Promise.all(links.map((link, at) => post(link, { password: `password number ${at}` })));
    const statuses = responses.map((it) => it.status);
    assert.deepEqual(statuses.toSorted(), [303, 410, 410, 410]);
    const password = `password number ${statuses.indexOf(303)}`;
    assert.equal((await post(`${origin}/auth/login`, { email, password })).status, 303);
  }
  const links = [await askForLink(), await askForLink()];
  await assertOneWins([...links, ...links]);
  await assertOneWins(Array(4).fill(await askForLink()));
}

test('from the packed package to working accounts', async (t) => {
  const { top, bin, forecourt, browser } = await installPacked(t);

  for (const [name, start] of Object.entries({ SQLite: undefined, PostgreSQL: startPostgres, MariaDB: startMariaDb })) {
    await t.test(name, async (t) => {
      const site = join(top, name, 'harbour');
      mkdirSync(site, { recursive: true });
      await forecourt(site, 'new .');
      const database = await start?.(t);
      if (database) useDatabase(site, database);
      await forecourt(site, 'generate auth');
      await forecourt(site, 'db migrate');

      await t.test('the generated tests pass', async () => assert.match(await run(site, 'npm', 'test'), /pass 7\n/));
      await t.test('the types are sound', () => run(site, 'npm', 'run', 'typecheck'));
      await t.test('the pages work in a browser', async (t) => {
        const [inbox, port] = [await startInbox(t), await freePort()];
        const settings = `resources.view.serverUrl = "http://127.0.0.1:${port}"
resources.mail.transport.type = smtp
resources.mail.transport.host = 127.0.0.1
resources.mail.transport.port = ${inbox.port}
resources.mail.defaultFrom.email = "harbour@example.com"
`;
        writeFileSync(join(site, 'application/configs/local.ini'), settings);
        const origin = await serve(t, site, bin, port);
        await browse(t, browser, origin, inbox, !database);
        await race(origin, inbox);
      });
      await t.test('the check finds nothing', async () =>
        assert.match(await run(site, 'npm', 'run', 'check'), /no problems and no notes/),
      );
      await t.test('a second run writes nothing', () => assert.rejects(forecourt(site, 'generate auth'), /already is/));
      await forecourt(site, 'db rollback --env development');
      if (database) await t.test('one-time tokens', (t) => tokensSuite(t, database));
    });
  }
});
