import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { bootAction, form, raw, serve, socketTo, until } from '../support/app.js';

function echo() {
  this.json({ param: this.getParam('a'), body: this.request.body });
}
const formType = 'application/x-www-form-urlencoded';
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
