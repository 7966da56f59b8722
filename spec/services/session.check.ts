// Needs Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { after, test } from 'node:test';
import Koa from 'koa';
import mount from 'koa-mount';
import { chromium } from 'playwright-core';
import { serve } from '../support/app.js';
import { bootSessionSite } from '../support/session-site.js';

const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
// Chromium sends no Sec-Fetch headers to these two names over plain HTTP, as it does to loopback's own.
const names = '--host-resolver-rules=MAP shop.test 127.0.0.1, MAP pay.test 127.0.0.1';
const browser = await chromium.launch({ executablePath, args: [names, '--no-proxy-server'] });
after(() => browser.close());

/** A shop under `/shop`, and a provider on another site whose page leads back to it. */
async function twoSites(t, [shopHost, providerHost], session = {}) {
  const requests = [];
  const koa = new Koa().use((ctx, next) => (requests.push({ method: ctx.method, ...ctx.headers }), next()));
  koa.use(mount('/shop', (await bootSessionSite(t, session)).middleware()));
  const shop = `${(await serve(t, koa)).replace('127.0.0.1', shopHost)}/shop`;
  let html = '';
  const provider = await serve(
    t,
    new Koa().use((ctx) => (ctx.body = html)),
  );
  const context = await browser.newContext();
  t.after(() => context.close());
  const page = await context.newPage();
  const shown = async () => JSON.parse(await page.locator('pre').innerText());
  const leave = (content) => ((html = content), page.goto(provider.replace('127.0.0.1', providerHost)));
  return {
    shop,
    requests,
    leave,
    open: async (path) => (await page.goto(shop + path), shown()),
    async comeBack(content) {
      await leave(content);
      await page.getByText('Back').click();
      await page.waitForURL(`${shop}/`);
      return shown();
    },
  };
}

const postTo = (url) => `<form method="post" action="${url}"><button>Back</button></form>`;

for (const hosts of [
  ['127.0.0.1', 'localhost'],
  ['shop.test', 'pay.test'],
]) {
  const where = hosts.join(' and ');

  test(`a visitor who comes back by POST is still logged in, and sees the message (${where})`, async (t) => {
    const { shop, open, comeBack, requests } = await twoSites(t, hosts);
    await open('/?login=ann');
    const seen = await comeBack(postTo(`${shop}/index/back?flash=Paid&to=/`));
    assert.deepEqual([seen, await open('/')], [{ user: 'ann', messages: ['Paid'] }, { user: 'ann' }]);
    const post = requests.find(({ method }) => method === 'POST');
    assert.deepEqual(
      [post.cookie, post['sec-fetch-site']],
      [undefined, hosts[0] === 'shop.test' ? undefined : 'cross-site'],
    );
  });

  test(`a login by a provider's POST keeps the guest's cart (${where})`, async (t) => {
    const { shop, open, comeBack } = await twoSites(t, hosts);
    await open('/?set=cart:full');
    const seen = await comeBack(postTo(`${shop}/index/back?login=bo&to=/`));
    assert.deepEqual([seen, await open('/')], Array(2).fill({ user: 'bo', cart: 'full' }));
  });

  test(`a link from another site does not replace a Strict cookie (${where})`, async (t) => {
    const { shop, open, comeBack } = await twoSites(t, hosts, { cookie_samesite: 'Strict' });
    await open('/?login=ann');
    assert.deepEqual(await comeBack(`<a href="${shop}/?flash=Hello&to=/">Back</a>`), { messages: ['Hello'] });
    assert.deepEqual(await open('/'), { user: 'ann' });
  });

  test(`a frame and an image on another site change nothing (${where})`, async (t) => {
    const { shop, open, leave, requests } = await twoSites(t, hosts);
    await open('/?login=ann');
    await leave(`<iframe src="${shop}/?login=eve"></iframe><img src="${shop}/?set=a:1">`);
    assert.equal(requests.filter(({ referer }) => referer?.includes(hosts[1])).length, 2);
    assert.deepEqual(await open('/'), { user: 'ann' });
  });
}
