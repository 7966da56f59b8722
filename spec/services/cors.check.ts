// Needs Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { bootAction, serve } from '../support/app.js';
import Koa from 'koa';

test('in a real browser, only the allowed origin can write and read errors', async (t) => {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const blankSite = () =>
    serve(
      t,
      new Koa().use((ctx) => (ctx.body = '<p>')),
    );
  const [friend, stranger] = [await blankSite(), await blankSite()];
  const ran = [];
  function index() {
    ran.push(this.request.method);
    this.response.body = 'ok';
  }
  const cors = { modules: '*', origins: friend, credentials: true };
  const api = await serve(t, await bootAction(t, index, { resources: { cors } }));

  async function callsFrom(origin) {
    const page = await browser.newPage();
    await page.goto(origin);
    const call = (url, init) =>
      page.evaluate(
        ([url, init]) =>
          fetch(url, init).then(
            (it) => it.status,
            () => 'blocked',
          ),
        [url, init],
      );
    const json = { method: 'PUT', credentials: 'include', headers: { 'content-type': 'application/json' }, body: '{}' };
    return [await call(api, json), await call(api, { method: 'POST', body: 'a' }), await call(`${api}/none`, json)];
  }
  assert.deepEqual(await callsFrom(friend), [200, 200, 404]);
  assert.deepEqual(await callsFrom(stranger), ['blocked', 'blocked', 'blocked']);
  assert.deepEqual(ran, ['PUT', 'POST']);
});
