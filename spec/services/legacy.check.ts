// Needs php on the PATH.
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { test } from 'node:test';
import { boot, projectRoot, raw, serve } from '../support/app.js';
import { startPhp } from '../support/php-server.js';

const site = join(projectRoot, 'spec/services/php-site');

async function halfPorted(t, legacy = {}) {
  const { url, stop } = await startPhp(t, join(site, 'public'));
  const resources = { legacy: { url, identityTtl: 60_000, ...legacy }, session: { store: 'memory' } };
  const app = await boot(t, { root: join(site, 'application'), resources });
  const origin = await serve(t, app);
  const jar = new Map();

  /** As a browser: keeps cookies and follows redirects. `trail` has each status and path. */
  async function visit(path, body?, trail = []) {
    const headers = { accept: 'text/html', cookie: [...jar].map((pair) => pair.join('=')).join('; ') };
    const to = new URL(path, origin);
    assert.equal(to.origin, origin);
    const answer = await fetch(to, { method: body ? 'POST' : 'GET', body, headers, redirect: 'manual' });
    for (const line of answer.headers.getSetCookie()) jar.set(...line.split(';')[0].split('='));
    trail.push(`${answer.status} ${to.pathname}${to.search}`);
    const [text, location] = [await answer.text(), answer.headers.get('location')];
    return location ? visit(location, undefined, trail) : { status: answer.status, text, trail };
  }
  const post = (path, fields) => visit(path, new URLSearchParams(fields));
  const logIn = (name, path = '/auth/login') => post(path, { name, password: 'sesame' });
  const complaints = () => app.logged.filter(({ level }) => level >= 40).map(({ err, msg }) => err?.code ?? msg);
  return { origin, jar, visit, post, logIn, stop, complaints };
}

test('one login serves both halves, and logging out shows at once', async (t) => {
  const { visit, post, logIn, complaints } = await halfPorted(t);
  assert.match((await visit('/notes')).text, /PHP's notes for guest/);
  const login = '/auth/login?return=%2Fnotes%2Fmine';
  const refused = await visit('/notes/mine');
  assert.deepEqual(refused.trail, ['302 /notes/mine', `200 ${login}`]);
  assert.match(refused.text, /<main data-by="php"><form/);

  const admitted = await logIn('bob', login);
  assert.deepEqual(admitted.trail, [`303 ${login}`, '200 /notes/mine']);
  assert.match(admitted.text, /TypeScript's notes for bob/);
  assert.match((await visit('/notes')).text, /PHP's notes for bob/);
  assert.equal((await post('/notes/search', { q: 'a' })).status, 403);

  await visit('/auth/logout');
  assert.deepEqual((await visit('/notes/mine')).trail, refused.trail);
  assert.deepEqual(complaints(), []);
});

test('forms redirect from each half to the other', async (t) => {
  const { jar, post, logIn } = await halfPorted(t);
  await logIn('ann');
  assert.deepEqual((await post('/notes/add', { text: 'Crème & tea' })).trail, ['302 /notes/add', '200 /notes/mine']);
  assert.deepEqual([...jar.keys()], ['PHPSESSID', 'added', 'sort']);
  const found = await post('/notes/search', { q: 'tea' });
  assert.deepEqual(found.trail, ['302 /notes/search', '200 /notes/index?q=tea']);
  assert.match(found.text, /PHP's notes for ann: Crème &amp; tea/);
});

test('an upload reaches either half whole', async (t) => {
  const { visit, logIn } = await halfPorted(t);
  await logIn('ann');
  const bytes = randomBytes(5_000_000);
  const data = new FormData();
  data.append('title', 'Plan');
  data.append('file', new File([bytes], 'plan.bin'));
  const got = `got Plan: plan.bin ${createHash('sha256').update(bytes).digest('hex')}`;
  assert.equal((await visit('/notes/attach', data)).text, `PHP ${got}`);
  assert.equal((await visit('/notes/import', data)).text, `TypeScript ${got}`);
});

test('PHP gets chunked bodies and HEAD, and gives its own refusals', async (t) => {
  const { origin, visit } = await halfPorted(t);
  const head = 'HTTP/1.1\r\nHost: shop.test\r\nConnection: close\r\n';
  const chunked = 'Content-Type: application/x-www-form-urlencoded\r\nTransfer-Encoding: chunked\r\n';
  const body = '9\r\nname=ann&\r\nf\r\npassword=sesame\r\n0\r\n\r\n';
  const answer = await raw(origin, `POST /auth/login ${head}${chunked}Expect: 100-continue\r\n\r\n${body}`);
  assert.match(answer, /^HTTP\/1.1 100 Continue\r\n\r\nHTTP\/1.1 303 /);
  assert.match(await raw(origin, `HEAD /notes ${head}\r\n`), /^HTTP\/1.1 200 .*\r\n\r\n$/s);
  assert.equal((await visit('/notes/nothing')).text, 'PHP has no such page');
  assert.deepEqual(await visit('/admin'), { status: 403, text: "PHP's own check", trail: ['403 /admin'] });
  assert.doesNotMatch((await visit('/index.php')).text, /<\?php/);
});

test('slow is a 504, down a 502, and a login that cannot be checked a 503', async (t) => {
  const { visit, logIn, stop, complaints } = await halfPorted(t, { timeout: 1000 });
  await logIn('ann');
  assert.equal((await visit('/notes/slow')).status, 504);
  await stop();
  assert.deepEqual([(await visit('/notes')).status, (await visit('/notes/mine')).status], [502, 503]);
  assert.deepEqual(complaints(), ['LEGACY_TIMEOUT', 'LEGACY_UNAVAILABLE', 'LEGACY_IDENTITY']);
});
