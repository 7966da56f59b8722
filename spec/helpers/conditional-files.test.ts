import assert from 'node:assert/strict';
import { symlinkSync, utimesSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { boot, bootAction, controller, form, tempFolder } from '../support/app.js';

const [before, modified, after] = ['01', '02', '03'].map((day) => new Date(`2020-01-${day}T10:00:00Z`).toUTCString());
const whole = '200 0123456789';

async function site(t) {
  const root = tempFolder(t, { 'a.txt': '0123456789', 'empty.txt': '' });
  utimesSync(join(root, 'a.txt'), 0, Date.parse(modified) / 1000 + 0.5);
  const files = controller({
    getAction() {
      return this.helpers.download(this.getParam('name'), { root });
    },
  });
  const app = await boot(t, { controllers: { files }, resources: { staticFiles: { root } } });
  const ask = async (url, headers, method = 'GET') => {
    const { status, body, headers: got } = await app.inject({ url, headers, method });
    if (method !== 'HEAD' && status !== 304) assert.equal(Number(got['content-length']), body.length);
    return [status, got['content-range'], status < 400 && body].filter(Boolean).join(' ');
  };
  return { ask, etag: (await app.get('/a.txt')).headers.etag };
}

for (const [kind, prefix] of Object.entries({ 'a static file': '/', 'a download': '/files/get/name/' })) {
  test(`${kind} follows RFC 9110 for ranges`, async (t) => {
    const { ask } = await site(t);
    for (const [range, expected] of Object.entries({
      'bytes=-500': '206 bytes 0-9/10 0123456789',
      'bytes=-2': '206 bytes 8-9/10 89',
      'bytes=8-99999999999999999999999': '206 bytes 8-9/10 89',
      'Bytes=9-': '206 bytes 9-9/10 9',
      'bytes=2-3, ,0-1,50-': '206 bytes 0-3/10 0123',
      'bytes=0-1,5-6': whole,
      'bytes=-0': '416 bytes */10',
      'bytes=10-': '416 bytes */10',
      'bytes=5-2': '416 bytes */10',
      'bytes=1x-2': whole,
      'bytes=': whole,
      'lines=0-1': whole,
    }))
      assert.equal(await ask(`${prefix}a.txt`, { range }), expected, range);
    assert.equal(await ask(`${prefix}a.txt`, { range: 'bytes=0-1' }, 'HEAD'), '200');
    assert.equal(await ask(`${prefix}empty.txt`, { range: 'bytes=-5' }), '200');
  });

  test(`${kind} follows RFC 9110 for conditions`, async (t) => {
    const { ask, etag } = await site(t);
    const [range, part] = ['bytes=0-1', '206 bytes 0-1/10 01'];
    for (const [headers, expected] of [
      [{ range, 'if-range': modified }, part],
      [{ range, 'if-range': etag }, part],
      [{ range, 'if-range': after }, whole],
      [{ range, 'if-range': before }, whole],
      [{ range, 'if-range': `W/${etag}` }, whole],
      [{ range: 'bytes=50-', 'if-range': '"old"' }, whole],
      [{ range: 'bytes=50-', 'if-none-match': etag }, '304'],
      [{ 'if-none-match': `"a,b", W/${etag}`, 'cache-control': 'no-cache' }, '304'],
      [{ 'if-none-match': '*' }, '304'],
      [{ 'if-none-match': '"old"', 'if-modified-since': after }, whole],
      [{ 'if-modified-since': modified }, '304'],
      [{ 'if-modified-since': 'Thursday, 02-Jan-20 10:00:00 GMT' }, '304'],
      [{ 'if-modified-since': 'Thu Jan  2 10:00:00 2020' }, '304'],
      [{ 'if-modified-since': before }, whole],
      [{ 'if-modified-since': '2099' }, whole],
      [{ 'if-match': `"old", ${etag}`, 'if-unmodified-since': before }, whole],
      [{ 'if-match': '*' }, whole],
      [{ 'if-match': `W/${etag}` }, '412'],
      [{ 'if-match': '"old"', 'if-none-match': etag }, '412'],
      [{ 'if-unmodified-since': before }, '412'],
      [{ 'if-unmodified-since': modified }, whole],
      [{ 'if-unmodified-since': '1999' }, whole],
    ])
      assert.equal(await ask(`${prefix}a.txt`, headers), expected, JSON.stringify(headers));
  });
}

test('a POST never gets a 304 or a part', async (t) => {
  const { ask, etag } = await site(t);
  const post = (headers) => ask('/files/get/name/a.txt', headers, 'POST');
  assert.equal(await post({ 'if-modified-since': after }), whole);
  assert.equal(await post({ range: 'bytes=0-1' }), whole);
  assert.equal(await post({ 'if-none-match': '"old"' }), whole);
  assert.equal(await post({ 'if-none-match': etag }), '412');
});

test('a download without a root does not follow a ".." that the visitor sent', async (t) => {
  const top = tempFolder(t, { 'files/a.txt': 'a', 'files/b..c.txt': 'b', 'secret.txt': 'secret' });
  const folder = join(top, 'files');
  symlinkSync('loop', join(folder, 'loop'));
  const ways = {
    join: (text) => join(folder, text),
    resolve: (text) => resolve(folder, text),
    suffix: (text) => join(folder, `${text}.txt`),
    folder: (text) => join(folder, text, 'secret.txt'),
    decoded: (text) => join(folder, decodeURIComponent(text)),
    url: (text) => new URL(text, pathToFileURL(`${folder}/`)),
  };
  const app = await bootAction(t, function () {
    const text = this.getParam('f') ?? this.request.body.files[0].name;
    return this.helpers.download(ways[this.getParam('way', 'join')](text));
  });
  const status = async (query) => (await app.get(`/?${new URLSearchParams(query)}`)).status;
  for (const [way, f] of [
    ['join', '../secret.txt'],
    ['join', 'x/.././..//secret.txt'],
    ['join', 'a.txt\0'],
    ['join', 'loop'],
    ['resolve', '../secret.txt'],
    ['suffix', '../secret'],
    ['folder', '..'],
    ['decoded', '%2e%2E%2fsecret.txt'],
    ['url', '..\\secret.txt?x'],
    ['url', '.\t./%73ecret.txt'],
  ])
    assert.equal(await status({ way, f }), 404, `${way} ${f}`);
  assert.equal((await app.get('/index/index/f/..%2Fsecret.txt')).status, 404);
  const json = form('/', '{"files":[{"name":"../secret.txt"}]}', 'POST', { 'content-type': 'application/json' });
  assert.equal((await app.inject(json)).status, 404);

  for (const query of [{ f: 'a.txt' }, { f: 'b..c.txt' }, { f: 'a.txt', back: '../les', note: 'well .. yes' }])
    assert.equal(await status(query), 200, JSON.stringify(query));
});
