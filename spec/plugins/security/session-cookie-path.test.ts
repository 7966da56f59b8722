import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { MemoryStore } from 'forecourt/plugins/session';
import { createTestClient } from 'forecourt/testing';
import Koa from 'koa';
import mount from 'koa-mount';
import { serve } from '../../support/app.js';
import { bootSessionSite, browserOf } from '../../support/session-site.js';

/** A browser for a Koa app with a site under each prefix. `''` is the root. */
async function mounted(t, sessions) {
  const koa = new Koa();
  for (const [prefix, session] of Object.entries(sessions)) {
    const middleware = (await bootSessionSite(t, session)).middleware();
    koa.use(prefix ? mount(prefix, middleware) : middleware);
  }
  const origin = await serve(t, koa);
  const browser = browserOf(async ({ url, headers }) => {
    const response = await fetch(origin + url, { headers });
    return { body: await response.text(), headers: { 'set-cookie': response.headers.getSetCookie() } };
  });
  return { ...browser, paths: (url = '/shop/') => browser.cookies(url).map(({ path }) => path) };
}

/** Stores ann's session as 0.1.0 did, and returns its cookie. */
async function releasedSession(store) {
  const [id, now] = ['r'.repeat(43), Date.now()];
  const data = { '"auth"identity': '{"name":"ann"}', '"Default"cart': '"full"' };
  const text = JSON.stringify({ version: 1, created: now, touched: now, data });
  await store.swap(createHash('sha256').update(id).digest('hex'), undefined, { text, expires: now + 60_000 });
  return `session=${id}; Path=/`;
}

test('sites under different prefixes keep their own logins, with one store or several', async (t) => {
  for (const store of ['memory', new MemoryStore()]) {
    const browser = await mounted(t, { '/shop': { store }, '/blog': { store }, '': { store } });
    const users = async () => [await browser.see('/'), await browser.see('/shop'), await browser.see('/blog/')];
    for (const url of ['/?login=cy', '/shop/?login=ann', '/blog?login=bo']) await browser.send(url);
    assert.deepEqual(await users(), [{ user: 'cy' }, { user: 'ann' }, { user: 'bo' }]);
    assert.deepEqual(browser.paths(), ['/shop', '/']);
    await browser.send('/shop/?logout=1');
    assert.deepEqual(await users(), [{ user: 'cy' }, {}, { user: 'bo' }]);
  }
});

test('cookie_path and a __Host- name decide over the prefix', async (t) => {
  for (const session of [{ cookie_path: '/' }, { name: '__Host-id' }]) {
    const browser = await mounted(t, { '/shop': session });
    await browser.send('/shop/?login=ann');
    assert.deepEqual([browser.paths(), await browser.see('/shop/')], [['/'], { user: 'ann' }]);
    await browser.send('/shop/?logout=1');
    assert.deepEqual(browser.paths(), []);
  }
});

test('a base URL sets the path too, unless the request is outside it or it cannot be a path', async (t) => {
  for (const [baseUrl, url, path] of [
    ['/shop', '/shop/', '/shop'],
    ['/shop', '/', '/'],
    ['/a;Domain=test', '/a;Domain=test/', '/'],
  ]) {
    const app = await bootSessionSite(t, {}, { router: { baseUrl } });
    assert.deepEqual((await app.get(`${url}?set=a:1`)).headers['set-cookie'][0].split('; ')[1], `Path=${path}`);
    const client = createTestClient(app, { identity: { name: 'ann' } });
    assert.equal((await client.get(url)).body, '{"user":"ann"}');
  }
});

test("0.1.0's cookie at / stays logged in, and is replaced at a change of id or removed at logout", async (t) => {
  for (const [query, expected, paths] of [
    ['set=cart:paid', { user: 'ann', cart: 'paid' }, ['/']],
    ['regenerate=1', { user: 'ann', cart: 'full' }, ['/shop']],
    ['login=bo', { user: 'bo' }, ['/shop']],
    ['logout=1', {}, []],
    ['logout=1&set=a:1', { a: '1' }, ['/shop']],
  ]) {
    const store = new MemoryStore();
    const browser = await mounted(t, { '/shop': { store } });
    browser.plant(await releasedSession(store));
    await browser.send(`/shop/?${query}`);
    assert.deepEqual([await browser.see('/shop/'), browser.paths()], [expected, paths], query);
  }
});

test('with both cookies, the one for the prefix counts and a logout ends both sessions', async (t) => {
  const store = new MemoryStore();
  const browser = await mounted(t, { '/shop': { store } });
  await browser.send('/shop/?login=bo');
  browser.plant(await releasedSession(store));
  const held = browser.cookies('/shop/').map((it) => it.cookieString());
  assert.deepEqual(await browser.see('/shop/'), { user: 'bo' });
  await browser.send('/shop/?logout=1');
  assert.deepEqual(browser.paths(), []);
  for (const cookie of held) assert.deepEqual(await browser.see('/shop/', { headers: { cookie } }), {});
});

test('an expired cookie for the prefix does not hide the one at /', async (t) => {
  const store = new MemoryStore();
  const browser = await mounted(t, { '/shop': { store } });
  browser.plant(`session=${'x'.repeat(43)}; Path=/shop`);
  browser.plant(await releasedSession(store));
  assert.equal((await browser.see('/shop/')).user, 'ann');
});
