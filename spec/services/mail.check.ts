// Needs openssl, and Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createTestApp } from 'forecourt/testing';
import { chromium } from 'playwright-core';
import { boot, bootAction, coded, serve, tempFolder } from '../support/app.js';
import { startSmtp } from '../support/smtp.js';

const note = { from: 'office@harbour.test', to: 'ann@harbour.test', subject: 'Tides', text: 'High at six.' };

test('both kinds of TLS encrypt the message, and check the certificate', async (t) => {
  const folder = tempFolder(t);
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', `${request} -keyout key -out cert`.split(' '), { cwd: folder, stdio: 'ignore' });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(folder, name)));
  const onAuth = ({ username }, _, done) => done(null, { user: username });
  for (const ssl of ['tls', 'ssl']) {
    const { transport, received } = await startSmtp(t, {
      key,
      cert,
      onAuth,
      secure: ssl === 'ssl',
      disabledCommands: [],
    });
    const send = async (more) => {
      const mail = { transport: { ...transport, ssl, username: 'office', password: 'hunter2', ...more } };
      return (await boot(t, { resources: { mail } })).services.mail.send(note);
    };
    await assert.rejects(send(), coded('MAIL_FAILED', 'self-signed'));
    await send({ ca: join(folder, 'cert') });
    assert.deepEqual(
      received.map(({ secure, user }) => [secure, user]),
      [[true, 'office']],
    );
  }
});

test("the development page runs none of a message's scripts, and its links open the site", async (t) => {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  function index() {
    this.response.body = 'The site';
  }
  const views = { note: `<a href="{{ '/' | server_url }}">Open</a><script>document.body.innerText = 'ran'</script>` };
  const app = await bootAction(t, index, { env: 'development', views });
  const site = await serve(t, app);
  const page = await browser.newPage();
  await page.goto(site);
  await app.services.mail.send({ ...note, text: undefined, template: 'note' });

  await page.goto(`${site}/_forecourt/mail/1/html`);
  assert.equal(await page.innerText('body'), 'Open');
  await page.goto(`${site}/_forecourt/mail`);
  await page.getByText('Tides').click();
  const opened = page.context().waitForEvent('page');
  await page.frameLocator('iframe').getByText('Open').click();
  await (await opened).getByText('The site').waitFor();
});

test('the background queue is bounded', async () => {
  const app = await createTestApp();
  for (let count = 0; count < 1001; count++) app.services.mail.sendLater(note);
  await app.close();
  assert.equal(app.outbox.length, 1000);
  assert.match(JSON.stringify(app.logged), /MAIL_QUEUE_FULL/);
});
