import assert from 'node:assert/strict';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { bodyParser } from '@koa/bodyparser';
import fc from 'fast-check';
import Koa from 'koa';
import { bootAction, coded, form, raw, serve, socketTo, until } from '../../support/app.js';

function echo() {
  this.json({ param: this.getParam('a'), body: this.request.body });
}
const formType = 'application/x-www-form-urlencoded';
const json = (body, type = 'application/json', method = 'POST') => form('/', body, method, { 'content-type': type });
const answerTo = async (app, request) => JSON.parse((await app.inject(request)).body);

test('getParam reads a POST, a PUT, and the methods that the PUT handler is given', async (t) => {
  const paramsBy = async (resources) => {
    const app = await bootAction(t, echo, { resources });
    const answers = await Promise.all(
      ['POST', 'PUT', 'PATCH', 'DELETE'].map((method) => answerTo(app, form('/', 'a=1', method))),
    );
    for (const { body } of answers) assert.deepEqual(body, { a: '1' });
    return answers.map(({ param }) => param ?? '-').join('');
  };
  assert.equal(await paramsBy({}), '11--');
  assert.equal(await paramsBy({ putHandler: { methods: 'patch' } }), '111-');
  assert.equal(await paramsBy({ putHandler: { enabled: false } }), '1---');
});

test('a body is read in the charset that it declares, with or without a byte-order mark', async (t) => {
  const app = await bootAction(t, echo);
  assert.equal((await answerTo(app, form('/', '\uFEFFa=å'))).param, 'å');
  const legacy = form('/', 'a=%E5%80', 'POST', { 'content-type': `${formType}; charset=windows-1252` });
  assert.equal((await answerTo(app, legacy)).param, 'å€');
});

test('in a query, which declares no charset, bytes that are not UTF-8 are replaced', async (t) => {
  assert.equal((await answerTo(await bootAction(t, echo), { url: '/?a=caf%E9' })).param, 'caf\uFFFD');
});

test('500 checkboxes just work', async (t) => {
  const app = await bootAction(t, echo);
  const values = Array.from({ length: 500 }, (_, at) => String(at));
  assert.deepEqual((await answerTo(app, form('/', values.map((it) => `a[]=${it}`).join('&')))).body, { a: values });
});

const refusals = [
  [form('/', `a=${'x'.repeat(2000)}`), 413, 'maxBodySize'],
  [form('/', 'a=1&'.repeat(101)), 413, 'maxFields'],
  [{ url: `/?${'a&'.repeat(101)}` }, 413, 'maxFields'],
  [form('/', `a${'[b]'.repeat(65)}=1`), 400, 'maxDepth'],
  [{ url: `/?a${'[]'.repeat(65)}` }, 400, 'maxDepth'],
  [form('/', 'a=1', 'POST', { 'content-type': `${formType}; charset=klingon` }), 415, 'klingon'],
  [form('/', 'a=1', 'POST', { 'content-encoding': 'gzip' }), 415, 'Content-Encoding'],
  [form('/', 'a=caf%E9'), 400, 'not valid utf-8'],
  [form('/', Buffer.from('a=1', 'utf16le')), 415, 'UTF-16'],
  [json('{"a":'), 400, 'not valid JSON'],
  [json(Buffer.from('"\xe9"', 'latin1')), 400, 'not valid utf-8'],
  [json('{}', 'application/json; charset=elvish'), 415, 'elvish'],
  [json(Buffer.from('fffe000031000000', 'hex')), 415, 'utf-32'],
  [json(`"${'x'.repeat(2000)}"`), 413, 'maxBodySize'],
  [json('['.repeat(65) + ']'.repeat(65)), 400, 'maxDepth'],
];

for (const [request, expected, named] of refusals) {
  test(`a ${request.method ? 'body' : 'query'} is refused with ${expected}, naming ${named}`, async (t) => {
    const app = await bootAction(t, () => assert.fail('ran'), {
      resources: { input: { maxBodySize: '2000', maxFields: 100 } },
    });
    const { status, body } = await app.inject(request);
    assert.deepEqual([status, body.includes(named), app.logged], [expected, true, []]);
  });
}

test('the connection serves its next request after a body, kept or refused', async (t) => {
  const origin = await serve(t, await bootAction(t, echo, { resources: { input: { maxBodySize: 100_000 } } }));
  const post = (size) =>
    `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: ${formType}\r\nTransfer-Encoding: chunked\r\n\r\n${size.toString(16)}\r\n${'x'.repeat(size)}\r\n0\r\n\r\n`;
  const answers = await raw(
    origin,
    `${post(90_000)}${post(900_000)}GET / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n`,
  );
  assert.deepEqual(answers.match(/(?<=HTTP\/1.1 )\d+/g), ['200', '413', '200']);
});

test('when the client leaves in the middle of a body, the action does not run', async (t) => {
  const app = await bootAction(t, () => assert.fail('ran'));
  const seen = [];
  app.on('*', (event, { error }) => seen.push(error?.code ?? event));
  const socket = socketTo(await serve(t, app));
  socket.write(`POST / HTTP/1.1\r\nHost: a\r\nContent-Type: ${formType}\r\nContent-Length: 99\r\n\r\na=1`);
  await until(() => seen.includes('routeStartup'));
  socket.destroy();
  await until(() => seen.includes('send'));
  assert.deepEqual([seen.includes('BODY_INCOMPLETE'), app.logged], [true, []]);
});

test('any body is read without a crash, and reaches no prototype', async (t) => {
  const app = await bootAction(t, echo);
  const piece = fc.constantFrom(
    ...'a 0 1 [ ] [] = & %z %5B %C3%A5 + __proto__ constructor prototype length 99999999999999999999'.split(' '),
  );
  const survives = fc.asyncProperty(fc.array(piece, { maxLength: 14 }), async (pieces) => {
    const { status, body } = await app.inject(form('/', pieces.join('')));
    assert.deepEqual([status, body.includes('"__proto__"'), Object.keys(Object.prototype)], [200, false, []]);
  });
  await fc.assert(survives, { seed: 2, numRuns: 300 });
});

test('JSON is read for any method, with a byte-order mark, in UTF-16 and in a declared charset', async (t) => {
  const app = await bootAction(t, echo);
  const text = '{"a":"å"}';
  for (const request of [
    json(text),
    json(text, 'Application/LD+JSON;', 'PUT'),
    json(`\uFEFF${text}`),
    json(Buffer.from(`\uFEFF${text}`, 'utf16le'), 'application/json; charset=utf-8'),
    json(Buffer.from(text, 'utf16le').swap16(), 'application/json; charset=utf-16'),
    json(Buffer.from(text, 'latin1'), 'application/json; charset="ISO-8859-1"'),
  ]) {
    assert.deepEqual(await answerTo(app, request), { param: 'å', body: { a: 'å' } });
  }
  assert.deepEqual(await answerTo(app, json(text, undefined, 'DELETE')), { body: { a: 'å' } });
  for (const empty of ['', '\r\n']) assert.deepEqual(await answerTo(app, json(empty)), {});
});

test('a JSON list or scalar is the body, and gives no params', async (t) => {
  const app = await bootAction(t, function () {
    this.json([this.request.body, this.getParam('length') ?? this.request.params[0] ?? 'none']);
  });
  for (const value of [['x'], 'text', 0, null, Array(20_000).fill({ a: 1 })]) {
    assert.deepEqual(await answerTo(app, json(JSON.stringify(value))), [value, 'none']);
  }
});

test('JSON loses its __proto__ keys, however they are spelt, and brackets in strings are no levels', async (t) => {
  const app = await bootAction(t, echo, { resources: { input: { maxDepth: 2 } } });
  for (const key of ['__proto__', '_\\u005Fproto__']) {
    const { body } = await answerTo(app, json(`{"b":{"${key}":1,"c":"\\"[[[\\\\"}}`));
    assert.deepEqual(body, { b: { c: '"[[[\\' } });
  }
});

test('rawBody gives the exact bytes of any type, again and again, up to the limit', async (t) => {
  async function hex() {
    await this.exchange.rawBody();
    await buffer(this.exchange.ctx.req);
    this.json((await this.exchange.rawBody()).toString('hex'));
  }
  const app = await bootAction(t, hex, { resources: { input: { maxBodySize: '1K' } } });
  for (const request of [json('\uFEFF{ }'), form('/', 'a=%41'), json(Buffer.of(255, 0), 'image/png'), json('')]) {
    assert.equal(await answerTo(app, request), Buffer.from(request.body).toString('hex'));
  }
  assert.equal((await app.inject(json('x'.repeat(1024), 'text/plain'))).status, 200);
  assert.equal((await app.inject(json('x'.repeat(1025), 'text/plain'))).status, 413);
});

test("once the stream is spent, rawBody gives a host parser's copy or an error", async (t) => {
  const app = await bootAction(t, async function () {
    if (!this.exchange.ctx.req.readableEnded) await buffer(this.exchange.ctx.req);
    this.response.body = await this.exchange.rawBody().catch((error) => error.code);
  });
  const origin = await serve(t, new Koa().use(bodyParser()).use(app.middleware()));
  assert.equal(await (await fetch(origin, json('{ "å": 1 }'))).text(), '{ "å": 1 }');
  assert.equal(await (await fetch(origin, json('x', 'image/png'))).text(), 'BODY_CONSUMED');
});

test('JSON can be left unread, and a size that is none stops the boot', async (t) => {
  const app = await bootAction(t, echo, { resources: { input: { json: 'off' } } });
  assert.deepEqual(await answerTo(app, json('{')), {});
  const booting = bootAction(t, echo, { resources: { input: { maxFileSize: '8 tons' } } });
  await assert.rejects(booting, coded('PLUGIN_OPTIONS', 'maxFileSize'));
});
