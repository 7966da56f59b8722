import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bootSessionSite, browserOf } from '../../support/session-site.js';

const none = () => false;
const link = { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' };
const post = (headers: object = { ...link, origin: 'https://pay.test' }) => ({ method: 'POST', headers, sends: none });

async function shop(t, start = '/?login=ann&set=cart:full', session = {}) {
  const app = await bootSessionSite(t, session);
  const browser = browserOf((request) => app.inject(request));
  await browser.send(start);
  const seenWith = async (cookie) => JSON.parse((await app.get('/', { cookie })).body);
  return { app, browser, seenWith, names: () => browser.cookies().map(({ key }) => key) };
}

for (const [browserSends, headers] of Object.entries({
  'Sec-Fetch-Site': link,
  'only Origin': { origin: 'http://pay.test' },
  'Origin: null': { origin: 'null' },
  'only Referer': { referer: 'http://pay.test/done' },
  'the same host in another scheme': { origin: 'https://shop.test' },
})) {
  test(`a POST from another site keeps the login and shows its message once (${browserSends})`, async (t) => {
    const { browser, names } = await shop(t);
    assert.equal((await browser.send('/index/back?flash=Paid&to=/', post(headers))).status, 303);
    assert.deepEqual(await browser.see('/', { headers }), { user: 'ann', cart: 'full', messages: ['Paid'] });
    assert.deepEqual([await browser.see(), names()], [{ user: 'ann', cart: 'full' }, ['session']]);
  });
}

test('its writes and deletes reach the session, but a default does not replace a value that it could not see', async (t) => {
  for (const [query, expected] of [
    ['set=cart:paid', { cart: 'paid' }],
    ['remove=cart&set=order:7', { order: '7' }],
    ['fallback=cart', { cart: 'full' }],
    ['fallback=theme', { cart: 'full', theme: 'fallback' }],
    ['regenerate=1', { cart: 'full' }],
  ]) {
    const { browser } = await shop(t);
    await browser.send(`/index/back?${query}&to=/`, post());
    assert.deepEqual([await browser.see(), await browser.see()], Array(2).fill({ user: 'ann', ...expected }), query);
  }
});

test('the request itself sees a guest, and sets no cookie unless it writes', async (t) => {
  const { browser } = await shop(t);
  const { body, headers } = await browser.send('/index/back', post());
  assert.deepEqual([body, headers['set-cookie']], ['{}', undefined]);
});

test("another site's cookie of the same name does not hide that the session was withheld", async (t) => {
  const { browser } = await shop(t);
  await browser.send('/index/back?flash=Paid&to=/', post({ ...link, cookie: 'session=theirs' }));
  assert.deepEqual(await browser.see(), { user: 'ann', cart: 'full', messages: ['Paid'] });
});

test('a visitor with no session gets one, under an id that the other site never saw', async (t) => {
  const { browser, seenWith, names } = await shop(t, '/');
  await browser.send('/index/back?flash=Paid&set=order:7&to=/', post());
  const [{ value }] = browser.cookies();
  assert.deepEqual(await seenWith(`session=${value}`), {});
  assert.deepEqual(await browser.see(), { order: '7', messages: ['Paid'] });
  assert.deepEqual([await browser.see(), names()], [{ order: '7' }, ['session']]);
  assert.deepEqual(await seenWith(`session-pending=${value}`), {});
  assert.deepEqual(await seenWith(`session-pending=${browser.cookies()[0].value}`), {});
});

test("a login in that request keeps a guest's values, drops another user's, and ends the old id", async (t) => {
  for (const [start, kept] of [
    ['/', {}],
    ['/?set=cart:full', { cart: 'full' }],
    ['/?login=ann&set=cart:full', {}],
  ]) {
    const { browser, seenWith } = await shop(t, start);
    await browser.send('/index/back?login=bo&remember=1&flash=Hello&to=/', post());
    const before = browser.cookies().map((it) => it.cookieString());
    assert.deepEqual(await browser.see(), { user: 'bo', ...kept, messages: ['Hello'] });
    assert.deepEqual(await browser.see(), { user: 'bo', ...kept });
    assert.equal(browser.cookies()[0].maxAge, 1_209_600);
    for (const cookie of before) assert.deepEqual(await seenWith(cookie), {});
  }
});

test('requests that overlap after such a login are all logged in', async (t) => {
  const { browser } = await shop(t, '/?set=cart:full');
  await browser.send('/index/back?login=bo&to=/', post());
  const seen = [...(await Promise.all([browser.see(), browser.see(), browser.see()])), await browser.see()];
  assert.deepEqual(seen, Array(4).fill({ user: 'bo', cart: 'full' }));
});

test('a logout in that request ends the session that was withheld', async (t) => {
  const { browser, seenWith } = await shop(t);
  const old = browser.cookies()[0].cookieString();
  await browser.send('/index/back?logout=1&flash=Bye&to=/', post());
  assert.deepEqual([await browser.see(), await seenWith(old)], [{ messages: ['Bye'] }, {}]);
});

test('with SameSite=Strict, a link from another site keeps the login through a chain of redirects', async (t) => {
  for (const headers of [link, { referer: 'http://news.test/' }]) {
    const { browser } = await shop(t, undefined, { cookie_samesite: 'Strict' });
    const arriving = { headers, sends: ({ sameSite }) => sameSite !== 'strict' };
    await browser.send('/?flash=Hello&to=/', arriving);
    await browser.send('/?set=from:news&to=/', arriving);
    assert.deepEqual(await browser.see('/', arriving), { from: 'news', messages: ['Hello'] });
    assert.equal((await browser.send('/', arriving)).headers['set-cookie'], undefined);
    assert.deepEqual(await browser.see(), { user: 'ann', cart: 'full', from: 'news' });
  }
});

test('a frame, an image or a script on another site changes nothing', async (t) => {
  const { browser } = await shop(t);
  for (const dest of ['iframe', 'image', 'empty']) {
    const headers = { ...link, 'sec-fetch-dest': dest };
    const response = await browser.send('/?set=cart:empty&login=eve', { headers, sends: none });
    assert.deepEqual([response.status, response.headers['set-cookie']], [200, undefined]);
  }
  assert.deepEqual(await browser.see(), { user: 'ann', cart: 'full' });
});

test('where no cookie can have been withheld, a new visitor gets the session cookie at once', async (t) => {
  for (const [options, session] of [
    [{ headers: link }, {}],
    [post({ 'sec-fetch-site': 'same-site' }), {}],
    [post({ origin: 'http://shop.test:8080' }), {}],
    [post({}), {}],
    [post(), { cookie_samesite: 'None' }],
  ]) {
    const { browser, names } = await shop(t, '/', session);
    await browser.send('/index/back?set=a:1', options);
    assert.deepEqual(names(), ['session']);
  }
});
