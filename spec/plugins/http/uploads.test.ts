import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { streamBody } from 'forecourt';
import Koa from 'koa';
import * as z from 'zod';
import { boot, controller, plugin, serve, socketTo, tempFolder, until } from '../../support/app.js';

const type = 'multipart/form-data; boundary=b=1';
const part = (disposition, content, more = '') =>
  `--b=1\r\nContent-Disposition: form-data; ${disposition}${more}\r\n\r\n${content}\r\n`;
const field = (name, value, more?) => part(`name="${name}"`, value, more);
const file = (name, fileName, content = 'x') =>
  part(`name="${name}"; filename="${fileName}"`, content, '\r\nContent-Type: image/png');
const end = '--b=1--\r\n';
const post = (parts, { headers = {}, ...rest } = {}) => ({
  url: '/',
  method: 'POST',
  body: [parts, end].flat().join(''),
  headers: { 'content-type': type, ...headers },
  ...rest,
});
const inLatin1 = (request) => ({ ...request, body: Buffer.from(request.body, 'latin1') });
const head = (length) => `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: ${type}\r\nContent-Length: ${length}\r\n\r\n`;

function echo() {
  const named = (_, value) => (value instanceof File ? `${value.name}:${value.size}` : value);
  this.response.body = JSON.stringify(this.exchange.uploads.fields ?? null, named);
}

/** An app whose uploads go to a folder that does not exist until one is stored. */
async function site(t, actions = {}, { input = {}, annotations = undefined, ...options } = {}) {
  const folder = join(tempFolder(t), 'uploads');
  const app = await boot(t, {
    controllers: { index: controller({ indexAction: echo, ...actions }, annotations) },
    resources: { input: { uploadDirectory: folder, ...input } },
    ...options,
  });
  const left = () => (existsSync(folder) ? readdirSync(folder, { recursive: true }) : []);
  return Object.assign(app, { folder, left, ask: async (request) => JSON.parse((await app.inject(request)).body) });
}

test("fetch's FormData arrives as fields and private files that a schema can check, and then goes", async (t) => {
  const schema = z.object({ wish: z.object({ photos: z.array(z.file().max(5).mime('image/png')) }) });
  const app = await site(t, {
    async indexAction() {
      const { uploads } = this.exchange;
      const photo = uploads.get('wish[photos]');
      this.json({
        body: this.request.body,
        names: uploads.getAll('wish[photos][]').map(({ name }) => name),
        checks: [schema, z.object({ big: z.file().max(5) })].map((it) => it.safeParse(uploads.fields).success),
        content: [await photo.text(), readFileSync(photo.path, 'utf8')],
        modes: [photo.path, dirname(photo.path)].map((path) => statSync(path).mode & 0o777),
      });
    },
  });
  const body = new FormData();
  body.append('wish[título]', 'Сковорода');
  for (const name of ['写真 "1".png', 'voilà'])
    body.append('wish[photos][]', new File(['png'], name, { type: 'image/png' }));
  body.append('big', new File([Buffer.alloc(300_000)], 'big'));
  body.append('none', new File([], ''));
  assert.deepEqual(await (await fetch(await serve(t, app), { method: 'POST', body })).json(), {
    body: { wish: { título: 'Сковорода' } },
    names: ['写真 "1".png', 'voilà'],
    checks: [true, false],
    content: ['png', 'png'],
    modes: [0o600, 0o700],
  });
  await app.close();
  assert.deepEqual(app.left(), []);
});

test('names lose their paths, repeated files make a list, and only an input with no name or bytes is no file', async (t) => {
  const app = await site(t);
  const parts = [
    file('a', '../../up.png'),
    file('a', 'C:\\Users\\me\\win.png'),
    part(`name=b; filename="?"; filename*=UTF-8''%C3%A5.png`, 'x'),
    file('empty', 'empty.txt', ''),
    file('nameless', ''),
    file('none', '', ''),
  ];
  const expected = { a: ['up.png:1', 'win.png:1'], b: 'å.png:1', empty: 'empty.txt:0', nameless: ':1' };
  assert.deepEqual(await app.ask(post(parts)), expected);
  for (const start of ['\uFEFF', 'A preamble.\r\n']) assert.deepEqual(await app.ask(post([start, ...parts])), expected);
  assert.equal(await app.ask({ url: '/' }), null);
});

test("text is read in the part's charset, else that of _charset_, else the request's", async (t) => {
  const app = await site(t);
  const headers = { 'content-type': `${type}; charset=windows-1252` };
  const parts = [
    field('a', '\xe5'),
    field('b', '\xe5', '\r\nContent-Type: text/plain; charset=koi8-r'),
    file('c', '\xe5'),
  ];
  assert.deepEqual(await app.ask(inLatin1(post(parts, { headers }))), { a: 'å', b: 'Е', c: 'å:1' });
  const marked = await app.ask(inLatin1(post([...parts, field('_charset_', 'iso-8859-7')], { headers })));
  assert.deepEqual(marked, { a: 'ε', b: 'Е', c: 'ε:1', _charset_: 'iso-8859-7' });
});

test("a PUT's fields become params, but replace none that the guards saw", async (t) => {
  const app = await site(t, {
    indexAction() {
      this.json([this.getParam('id'), this.getParam('title')]);
    },
  });
  const request = post([field('id', '2'), field('title', 'pan')], { method: 'PUT', url: '/index/index/id/1' });
  assert.deepEqual(await app.ask(request), ['1', 'pan']);
});

test('moveTo keeps a file, on this device or another, and it can still be read', async (t) => {
  const other = existsSync('/dev/shm') ? mkdtempSync('/dev/shm/forecourt-') : tempFolder(t);
  t.after(() => rmSync(other, { recursive: true, force: true }));
  const [first, last] = [join(tempFolder(t), 'a/b/kept'), join(other, 'kept')];
  writeFileSync(last, 'old');
  const app = await site(t, {
    async indexAction() {
      const photo = this.exchange.uploads.get('a');
      for (const path of [first, last]) await photo.moveTo(path);
      this.json([photo.path, await photo.text()]);
    },
  });
  assert.deepEqual(await app.ask(post(file('a', 'a', 'new'))), [last, 'new']);
  await app.close();
  assert.deepEqual([readFileSync(last, 'utf8'), readdirSync(dirname(first)), app.left()], ['new', [], []]);
});

test('a file lasts through a forward and a streamed answer, and goes after an error or a redirect', async (t) => {
  const app = await site(t, {
    hopAction() {
      this.forward({ action: 'stream' });
    },
    streamAction() {
      this.response.body = Readable.fromWeb(this.exchange.uploads.get('a').stream());
    },
    failAction: () => assert.fail('broken'),
    leaveAction() {
      this.redirect('/');
    },
  });
  const send = (action) => app.inject(post(file('a', 'a', 'x'.repeat(200_000)), { url: `/index/${action}` }));
  assert.equal((await send('hop')).body.length, 200_000);
  assert.deepEqual([(await send('fail')).status, (await send('leave')).status], [500, 302]);
  await app.close();
  assert.deepEqual(app.left(), []);
});

test('a refusal names its cause, runs no action and leaves no file', async (t) => {
  const input = { maxFileSize: '1K', maxFiles: 2, maxFields: 5, maxBodySize: 500, maxUploadSize: '10K', maxDepth: 2 };
  const app = await site(t, { indexAction: () => assert.fail('ran') }, { input });
  const first = file('a', 'a', 'x'.repeat(1024));
  for (const [request, expected, named] of [
    [post(file('a', 'a', 'x'.repeat(1025))), 413, 'maxFileSize'],
    [post([first, first, first]), 413, 'maxFiles'],
    [post([first, ...Array(5).fill(field('b', ''))]), 413, 'maxFields'],
    [post([first, field('b', 'x'.repeat(300)), field('c'.repeat(300), '')]), 413, 'maxBodySize'],
    [post(['x'.repeat(11_000)]), 413, 'maxUploadSize'],
    [post(['x'.repeat(11_000)], { headers: { 'transfer-encoding': 'chunked' } }), 413, 'maxUploadSize'],
    [post([first, field('b[][][]', '')]), 400, 'maxDepth'],
    [post([' ', field('b', '1'), first]), 400, 'before its first boundary'],
    [post([], { body: first }), 400, 'closing boundary'],
    [post([first, part('filename="a"', 'x')]), 400, 'no name'],
    [post([first, '--b=1\r\nContent-Disposition: form-data; name=a\r\n', first]), 400, 'headers do not end'],
    [post([first, field('b'.repeat(8200), '')]), 400, '8192'],
    [post(first, { headers: { 'content-type': 'multipart/form-data' } }), 400, 'boundary'],
    [inLatin1(post([first, field('b', '\xe5')])), 400, 'not valid utf-8'],
    [post([first, field('_charset_', 'klingon')]), 415, 'klingon'],
    [post(field('b', 'eA==', '\r\nContent-Transfer-Encoding: base64')), 415, 'base64'],
    [post(first, { headers: { 'content-encoding': 'gzip' } }), 415, 'Content-Encoding'],
  ]) {
    const { status, body } = await app.inject(request);
    assert.deepEqual([status, body.includes(named)], [expected, true], named);
  }
  await app.close();
  assert.deepEqual([app.left(), app.logged], [[], []]);
});

test('a refusal reaches a client that would never stop sending', async (t) => {
  const app = await site(t, {}, { input: { maxFileSize: '100K' } });
  const leaving = new AbortController();
  t.after(() => leaving.abort());
  async function* endless() {
    yield Buffer.from(file('a', 'a'));
    // fetch goes on pulling after an abort.
    while (!leaving.signal.aborted) yield await setImmediate(Buffer.alloc(65_536));
  }
  const request = post([], { body: ReadableStream.from(endless()), duplex: 'half', signal: leaving.signal });
  const answer = await fetch(await serve(t, app), request);
  assert.deepEqual([answer.status, (await answer.text()).includes('maxFileSize')], [413, true]);
});

for (const [how, stop] of Object.entries({
  'the client leaves': (app, socket) => (socket.destroy(), app.close()),
  'the app closes': (app) => app.close({ timeout: 0 }),
})) {
  test(`no file is left when ${how} in the middle of an upload`, async (t) => {
    const app = await site(t, { indexAction: () => assert.fail('ran') });
    const socket = socketTo(await serve(t, app)).on('error', () => {});
    socket.write(head(1e6) + file('a', 'a') + file('b', 'b'));
    await until(() => app.left().length === 3);
    await stop(app, socket);
    assert.deepEqual(
      [app.left(), app.logged.map(({ err }) => err.code)],
      [[], how === 'the app closes' ? ['CLOSE_TIMEOUT'] : []],
    );
  });
}

test('a disk that fails is a logged 500 that shows no path', async (t) => {
  const app = await site(t);
  writeFileSync(app.folder, 'in the way');
  const { status, body } = await app.inject(post(file('a', 'a')));
  assert.deepEqual([status, body.includes(app.folder)], [500, false]);
  assert.match(JSON.stringify(app.logged), /UPLOAD_FAILED/);
});

test('a request that is refused, sent to a login page or not found writes nothing', async (t) => {
  const guard = ({ request, ctx }) => {
    if (request.action === 'closed') ctx.throw(403);
    if (request.action === 'members') request.forward({ action: 'index' });
  };
  const app = await site(t, { closedAction: echo, membersAction: echo }, { plugins: [plugin('gate', { guard })] });
  const statuses = [];
  for (const url of ['/index/closed', '/index/members', '/index/missing', '/missing']) {
    statuses.push((await app.inject(post(file('a', 'a'), { url }))).status);
  }
  assert.deepEqual([statuses, existsSync(app.folder)], [[403, 200, 404, 404], false]);
});

test('the stream is untouched for @streamBody(), with the option off, and for later middleware', async (t) => {
  async function readAction() {
    this.response.body = await text(this.exchange.ctx.req);
  }
  const request = post(file('a', 'a'), { url: '/index/read' });
  const marked = await site(t, { readAction }, { annotations: { readAction: [streamBody()] } });
  const off = await site(t, { readAction }, { input: { multipart: 'off' } });
  for (const app of [marked, off]) assert.equal((await app.inject(request)).body, request.body);
  const koa = new Koa().use(marked.middleware()).use(async (ctx) => (ctx.body = await text(ctx.req)));
  assert.equal(await (await fetch(`${await serve(t, koa)}/api`, request)).text(), request.body);
  assert.deepEqual([existsSync(marked.folder), existsSync(off.folder)], [false, false]);
});

test('rawBody works before, after and instead of the parsing', async (t) => {
  async function rawAction() {
    this.json([String(await this.exchange.rawBody()), this.getParam('a') ?? null]);
  }
  const guard = (exchange) => exchange.request.query.early && exchange.rawBody();
  const options = { annotations: { ownAction: [streamBody()] }, plugins: [plugin('signed', { guard })] };
  const app = await site(t, { rawAction, ownAction: rawAction }, { ...options, input: { maxBodySize: 200 } });
  for (const [url, param] of [
    ['/index/raw', '1'],
    ['/index/raw?early=1', '1'],
    ['/index/own', null],
  ]) {
    const request = post(field('a', '1'), { url });
    assert.deepEqual(await app.ask(request), [request.body, param]);
  }
  assert.equal((await app.inject(post(file('a', 'a', 'x'.repeat(200)), { url: '/index/raw' }))).status, 413);
});

test('a multipart body that the host has parsed is used as it is', async (t) => {
  const app = await site(t, {
    indexAction() {
      this.json(this.request.body);
    },
  });
  const parser = async (ctx, next) => {
    ctx.request.body = { size: (await text(ctx.req)).length };
    await next();
  };
  const request = post(file('a', 'a'));
  const answer = await fetch(await serve(t, new Koa().use(parser).use(app.middleware())), request);
  assert.deepEqual(await answer.json(), { size: request.body.length });
});

/** Sends each piece as a chunk of its own. */
async function inPieces(origin, pieces) {
  const body = ReadableStream.from(pieces.filter(Boolean).map((piece) => Buffer.from(piece)));
  const answer = await fetch(origin, post([], { body, duplex: 'half' }));
  return { status: answer.status, body: await answer.text() };
}

test('any content survives, wherever the chunks are cut', async (t) => {
  const app = await site(t, {
    async indexAction() {
      this.json([this.getParam('a'), await this.exchange.uploads.get('b').text()]);
    },
  });
  const origin = await serve(t, app);
  const content = fc.string({ unit: fc.constantFrom('\r\n', '\r', '-', '\r\n--b=', 'x', '"', 'å') });
  const survives = fc.asyncProperty(content, content, fc.integer({ min: 1, max: 30 }), async (a, b, size) => {
    const pieces = post([field('a', a), file('b', 'b', b)]).body.match(new RegExp(`.{1,${size}}`, 'gs'));
    assert.deepEqual(JSON.parse((await inPieces(origin, pieces)).body), [a, b]);
  });
  await fc.assert(survives, { seed: 3, numRuns: 25 });
});

test('any jumble is read or refused, with no crash, hang or file left', async (t) => {
  const app = await site(t);
  const origin = await serve(t, app);
  const whole = [
    field('a[]', '1'),
    field('__proto__[a]', '1'),
    field('', ''),
    file('a', 'a'),
    file('a[b]', '', ''),
    end,
  ];
  const scraps = [
    '--b=1',
    '\r\n--b=1',
    '--',
    '-',
    '\r\n',
    '\r\n\r\n',
    'Content-Disposition: form-data; name="',
    '"',
    ';',
  ];
  const jumble = fc.array(fc.constantFrom(...whole, ...scraps), { maxLength: 8 });
  const survives = fc.asyncProperty(jumble, fc.boolean(), async (pieces, joined) => {
    const { status, body } = await inPieces(origin, joined ? [pieces.join('') + end] : [...pieces, end]);
    assert.deepEqual([[200, 400].includes(status), body.includes('"__proto__":')], [true, false]);
  });
  await fc.assert(survives, { seed: 4, numRuns: 80 });
  await app.close();
  assert.deepEqual([app.left(), app.logged], [[], []]);
});
