// Needs Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { csrf } from 'forecourt/plugins/csrf';
import Koa from 'koa';
import { chromium } from 'playwright-core';
import { bootAction, serve } from '../support/app.js';

const formTo = (url) => `<form method="post" action="${url}"><button>Send</button></form>`;

test('a real browser can post a form from this site, but not from another origin', async (t) => {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  let posts = 0;
  function index() {
    if (this.request.method === 'POST') posts++;
    this.response.body = formTo('/');
  }
  const site = await serve(t, await bootAction(t, index, { plugins: [csrf()] }));
  const other = await serve(
    t,
    new Koa().use((ctx) => (ctx.body = formTo(site))),
  );
  async function postFrom(origin) {
    const page = await browser.newPage();
    await page.goto(origin);
    const answer = page.waitForResponse((it) => it.request().method() === 'POST');
    await page.getByRole('button').click();
    return [(await answer).status(), posts];
  }
  assert.deepEqual(await postFrom(other), [403, 0]);
  assert.deepEqual(await postFrom(site), [200, 1]);
});
