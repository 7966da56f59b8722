// Needs Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createTestApp } from 'forecourt/testing';
import { chromium } from 'playwright-core';
import { projectRoot, tempFolder, until } from '../support/app.js';
import { forecourtIn } from '../support/command.js';
import { bin, serving } from '../support/serving.js';
import { ask } from '../support/wire.js';

test('a new project is compressed and revalidated', async (t) => {
  const site = tempFolder(t);
  const forecourt = forecourtIn(site);
  assert.equal((await forecourt('new', '.')).code, 0);
  mkdirSync(join(site, 'node_modules'));
  symlinkSync(projectRoot, join(site, 'node_modules/forecourt'));
  const script = '<script nonce="{% csp_nonce %}">document.title = "Ran"</script>';
  appendFileSync(join(site, 'application/views/scripts/index/index.liquid'), script);

  await t.test('in a browser, whose cached page still runs its script', async (t) => {
    const server = await serving(t, site, [bin, 'start'], { env: { HOST: '127.0.0.1' } });
    const origin = /Listening on (\S+)/.exec(server.out)[1];
    const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
    const browser = await chromium.launch({ executablePath });
    try {
      const page = await browser.newPage();
      const problems = [];
      page.on('console', (message) => problems.push(message.text()));
      // Only this event shows a 304. The others show the cached response.
      const onWire = [];
      const devTools = await page.context().newCDPSession(page);
      await devTools.send('Network.enable');
      devTools.on('Network.responseReceivedExtraInfo', ({ statusCode, headers }) => onWire.push([statusCode, headers]));
      const seen = (status, name, value) =>
        until(() => onWire.some(([code, headers]) => code === status && headers[name] === value));

      const stylesheet = page.waitForResponse(/site\.css/);
      const first = (await page.goto(origin)).headers();
      const css = (await stylesheet).headers();
      assert.deepEqual([first['content-encoding'], css['content-encoding']], ['br', 'br']);

      await page.reload();
      await seen(304, 'ETag', first.etag);
      assert.equal(await page.title(), 'Ran');
      assert.equal(await page.evaluate('getComputedStyle(document.documentElement).borderTopWidth'), '6px');

      // The stylesheet's URL is immutable, so the browser has to be told to ask again.
      const text = await page.evaluate(
        `fetch(document.styleSheets[0].href, { cache: 'no-cache' }).then((it) => it.text())`,
      );
      await seen(304, 'ETag', css.etag);
      assert.match(text, /--accent/);
      assert.deepEqual(problems, []);
    } finally {
      await browser.close();
    }
  });

  await t.test('under dev, whose page has the reload script', async (t) => {
    const dev = await serving(t, site, [bin, 'dev']);
    const origin = /Listening on (\S+)/.exec(dev.out)[1];
    const accept = { 'accept-encoding': 'gzip, br' };
    const [page, css] = [await ask(origin, accept), await ask(`${origin}/css/site.css`, accept)];
    assert.match(page.text, /Welcome to Forecourt[^]*reload\.js/);
    assert.deepEqual([page.headers.etag, css.encoding], [undefined, 'br']);
    assert.match(css.text, /--accent/);
  });

  await t.test('but not for the test kit or forecourt run', async (t) => {
    assert.match((await forecourt('run', '/')).out, /Welcome to Forecourt/);
    const app = await createTestApp({ root: join(site, 'application') });
    t.after(() => app.close());
    assert.match((await app.client().get('/')).body, /Welcome to Forecourt/);
  });
});
