import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { symlinkSync, utimesSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { brotliCompressSync, createBrotliDecompress, createGunzip, gzipSync } from 'node:zlib';
import Koa from 'koa';
import { boot, bootAction, coded, controller, serve, tempFolder, until } from '../../support/app.js';
import { ask, open } from '../../support/wire.js';

const page = '<p>Tea för två</p>\n'.repeat(200);
const large = page.repeat(100);
const browser = { 'accept-encoding': 'gzip, deflate, br, zstd' };
const gzip = { 'accept-encoding': 'gzip' };

async function site(t, action, resources = {}) {
  const app = await bootAction(t, action, { resources: { compression: true, ...resources } });
  return { app, url: await serve(t, app) };
}

function sendPage() {
  this.response.body = page;
}

function writeDirectly({ ctx, response }) {
  ctx.status = 200;
  ctx.respond = false;
  ctx.res.end(large);
  response.end();
}

test('compression is off until the config turns it on, and its threshold is checked', async (t) => {
  const { headers, body } = await (await bootAction(t, sendPage)).get('/', browser);
  assert.deepEqual([headers['content-encoding'], headers.vary, body], [undefined, undefined, page]);
  await assert.rejects(boot(t, { resources: { compression: { threshold: -1 } } }), coded('PLUGIN_OPTIONS'));
});

test('Accept-Encoding chooses the encoding', async (t) => {
  const { url } = await site(t, sendPage);
  for (const [accepted, expected] of [
    ['gzip, deflate, br, zstd', 'br'],
    ['GZIP', 'gzip'],
    ['x-gzip', 'gzip'],
    ['br;q=0.5, gzip ; Q=0.8', 'gzip'],
    ['br;q=0, *', 'gzip'],
    ['*', 'br'],
    ['gzip;q=0.1, identity;q=0', 'gzip'],
    ['gzip, identity', 'gzip'],
    ['gzip;q=0.5, identity', undefined],
    ['gzip;q=0, br;q=0.000', undefined],
    ['*;q=0', undefined],
    ['br;q=high, gzip;q=-1, __proto__, ;;,', undefined],
    ['deflate', undefined],
    ['', undefined],
    [undefined, undefined],
  ]) {
    const sent = accepted === undefined ? {} : { 'accept-encoding': accepted };
    const { encoding, text, bytes, headers } = await ask(url, sent);
    assert.deepEqual([encoding, text, headers.vary], [expected, page, 'Accept-Encoding'], accepted);
    assert.equal(Number(headers['content-length']), bytes.length);
  }
});

test('every kind of body is compressed, and HEAD has the same encoding', async (t) => {
  const rows = Array.from({ length: 5000 }, (_, at) => `row ${at}\n`);
  const bodies = {
    text: [({ response }) => (response.body = page), page],
    large: [({ response }) => (response.body = large), large],
    bytes: [({ response }) => (response.body = new TextEncoder().encode(`--${page}`).subarray(2)), page],
    stream: [({ response }) => (response.body = Readable.from(rows)), rows.join('')],
    koaText: [({ ctx }) => (ctx.body = page), page],
    koaJson: [({ ctx }) => (ctx.body = { page }), JSON.stringify({ page })],
    koaBlob: [({ ctx }) => (ctx.body = new Blob([large])), large],
    koaStream: [({ ctx }) => (ctx.body = Readable.from([page, page])), page + page],
    raw: [writeDirectly, large],
  };
  const { app, url } = await site(t, function () {
    this.response.setHeader('Content-Type', 'text/plain');
    this.response.setHeader('Vary', 'Cookie');
    bodies[this.getParam('kind')][0](this.exchange);
  });
  for (const [kind, [, expected]] of Object.entries(bodies)) {
    for (const name of ['br', 'gzip']) {
      const { status, encoding, text, bytes, headers } = await ask(`${url}?kind=${kind}`, { 'accept-encoding': name });
      assert.deepEqual([status, encoding, headers.vary], [200, name, 'Cookie, Accept-Encoding'], kind);
      assert.ok(text === expected && bytes.length < expected.length / 3, `${kind} has ${bytes.length} bytes`);
      assert.equal(headers['content-length'], /stream|blob/i.test(kind) ? undefined : String(bytes.length), kind);
    }
    const head = await ask(`${url}?kind=${kind}`, browser, 'HEAD');
    assert.deepEqual([head.encoding, head.headers['content-length'], head.text], ['br', undefined, ''], kind);
  }
  assert.deepEqual(app.logged, []);
});

test('what must not be compressed is sent as it is', async (t) => {
  const { url } = await site(t, function () {
    const { status = 200, length, ...headers } = this.request.query;
    this.response.status = Number(status);
    for (const [name, value] of Object.entries(headers)) this.response.setHeader(name, value);
    this.response.body = headers['content-encoding'] ? gzipSync(page, { level: 0 }) : 'x'.repeat(length ?? 2000);
  });
  const encodingOf = async (query) => (await ask(`${url}?${query}`, browser)).encoding;
  for (const query of ['length=512', 'status=404', 'content-type=image/svg%2Bxml', 'content-type=Application/JSON;a=b'])
    assert.equal(await encodingOf(query), 'br', query);
  for (const query of [
    'length=511',
    'status=204',
    'status=304',
    'status=206',
    'content-type=image/png',
    'content-type=application/zip',
    'content-type=font/woff2',
    'content-type=text/event-stream;charset=utf-8',
    'cache-control=public,No-Transform',
    ...['content-digest', 'repr-digest', 'digest', 'content-md5'].map((name) => `${name}=checksum`),
  ])
    assert.equal(await encodingOf(query), undefined, query);
  const packed = await ask(`${url}?content-encoding=gzip`, browser);
  assert.deepEqual([packed.encoding, packed.text], ['gzip', page]);
});

test('error pages are compressed, and so is the 500 for a stream that fails at once', async (t) => {
  const failing = new Readable({ read: () => failing.destroy(new Error('boom')) });
  const action = function () {
    this.response.body = failing;
  };
  const { url } = await site(t, action, { compression: { threshold: '0' } });
  const [missing, failed] = [await ask(`${url}/nowhere`, browser), await ask(url, browser)];
  assert.deepEqual([missing.status, missing.encoding], [404, 'br']);
  assert.match(missing.text, /Not Found/);
  assert.deepEqual([failed.status, failed.encoding, failed.text], [500, 'br', 'Internal Server Error']);
});

function withNodeResponse(t, write) {
  return site(t, function () {
    const { ctx } = this.exchange;
    Object.assign(ctx, { status: 200, type: 'text', respond: false });
    this.response.end();
    write(ctx.res);
  });
}

test('a whole body keeps its trailers', async (t) => {
  for (const body of [page, large]) {
    const { url } = await withNodeResponse(t, (res) => {
      res.setHeader('Trailer', 'Server-Timing').addTrailers({ 'Server-Timing': 'db;dur=5' });
      res.end(body);
    });
    const response = await open(url, gzip);
    assert.equal(String(await buffer(response.pipe(createGunzip()))), body);
    assert.deepEqual({ ...response.trailers }, { 'server-timing': 'db;dur=5' });
  }
});

test('flushing the headers does no harm while a whole body is compressed', async (t) => {
  const { app, url } = await withNodeResponse(t, (res) => res.end(large).flushHeaders());
  const { encoding, text } = await ask(url, gzip);
  assert.deepEqual([encoding, text === large, app.logged], ['gzip', true, []]);
});

function streamed(t, source) {
  return site(t, function () {
    this.response.setHeader('Content-Type', 'text/plain');
    this.response.body = source;
  });
}

for (const [encoding, decoder] of Object.entries({ br: createBrotliDecompress, gzip: createGunzip })) {
  test(`a ${encoding} stream arrives as it is written, and is destroyed when the client leaves`, async (t) => {
    const source = new PassThrough();
    const { app, url } = await streamed(t, source);
    source.write('one');
    const response = await open(url, { 'accept-encoding': encoding });
    let received = '';
    response.pipe(decoder()).on('data', (chunk) => (received += chunk));
    await until(() => received === 'one');
    source.write('two');
    await until(() => received === 'onetwo');
    response.destroy();
    await until(() => source.destroyed);
    assert.deepEqual(app.logged, []);
  });
}

test('a stream that fails halfway breaks the connection', async (t) => {
  const source = new PassThrough();
  source.write('one');
  const response = await open((await streamed(t, source)).url, gzip);
  source.destroy(new Error('boom'));
  await assert.rejects(buffer(response), { code: 'ECONNRESET' });
});

test('a slow client holds the stream back, and then gets all of it', async (t) => {
  const [chunk, total] = [randomBytes(2 ** 21), 16];
  let read = 0;
  const source = new Readable({ read: () => source.push(read++ < total ? chunk : null) });
  const response = await open((await streamed(t, source)).url, browser);
  for (let before = -1; before !== read; await setTimeout(100)) before = read;
  assert.ok(read < total, `${read} chunks were read`);
  assert.equal((await buffer(response.pipe(createBrotliDecompress()))).length, chunk.length * total);
});

test('a pipe that starts while the connection is full is resumed', async (t) => {
  const last = randomBytes(2 ** 15);
  const { url } = await site(t, async function () {
    const { ctx } = this.exchange;
    Object.assign(ctx, { status: 200, type: 'text', respond: false });
    this.response.end();
    ctx.res.socket.cork();
    while (!ctx.res.writableNeedDrain) await new Promise((done) => ctx.res.write(randomBytes(1000), done));
    Readable.from([last]).pipe(ctx.res);
    ctx.res.socket.uncork();
  });
  const body = await buffer((await open(url, gzip)).pipe(createGunzip()));
  assert.deepEqual(body.subarray(-last.length), last);
});

test('a static file has a weak tag when it is compressed, and its ranges count the original', async (t) => {
  const { url } = await site(t, sendPage, { staticFiles: { root: tempFolder(t, { 'a.css': page }) } });
  const get = (headers) => ask(`${url}/a.css`, { ...browser, ...headers });
  const [plain, packed] = [await ask(`${url}/a.css`), await get({})];
  const [strong, weak] = [plain.headers.etag, packed.headers.etag];
  assert.deepEqual([packed.text, weak, packed.headers['accept-ranges']], [page, `W/${strong}`, undefined]);
  for (const tag of [strong, weak]) {
    const { status, encoding, headers } = await get({ 'if-none-match': tag });
    assert.deepEqual([status, encoding, headers.etag, headers.vary], [304, undefined, tag, 'Accept-Encoding']);
  }
  const part = await get({ range: 'bytes=3-', 'if-range': strong });
  assert.deepEqual([part.status, part.encoding, part.text], [206, undefined, page.slice(3)]);
  assert.equal((await get({ range: 'bytes=3-', 'if-range': weak })).status, 200);
});

test('a download from disk stays resumable, and a generated one is compressed', async (t) => {
  const file = join(tempFolder(t, { 'a.csv': page }), 'a.csv');
  const { url } = await site(t, function () {
    return this.getParam('disk') ? this.helpers.download(file) : this.helpers.download.content(page, { name: 'å.csv' });
  });
  const [disk, generated] = [await ask(`${url}?disk=1`, browser), await ask(url, browser)];
  assert.deepEqual([disk.encoding, disk.headers['accept-ranges'], disk.text], [undefined, 'bytes', page]);
  assert.deepEqual([generated.encoding, generated.text], ['br', page]);
  assert.equal(generated.headers['content-disposition'], (await ask(url)).headers['content-disposition']);
});

/** Each copy has its own text, which shows the file that was sent. */
function publicFolder(t, more = {}) {
  const root = tempFolder(t, {
    'a.css': 'original',
    'a.css.br': brotliCompressSync('from br'),
    'a.css.gz': gzipSync('from gz'),
    ...more,
  });
  const touch = (name, time) => utimesSync(join(root, name), time, time);
  for (const name of ['a.css', 'a.css.br', 'a.css.gz', ...Object.keys(more)]) touch(name, 1000.5);
  return { root, touch };
}

test('a precompressed file is sent with the type of the original, and its own tag', async (t) => {
  const { root, touch } = publicFolder(t, { 'docs/index.html': 'original', 'docs/index.html.gz': gzipSync('index') });
  const { url } = await site(t, sendPage, { staticFiles: { root } });
  const get = (headers, method?) => ask(`${url}/a.css`, headers, method);
  const all = [await get(browser), await get(gzip), await get({})];
  assert.deepEqual(
    all.map(({ text }) => text),
    ['from br', 'from gz', 'original'],
  );
  assert.equal(new Set(all.map(({ headers }) => headers.etag)).size, 3);
  for (const { headers, bytes } of all) {
    const found = [headers['content-type'], headers.vary, Number(headers['content-length'])];
    assert.deepEqual(found, ['text/css; charset=utf-8', 'Accept-Encoding', bytes.length]);
  }
  const { etag } = all[0].headers;
  const same = await get({ ...browser, 'if-none-match': etag });
  assert.deepEqual([same.status, same.headers.etag, same.encoding], [304, etag, undefined]);
  assert.equal((await get({ ...gzip, 'if-none-match': etag })).text, 'from gz');
  assert.equal((await get(browser, 'HEAD')).headers['content-length'], String(all[0].bytes.length));
  assert.equal((await get({ ...browser, range: 'bytes=0-3' })).text, 'orig');
  assert.equal((await get({ ...browser, range: 'bytes=0-3', 'if-range': etag })).text, 'original');
  assert.equal((await ask(`${url}/docs/`, browser)).text, 'index');

  touch('a.css.br', 1000);
  assert.equal((await get(browser)).text, 'from br');
  touch('a.css.br', 1000.25);
  assert.equal((await get(browser)).text, 'from gz');
  touch('a.css', 1001);
  assert.equal((await get(browser)).text, 'original');

  const without = await boot(t, { resources: { staticFiles: { root: publicFolder(t).root } } });
  assert.equal((await without.get('/a.css', browser)).body, 'original');
});

test('a precompressed file is protected as any other', async (t) => {
  const packed = gzipSync('secret');
  const hidden = { '.env': 'x', '.env.gz': packed, 'a.php': 'x', 'a.php.gz': packed, 'alone.css.gz': packed };
  const { root } = publicFolder(t, { ...hidden, 'out.css': 'original', 'in.css': 'original' });
  symlinkSync(join(tempFolder(t, { packed }), 'packed'), join(root, 'out.css.gz'));
  symlinkSync(join(root, '.env.gz'), join(root, 'in.css.gz'));
  const { url } = await site(t, sendPage, { staticFiles: { root } });
  for (const path of ['.env', 'a.php', 'alone.css'])
    assert.equal((await ask(`${url}/${path}`, gzip)).status, 404, path);
  for (const path of ['out.css', 'in.css']) assert.equal((await ask(`${url}/${path}`, gzip)).text, 'original', path);
});

test("the PHP site's pages are compressed once", async (t) => {
  const php = createServer((req, res) => {
    res.setHeader('Content-Type', 'text/html').setHeader('ETag', '"php"');
    if (req.url === '/packed') res.setHeader('Content-Encoding', 'gzip').end(gzipSync(large, { level: 0 }));
    else res.end(req.url === '/short' ? 'short' : large);
  });
  await once(php.listen(0, '127.0.0.1'), 'listening');
  t.after(() => php.close().closeAllConnections());
  const legacy = { url: `http://127.0.0.1:${php.address().port}` };
  const { app, url } = await site(t, sendPage, { legacy, etag: true });
  for (const [path, ...expected] of [
    ['/old', 'br', 'W/"php"', large],
    ['/packed', 'gzip', '"php"', large],
    ['/short', undefined, '"php"', 'short'],
  ]) {
    const { encoding, headers, text } = await ask(url + path, browser);
    assert.deepEqual([encoding, headers.etag, text], expected);
  }
  assert.deepEqual(app.logged, []);
});

test('a Koa host sees the plain body, may compress it itself, and keeps its own responses', async (t) => {
  const index = controller({ indexAction: sendPage });
  const app = await boot(t, { controllers: { index }, resources: { compression: true } });
  const koa = new Koa().use(async (ctx, next) => {
    await next();
    ctx.body += '<footer>';
    if (!ctx.query.own) return;
    ctx.set('Content-Encoding', 'gzip');
    ctx.body = gzipSync(ctx.body, { level: 0 });
  });
  const url = await serve(
    t,
    koa.use(app.middleware()).use((ctx) => (ctx.body = page)),
  );
  for (const [path, expected] of Object.entries({ '/': 'br', '/?own=1': 'gzip', '/host': undefined })) {
    const { encoding, text } = await ask(url + path, browser);
    assert.deepEqual([encoding, text], [expected, `${page}<footer>`], path);
  }
});
